import { MathUtils } from 'three';
import { MEADOW_RADIUS } from './scenery.js';

/** In metres. A creature reacts to a pointer within the first, and watches one within the second. */
const STARTLED_WITHIN = 3.5;
const WATCHES_WITHIN = 9;
const ELBOW_ROOM = 1.8;
/** Radians a second. */
const TURNING_SPEED = 2.5;

/** `startled` and `resting` are the inputs that each sets then. `bonebake inputs` lists what an entity reads. */
export const SPECIES = {
  capling: { speed: 0.9, startled: ['query.is_dancing', true], resting: ['query.is_interested', true] },
  emberling: { speed: 1.4, startled: ['query.is_on_ground', false], resting: ['query.is_sitting', true], flies: true },
  glimmer: { speed: 0.8, resting: ['query.is_sleeping', true], flees: true },
  mossback: { speed: 0.5, startled: ['query.is_scared', true], resting: ['query.is_grazing', true], coats: 3 },
};

const { clamp, damp, euclideanModulo, radToDeg, randFloat, randInt } = MathUtils;

/** The shorter way round, in radians. */
const turnBetween = (from, to) => euclideanModulo(to - from + Math.PI, 2 * Math.PI) - Math.PI;

export class Creature {
  speed = 0;
  walked = 0;
  look = 0;
  /** Seconds until it makes up its mind again. */
  patience = 0;

  /** `entity` is the live entity, and `body` its place in the scene. */
  constructor(species, entity, body) {
    Object.assign(this, { species, entity, body });
    body.position.setFromCylindricalCoords(Math.sqrt(Math.random()) * MEADOW_RADIUS, randFloat(0, 2 * Math.PI), 0);
    body.rotation.y = randFloat(0, 2 * Math.PI);
    entity.set('query.variant', randInt(0, (species.coats ?? 1) - 1));
    entity.set('query.is_baby', Math.random() < 0.25);
  }

  update(seconds, pointer) {
    const { species, entity, body } = this;
    if ((this.patience -= seconds) <= 0) this.decide();
    const [x, z] = [pointer.x - body.position.x, pointer.z - body.position.z];
    const [distance, towards] = [Math.hypot(x, z), Math.atan2(x, z)];
    const isStartled = distance < STARTLED_WITHIN;

    if (isStartled) this.move(seconds, species.flees ? towards + Math.PI : towards, species.flees ? 3 : 0);
    else this.move(seconds, this.heading, this.isResting ? 0 : this.pace);
    body.position.y = damp(body.position.y, isStartled && species.flies ? 1.2 : 0, 4, seconds);

    // `undefined` puts an input back at rest.
    entity.set(species.resting[0], this.isResting && !isStartled ? species.resting[1] : undefined);
    if (species.startled) entity.set(species.startled[0], isStartled ? species.startled[1] : undefined);
    const look = distance < WATCHES_WITHIN ? -radToDeg(turnBetween(body.rotation.y, towards)) : 0;
    this.look = damp(this.look, clamp(look, -60, 60), 6, seconds);
    entity.set('query.target_y_rotation', this.look);
  }

  decide() {
    const { position, rotation } = this.body;
    const isAstray = position.length() > MEADOW_RADIUS;
    this.heading = isAstray ? Math.atan2(-position.x, -position.z) : rotation.y + randFloat(-2, 2);
    this.isResting = !isAstray && Math.random() < 0.35;
    this.pace = this.species.speed * randFloat(0.6, 1.4);
    this.patience = randFloat(2, 6);
  }

  move(seconds, heading, speed) {
    const { entity, body } = this;
    const most = this.isResting && speed === 0 ? 0 : TURNING_SPEED * seconds;
    body.rotation.y += clamp(turnBetween(body.rotation.y, heading), -most, most);
    this.speed = damp(this.speed, speed, 4, seconds);
    this.walked += this.speed * seconds;
    body.translateZ(this.speed * seconds);
    // The game reports a fifth of a mob's speed, and four times the distance.
    entity.set('query.modified_move_speed', this.speed / 5);
    entity.set('query.modified_distance_moved', this.walked * 4);
  }
}

/** Nudges apart those that stand in each other. */
export function keepApart(creatures, seconds) {
  creatures.forEach(({ body: { position: one } }, index) => {
    for (let earlier = 0; earlier < index; earlier++) {
      const other = creatures[earlier].body.position;
      const distance = Math.hypot(one.x - other.x, one.z - other.z);
      if (distance >= ELBOW_ROOM || distance === 0) continue;
      const push = ((ELBOW_ROOM - distance) / distance) * seconds * 3;
      const [x, z] = [(one.x - other.x) * push, (one.z - other.z) * push];
      one.set(one.x + x, one.y, one.z + z);
      other.set(other.x - x, other.y, other.z - z);
    }
  });
}
