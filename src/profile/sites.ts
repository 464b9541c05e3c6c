import { isProjectName } from '../pack/formats/index.js';
import type {
  Animation,
  Controller,
  Entity,
  Expression,
  MolangVector,
  Place,
  RenderController,
  State,
} from '../pack/model.js';
import { childPlace } from '../pack/place.js';
import { sum } from '../util/lists.js';
import { channelOps, channelsOf, type BoneChannel } from './channels.js';
import { playablesOf } from './instrument.js';

/** What an expression belongs to. `name` is the entity's short name for the definition, or else its id. */
export type SiteOwner = { readonly name: string } & (
  | { readonly kind: 'entity'; readonly definition: Entity }
  | { readonly kind: 'renderController'; readonly definition: RenderController; readonly entity: Entity }
  | { readonly kind: 'state'; readonly definition: Controller; readonly state: State }
  | { readonly kind: 'animation'; readonly definition: Animation; readonly channel?: BoneChannel }
);

export interface Site {
  readonly owner: SiteOwner;
  /** The places from just below the owner down to the expression. */
  readonly trail: readonly Place[];
}

export interface AnimationSite {
  readonly animation: Animation;
  readonly channels: readonly BoneChannel[];
  /** On each frame on which it is posed. */
  readonly keyframeOps: number;
}

/** Levels of an entity's file that tell nothing. */
const WRAPPERS: readonly unknown[] = ['description', 'scripts'];
const RUN_ONCE: readonly unknown[] = ['initialize', 'on_entry', 'on_exit', 'start_delay'];

/** Tells, from an expression's place, the script, state or bone that it is in. */
export class Sites {
  /** By their places. */
  readonly animations = new Map<Place, AnimationSite>();
  private readonly owners = new Map<Place, SiteOwner>();
  /** By the bone's place and the channel's key, since the reader may make a channel's own place twice. */
  private readonly channelsByBone = new Map<Place, Map<unknown, SiteOwner>>();
  private readonly known = new Map<Place, Site>();

  /** The entity that is profiled comes first, and then those that play along. */
  constructor(private readonly actors: readonly Entity[]) {
    for (const entity of actors) {
      this.owners.set(entity.place, { kind: 'entity', name: entity.id, definition: entity });
      for (const { definition } of entity.renderControllers)
        this.owners.set(definition.place, {
          kind: 'renderController',
          name: definition.id,
          definition,
          entity,
        });
      for (const { name, definition } of playablesOf(entity)) {
        if (definition.kind === 'animation') this.addAnimation(name, definition);
        else
          for (const state of definition.states)
            this.owners.set(state.place, { kind: 'state', name, definition, state });
      }
    }
  }

  of(place: Place): Site {
    let site = this.known.get(place);
    if (!site) this.known.set(place, (site = this.find(place)));
    return site;
  }

  /** Molang that the reader supplies, such as a loose model's weights, has its definition's place and is not counted. */
  isSupplied({ place }: Expression): boolean {
    return this.owners.has(place);
  }

  /** Whether it runs when something starts or ends, and not on every frame. */
  runsOnce(place: Place): boolean {
    return RUN_ONCE.includes(this.of(place).trail[0]?.key);
  }

  /** Such as `walk > head > rotation.x` or `move > idle > transitions[0].walk`. */
  describe(place: Place): string {
    const { owner, trail } = this.of(place);
    const keys = trail.map(({ key }) => key);
    if (owner.kind === 'animation' && owner.channel)
      return `${owner.name} > ${owner.channel.bone.name} > ${describeInChannel(owner.channel, keys)}`;
    const path = keys.map((key, at) => (typeof key === 'number' ? `[${key}]` : at > 0 ? `.${key}` : key));
    const within = owner.definition === this.actors[0] ? [] : [owner.name];
    return [...within, ...(owner.kind === 'state' ? [owner.state.name] : []), path.join('')].join(' > ');
  }

  private addAnimation(name: string, animation: Animation): void {
    if (this.animations.has(animation.place)) return;
    const channels = channelsOf(animation.bones);
    const keyframeOps = sum(channels, channelOps);
    this.animations.set(animation.place, { animation, channels, keyframeOps });
    this.owners.set(animation.place, { kind: 'animation', name, definition: animation });
    const isProject = isProjectName(animation.place.file.name);
    for (const channel of channels) {
      const owner: SiteOwner = { kind: 'animation', name, definition: animation, channel };
      const ofBone = this.channelsByBone.get(channel.bone.place) ?? new Map<unknown, SiteOwner>();
      this.channelsByBone.set(channel.bone.place, ofBone.set(channel.kind, owner));
      if (isProject) this.addProjectChannel(owner, channel);
    }
  }

  /** A project lays its keys out in its own way, so each expression gets the trail that it would have in a pack. */
  private addProjectChannel(owner: SiteOwner, { channel }: BoneChannel): void {
    const add = (vector: MolangVector, ...keys: string[]) =>
      vector.forEach((value, axis) => {
        if (typeof value === 'number') return;
        this.known.set(value.place, {
          owner,
          trail: [...keys, axis].map((key) => childPlace(value.place, key)),
        });
      });
    if (channel.form === 'value') add(channel.value);
    for (const { time, pre, post } of channel.form === 'keys' ? channel.keys : []) {
      add(post, String(time), ...(pre === post ? [] : ['post']));
      if (pre !== post) add(pre, String(time), 'pre');
    }
  }

  private find(place: Place): Site {
    const trail: Place[] = [];
    for (let at: Place | undefined = place; at; at = at.parent) {
      const owner = this.owners.get(at);
      if (owner) {
        while (owner.kind === 'entity' && WRAPPERS.includes(trail[0]?.key)) trail.shift();
        return { owner, trail };
      }
      const channels = at.parent && this.channelsByBone.get(at.parent);
      const channel = channels?.get(at.key);
      if (channel) return { owner: channel, trail };
      trail.unshift(at);
    }
    // Only a bone's binding lies in no definition that plays.
    return { owner: this.owners.get(this.actors[0].place)!, trail: [place] };
  }
}

/** `rotation.x`, `rotation.x at 0.5 post`, or `rotation[2]` in a list of terms. */
function describeInChannel({ kind, channel }: BoneChannel, keys: readonly Place['key'][]): string {
  if (channel.form === 'terms') return `${kind}[${keys[0]}]`;
  const axis = keys.find((key) => typeof key === 'number');
  const name = axis === undefined ? kind : `${kind}.${'xyz'[axis]}`;
  const key = keys.filter((each) => typeof each === 'string' && each !== 'vector');
  return channel.form === 'keys' ? `${name} at ${key.join(' ')}` : name;
}
