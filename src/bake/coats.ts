/** Finds an entity's coats by playing its clips again with one input changed at a time. */
import { givenInput, toInputMap, type InputMap } from '../game/inputs.js';
import { ACTIONS, PASSING_LOOKS } from '../game/values.js';
import type { Attachments } from '../link/actors.js';
import { link, overrules } from '../link/link.js';
import type { Entity, Geometry } from '../pack/model.js';
import type { ClipOptions } from '../plan/options.js';
import type { RunSettings } from '../plan/simulator.js';
import type { Clip, Draw, Pose } from '../runtime/tables.js';
import { remembered } from '../util/lists.js';
import { listInputs, type EntityInput } from './inputs/list.js';
import { PoseRecorder } from './poses.js';
import { VmSimulator } from './vm-simulator.js';

/** What the tables were baked from. */
export interface BakeOrigin {
  readonly options: ClipOptions;
  readonly attachments: Attachments;
  /** How each clip was played, by its name. */
  readonly runs: ReadonlyMap<string, RunSettings>;
}

export interface Coat {
  /** Such as `siamese (variant=3)`. */
  readonly name: string;
  /** What each clip draws in this coat. */
  readonly poses: readonly (readonly Pose[])[];
}

export class CoatFinder {
  /** Every geometry that a coat's poses name. */
  readonly geometries = new Map<string, Geometry>();
  private readonly set: InputMap;
  /** By the inputs that their programs pin. */
  private readonly players = new Map<string, { simulator: VmSimulator; recorder: PoseRecorder }>();

  constructor(
    private readonly entity: Entity,
    private readonly origin: BakeOrigin,
  ) {
    this.set = toInputMap(origin.options.set);
  }

  /** Each coat in which `rest`, one of the clips, looks as it does in no other. */
  *coats(clips: readonly Clip[], rest: Clip): Generator<Coat> {
    const { options, attachments } = this.origin;
    const usual = finishesOf(rest.poses);
    const seen = new Set([usual.join()]);
    for (const input of listInputs(this.entity, { ...options, attachments })) {
      for (const value of this.mayChooseCoat(input) ? input.values : []) {
        if (value === input.resting) continue;
        const poses = this.replay(rest, input.name, value);
        const finishes = finishesOf(poses);
        // With a motion of its own, another geometry is another creature, such as a baby.
        const isOtherBody = input.changes.includes('motion') && poses[0].geometry !== rest.poses[0].geometry;
        if (isOtherBody || seen.has(finishes.join()) || finishes.every((each) => usual.includes(each)))
          continue;
        seen.add(finishes.join());
        yield {
          name: nameOf(input.name, value, poses, rest.poses),
          poses: clips.map((clip) => (clip === rest ? poses : this.replay(clip, input.name, value))),
        };
      }
    }
  }

  private mayChooseCoat({ name, changes }: EntityInput): boolean {
    if (givenInput(this.set, name) !== undefined || name in ACTIONS || PASSING_LOOKS.test(name)) return false;
    return (changes.includes('coat') || changes.includes('parts')) && !changes.includes('size');
  }

  /** A clip that gives the input a value of its own keeps it. */
  private replay(clip: Clip, name: string, value: string): readonly Pose[] {
    const settings = this.origin.runs.get(clip.name)!;
    if (givenInput(settings.inputs, name) !== undefined) return clip.poses;
    const inputs = new Map(settings.inputs).set(name, value);
    const { program } = this.player([]).simulator;
    const { simulator, recorder } = this.player(
      [...inputs.keys()].filter((each) => overrules(program, [each])),
    );
    const subject = simulator.program.subjects.find(
      ({ playable }) => playable === settings.subject?.playable,
    );
    return recorder.record({ ...settings, inputs, subject }, clip.frameCount).poses;
  }

  private player(pinned: readonly string[]): { simulator: VmSimulator; recorder: PoseRecorder } {
    return remembered(this.players, pinned.join('\n'), () => {
      const { options, attachments } = this.origin;
      const all = new Set([...this.set.keys(), ...pinned]);
      const simulator = new VmSimulator(
        link(this.entity, { limits: options.limits, attachments, pinned: all }),
      );
      return { simulator, recorder: new PoseRecorder(simulator, this.geometries) };
    });
  }
}

const drawsOf = (poses: readonly Pose[]): Draw[] => poses.flatMap(({ draws }) => draws);

/** How each draw starts out painted, as text. */
function finishesOf(poses: readonly Pose[]): string[] {
  return drawsOf(poses).map(({ textures, materials, color, overlayColor, uvOffset }) =>
    JSON.stringify([
      textures.map(([first]) => first?.value),
      materials.map(({ material }) => material[0]?.value),
      [color, overlayColor].map((values) => values?.subarray(0, 4).join()),
      uvOffset?.subarray(0, 2).join(),
    ]),
  );
}

/** After the first texture that is new in it, and the input in short. */
function nameOf(input: string, value: string, poses: readonly Pose[], usual: readonly Pose[]): string {
  const texturesOf = (of: readonly Pose[]): string[] =>
    drawsOf(of).flatMap(({ textures }) => textures.map(([first]) => first?.value ?? ''));
  const known = texturesOf(usual);
  const texture = texturesOf(poses).find((path) => path !== '' && !known.includes(path));
  const short = /^query\.property\('(?:.*:)?(.*)'\)$/.exec(input)?.[1] ?? input.slice(input.indexOf('.') + 1);
  const setting = `${short}=${value.replaceAll("'", '')}`;
  return texture ? `${texture.slice(texture.lastIndexOf('/') + 1)} (${setting})` : setting;
}
