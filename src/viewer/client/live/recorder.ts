import { FLAG_NAMES, gaitAt } from '../../../game/values.js';
import type { Input, LiveEntity, Program } from '../../../live/api.js';
import type { ClipEvent } from '../../../runtime/tables.js';

/** A clip's name is part of its seed, so the entity is spawned under the name that it will be baked with. */
export const SCENARIO_NAME = 'recorded';

/** A string has no Molang quotes. */
export type InputValue = number | string;

/** What the user has chosen. It outlives a restart, and a change to the pack. */
export interface Choices {
  readonly values: Map<string, InputValue>;
  /** In metres a second. */
  walkSpeed: number;
}

/** How the bake would step and seed this entity. */
export interface BakeSettings {
  readonly fps: number;
  readonly seed: number;
}

interface Change<Value> {
  readonly frame: number;
  readonly value: Value;
}

/** What a walk of one metre a second gives each input: an amount, or a growth in each second. */
const WALK = Object.entries(gaitAt(1)).flatMap(([name, molang]) => {
  const [, clock, factor] = /^(query\.life_time \* )?([\d.]+)$/.exec(molang) ?? [];
  return factor === undefined ? [] : [{ name, factor: Number(factor), grows: clock !== undefined }];
});

export const isPartOfWalk = (input: string): boolean => WALK.some(({ name }) => name === input);
export const growsWithWalk = (input: string): boolean =>
  WALK.some(({ name, grows }) => grows && name === input);

const tidy = (value: number): number => Number(value.toFixed(6));

/** Steps one entity exactly as a bake would, and remembers its inputs, so that they can become a scenario. */
export class Recorder {
  readonly entity: LiveEntity;
  /** How many have been played. */
  private frames = 0;
  private readonly changes = new Map<string, Change<InputValue | undefined>[]>();
  /** Each change of speed, with the metres walked by then. */
  private readonly walk = [{ frame: 0, speed: 0, metres: 0 }];

  constructor(
    readonly program: Program,
    private readonly choices: Choices,
    readonly settings: BakeSettings,
  ) {
    this.entity = program.spawn({ seed: settings.seed, scenario: SCENARIO_NAME });
  }

  /** Plays one frame under the present choices, and returns its events. */
  step(): readonly ClipEvent[] {
    const { choices, entity, frames: frame } = this;
    const speed = choices.walkSpeed;
    const metres = this.metresAt(frame);
    if (speed !== this.walk.at(-1)!.speed) this.walk.push({ frame, speed, metres });

    const values = new Map(choices.values);
    for (const { name, factor, grows } of WALK) {
      if (grows) entity.set(name, metres > 0 ? metres * factor : undefined);
      else if (speed > 0 && !values.has(name))
        values.set(name, FLAG_NAMES.test(name) ? 1 : tidy(speed * factor));
    }
    for (const { name } of this.program.inputs) {
      const changes = this.changes.get(name) ?? [];
      const value = values.get(name);
      if (value === changes.at(-1)?.value) continue;
      entity.set(name, value);
      changes.push({ frame, value });
      this.changes.set(name, changes);
    }
    this.program.step(1 / this.settings.fps);
    this.frames++;
    return entity.events();
  }

  private metresAt(frame: number): number {
    const last = this.walk.at(-1)!;
    return last.metres + (last.speed * (frame - last.frame)) / this.settings.fps;
  }

  /** All that has been played, as an entry of the config file's `scenarios`. */
  toScenario(): object {
    const lastFrame = Math.max(this.frames - 1, 0);
    const set = this.program.inputs.map((input) => [
      input.name,
      this.rampOf(input, lastFrame) ?? this.stepsOf(input),
    ]);
    return {
      entities: [this.program.id],
      duration: lastFrame / this.settings.fps,
      warmup: 0,
      loop: false,
      set: Object.fromEntries(set.filter(([, timeline]) => timeline !== undefined)),
    };
  }

  private rampOf({ name }: Input, lastFrame: number): object | undefined {
    const growth = WALK.find((each) => each.grows && each.name === name);
    const end = { frame: lastFrame, metres: this.metresAt(lastFrame) };
    if (!growth || end.metres === 0) return undefined;
    const bends = [...this.walk, end].map(({ frame, metres }) => ({
      frame,
      value: tidy(metres * growth.factor),
    }));
    return { ramp: this.byTime(bends) };
  }

  private stepsOf({ name, resting }: Input): object | InputValue | undefined {
    const changes = this.changes.get(name);
    if (!changes) return undefined;
    const inMolang = (value = parseLiteral(resting)) =>
      typeof value === 'string' ? `'${value}'` : (value ?? resting);
    const keys = [{ frame: 0, value: undefined }, ...changes];
    const steps = this.byTime(keys.map(({ frame, value }) => ({ frame, value: inMolang(value) })));
    return Object.keys(steps).length > 1 ? { steps } : Object.values(steps)[0];
  }

  private byTime(keys: readonly Change<InputValue>[]): Record<string, InputValue> {
    return Object.fromEntries(keys.map(({ frame, value }) => [timeKey(frame / this.settings.fps), value]));
  }
}

/** It always has a decimal point, since JavaScript would move keys that look like integers to the front. */
const timeKey = (seconds: number): string => seconds.toFixed(6).replace(/(?<=\.\d+?)0+$/, '');

/** The value of Molang that is only a number or a string. */
export function parseLiteral(molang: string): InputValue | undefined {
  if (/^'[^']*'$/.test(molang)) return molang.slice(1, -1);
  return molang.trim() !== '' && Number.isFinite(Number(molang)) ? Number(molang) : undefined;
}
