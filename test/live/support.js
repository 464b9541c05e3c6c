import { expect } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { DEFAULT_LIMITS } from '../../src/diagnostics/limits.js';
import { compileEntity } from '../../src/export/program/index.js';
import { openProgram } from '../../src/live/index.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { frameOf, loadRig } from '../bake/rig.js';

/** Its steps are exact in binary, so that every frame's time is too. */
export const FPS = 16;

export const compile = (entity, { limits, set = {}, attachments } = {}) =>
  compileEntity(entity, { limits: { ...DEFAULT_LIMITS, ...limits }, set }, attachments);

/** The program of an entity that is given as test/bake/rig.js takes it. */
export const open = (spec, options) => openProgram(compile(loadRig(spec), options), options);

/** How far a bone is turned about x. */
export function turnOf(entity, bone = 'head') {
  const { bones, rotation } = entity.pose();
  return rotation[bones.findIndex(({ name }) => name === bone) * 3];
}

export const matricesOf = (entity, { geometry, firstMatrix }) =>
  entity.program.matrices.slice(
    firstMatrix * 16,
    (firstMatrix + entity.program.skeletons.get(geometry).length) * 16,
  );

/**
 * Plays a crowd, and holds each of its entities to a bake of that one alone, on every frame. A member is
 * `{ seed, inputs }`, and each of its inputs `[before, frame, after]`: two numbers, and the frame where it changes.
 */
export async function expectCrowdToMatchBakes(entity, members, { frames = 24, attachments } = {}) {
  const program = await openProgram(compile(entity, { attachments }));
  const clips = members.map((member) => bakeAlone(entity, member, frames, attachments));
  const crowd = members.map(({ seed }) => program.spawn({ seed, scenario: 'alone' }));
  for (let frame = 0; frame < frames; frame++) {
    members.forEach(({ inputs }, index) => {
      for (const [name, [before, changesAt, after]] of Object.entries(inputs))
        crowd[index].set(name, frame < changesAt ? before : after);
    });
    program.step(1 / FPS);
    crowd.forEach((live, index) => {
      const [actual, expected] = [liveFrame(live, clips[index]), bakedFrame(clips[index], frame, program)];
      // Most frames are equal, and comparing their text is many times as quick.
      if (JSON.stringify(actual) !== JSON.stringify(expected))
        expect({ frame, ...actual }).toEqual({ frame, ...expected });
      for (const draw of live.draws())
        expectSameMatrices(matricesOf(live, draw), live.pose(draw.geometry).computeMatrices());
    });
  }
  program.dispose();
}

function bakeAlone(entity, { seed, inputs }, frames, attachments) {
  const set = Object.entries(inputs).map(([name, [before, changesAt, after]]) => [
    name,
    `q.life_time < ${changesAt / FPS} ? ${before} : ${after}`,
  ]);
  const scenario = {
    name: 'alone',
    inputs: Object.fromEntries(set),
    duration: frames / FPS,
    warmup: 0,
    loop: false,
  };
  const options = {
    ...DEFAULT_CLIP_OPTIONS,
    fps: FPS,
    seed,
    clips: ['scenario/alone'],
    scenarios: [scenario],
  };
  return bakeEntity(entity, options, attachments).baked.clips[0];
}

const CHANNELS = { position: 0, rotation: 0, scale: 1 };
const VECTORS = { color: 4, overlayColor: 4, uvOffset: 2 };
const mapEntries = (table, valueOf) =>
  Object.fromEntries(Object.keys(table).map((key) => [key, valueOf(key)]));

function liveFrame(live, clip) {
  return {
    modelScale: [...live.pose().modelScale],
    events: live.events(),
    poses: clip.poses.map(({ geometry }) => {
      const pose = live.pose(geometry);
      const draws = live.draws().filter((draw) => draw.geometry === geometry);
      return {
        ...mapEntries(CHANNELS, (channel) => [...pose[channel]]),
        visible: pose.bones.map((_, bone) => pose.visible[bone]),
        draws: draws.map((draw) => ({
          controller: draw.controller,
          textures: [...draw.textures],
          materials: draw.materials.map(({ material }) => material),
          ...mapEntries(VECTORS, (name) => draw[name] && [...draw[name]]),
        })),
      };
    }),
  };
}

function bakedFrame(clip, frame, program) {
  const stepAt = (steps) => steps.findLast((step) => step.frame <= frame).value;
  return {
    modelScale: frameOf(clip.scale, 3, frame),
    events: clip.events.filter(({ time }) => time * FPS === frame),
    poses: clip.poses.map(({ geometry, tracks, draws }) => {
      const active = draws.filter((draw) => !draw.active || frameOf(draw.active, 1, frame)[0]);
      const valuesOf = (channel, neutral) =>
        program.skeletons.get(geometry).flatMap((_, bone) => {
          const values = tracks.find((track) => track.bone === bone)?.[channel];
          return values ? frameOf(values, neutral.length, frame) : neutral;
        });
      return {
        ...mapEntries(CHANNELS, (channel) => valuesOf(channel, Array(3).fill(CHANNELS[channel]))),
        visible: valuesOf('visible', [Number(active.length > 0)]),
        draws: active.map((draw) => ({
          controller: draw.controller,
          textures: draw.textures.map(stepAt),
          materials: draw.materials.map(({ material }) => stepAt(material)),
          ...mapEntries(VECTORS, (name) => draw[name] && frameOf(draw[name], VECTORS[name], frame)),
        })),
      };
    }),
  };
}

/** The VM works in single precision, and the runtime in double. */
function expectSameMatrices(actual, expected) {
  const size = Math.max(1, ...expected.map(Math.abs));
  if (size < 1e30 && expected.some((value, at) => !(Math.abs(value - actual[at]) <= size * 2e-3)))
    expect(actual).toEqual(expected);
}
