// Small Blockbench projects, and ways to read, play and draw them.
import path from 'node:path';
import { bake } from '../../../src/batch/bake.js';
import { bakeEntity } from '../../../src/bake/bake-entity.js';
import { DEFAULT_CLIP_OPTIONS } from '../../../src/plan/options.js';
import { frameOf } from '../../bake/rig.js';
import { png } from '../../export/support/models.js';
import { readTree, scratch, writeFiles } from '../../support/index.js';
import { open } from '../helpers.js';

export const RED = [255, 0, 0, 255];
export const BLUE = [0, 0, 255, 255];

export function texture(name, rows = [[RED]], more) {
  return {
    name,
    source: `data:image/png;base64,${Buffer.from(png(rows).bytes).toString('base64')}`,
    ...more,
  };
}

export function faces(index, uv = [0, 0, 16, 16]) {
  const names = ['north', 'east', 'south', 'west', 'up', 'down'];
  return Object.fromEntries(names.map((name) => [name, { uv, texture: index }]));
}

export const cube = (uuid, more) => ({
  uuid,
  name: uuid,
  from: [1, 2, 3],
  to: [5, 8, 11],
  faces: faces(0),
  ...more,
});

/** A value is a number or Molang for x alone, or all three axes. A list of two such lists is a key that jumps. */
export function key(time, value, more) {
  const points = Array.isArray(value?.[0]) ? value : [Array.isArray(value) ? value : [value, 0, 0]];
  const data_points = points.map(([x, y, z]) => ({ x: String(x), y: String(y), z: String(z) }));
  return { channel: 'position', time, interpolation: 'linear', data_points, ...more };
}

/** An animation of the group `arm`. */
export function animation(keyframes, more, animator) {
  return {
    name: 'a',
    loop: 'once',
    length: 1,
    animators: { g1: { name: 'arm', keyframes, ...animator } },
    ...more,
  };
}

/** By default a generic project of version 4.10, whose keys have Bedrock's signs: one cube, in the group `arm`. */
export function project({ version = '4.10', format = 'free', boxUv = false, group, ...rest } = {}) {
  const elements = rest.elements ?? [cube('c1')];
  return {
    meta: { format_version: version, model_format: format, box_uv: boxUv },
    resolution: { width: 16, height: 16 },
    elements,
    outliner: [
      { name: 'arm', uuid: 'g1', origin: [0, 0, 0], children: elements.map(({ uuid }) => uuid), ...group },
    ],
    textures: [texture('skin.png')],
    ...rest,
  };
}

const folder = scratch();

export function openProject(contents, options) {
  const opened = open(path.join(writeFiles({ 'fox.bbmodel': contents }, folder), 'fox.bbmodel'), options);
  return { ...opened, bones: opened.entity?.geometries.get('default').bones };
}

/** Bakes one second of one clip at 20 frames a second. `at` gives a bone's channel, and `xs` its x at several times. */
export function play(contents, { clip: name = 'animation/a', ...options } = {}) {
  const { entity, bones } = openProject(contents);
  const given = { ...DEFAULT_CLIP_OPTIONS, fps: 20, duration: 1, warmup: 0, clips: [name], ...options };
  const { baked, diagnostics } = bakeEntity(entity, given);
  const [clip] = baked.clips;
  const at = (time, channel = 'position', bone = 'arm') => {
    const track = clip.poses[0].tracks.find((each) => bones[each.bone].name === bone);
    return frameOf(
      track?.[channel] ?? Array(3).fill(channel === 'scale' ? 1 : 0),
      3,
      Math.round(time * given.fps),
    );
  };
  const xs = (times, channel) => times.map((time) => at(time, channel)[0]);
  return { clip, at, xs, diagnostics: [...entity.diagnostics, ...diagnostics] };
}

/** Runs `bake` on `{ path: contents }`, and adds the files that it wrote. */
export async function bakeFiles(files, options) {
  const out = options?.out ?? scratch();
  const inputs = options?.inputs ?? [writeFiles(files)];
  const result = await bake({ formats: ['glb'], jobs: 1, config: false, ...options, inputs, out });
  return { ...result, codes: result.diagnostics.map(({ code }) => code), written: readTree(out) };
}

/** As Blockbench packs a backup. It finds only the repeats of the greatest length. */
export function compressed(text) {
  const source = Buffer.from(text);
  const bytes = [];
  for (let at = 0; at < source.length;) {
    const length = 31;
    const earlier =
      at + length <= source.length && at > 0
        ? source.lastIndexOf(source.subarray(at, at + length), at - 1)
        : -1;
    const distance = at - earlier;
    if (earlier < 0 || distance > 0x7fff) bytes.push(source[at++]);
    else {
      bytes.push(
        ...(distance < 128 ? [0xc0 | length, distance] : [0xe0 | length, distance >> 8, distance & 0xff]),
      );
      at += length;
    }
  }
  const isPadded = bytes.length % 2;
  const bits = [...bytes, ...(isPadded ? [0] : [])].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  const codes = bits.match(/.{1,15}/g).map((piece) => parseInt(piece.padEnd(15, '0'), 2) || 0x8002);
  return `<lz>${[...codes, 0x8000 + isPadded].map((code) => String.fromCharCode(code)).join('')}`;
}

/** One of everything that the reader knows. */
export const EVERYTHING = project({
  version: '5.0',
  variable_placeholders: "v.size = slider('size')\nswing = math.sin(q.anim_time * 90)",
  variable_placeholder_buttons: [{ id: 'size', value: 2 }],
  textures: [
    texture('skin.png', [[RED], [BLUE]], { uv_width: 8, uv_height: 8 }),
    texture('glass.png', [[[9, 9, 9, 99]]]),
  ],
  elements: [
    cube('c1', { rotation: [0, 30, 0], origin: [1, 1, 1], inflate: 1, stretch: [1, 2, 1] }),
    cube('c2', { box_uv: true, uv_offset: [1, 2], mirror_uv: true, faces: faces(1) }),
    {
      uuid: 'm1',
      type: 'mesh',
      shading: 'smooth',
      vertices: { a: [0, 0, 0], b: [4, 0, 0], c: [0, 4, 0], d: [4, 4, 0] },
      faces: {
        f: { vertices: ['a', 'b', 'c', 'd'], uv: { a: [0, 0], b: [4, 0] }, texture: 0 },
        g: { vertices: ['a', 'c', 'b'], texture: 1 },
      },
    },
    { uuid: 't1', type: 'texture_mesh', texture_name: 'skin.png', origin: [1, 2, 3], scale: [1, 1, 1] },
    { uuid: 'l1', type: 'locator', name: 'hand', position: [1, 2, 3] },
    { uuid: 'n1', type: 'null_object', name: 'goal', position: [1, 2, 3] },
    { uuid: 'r1', type: 'armature' },
    { uuid: 'b1', type: 'armature_bone', name: 'shin', origin: [0, 1, 0] },
  ],
  groups: [{ name: 'arm', uuid: 'g1', origin: [1, 2, 3], rotation: [10, 0, 0] }],
  outliner: [
    { uuid: 'g1', children: ['c1', 'm1', 't1', 'l1', 'n1', { uuid: 'r1', children: [{ uuid: 'b1' }] }] },
    'c2',
  ],
  animations: [
    {
      name: 'animation.fox.wave',
      uuid: 'a1',
      loop: 'loop',
      length: 1,
      blend_weight: 'v.size',
      animators: {
        g1: {
          quaternion_interpolation: true,
          keyframes: [
            key(0, 'swing', { interpolation: 'catmullrom' }),
            key(0.2, [[1, 2, 3], [3, 2, 1]], { interpolation: 'step' }), // prettier-ignore
            key(0.4, 2, {
              interpolation: 'bezier',
              bezier_right_time: [0.1, 0.2, 0.3],
              bezier_right_value: [1, 2, 3],
            }),
            key(1, 0),
            key(0, 10, { channel: 'rotation' }),
            key(1, [350, 80, 0], { channel: 'rotation' }),
          ],
        },
        b1: { rotation_global: true, keyframes: [key(0, [2, 2, 2], { channel: 'scale' })] },
        effects: {
          keyframes: [
            { channel: 'particle', time: 0.5, data_points: [{ effect: 'spark', locator: 'hand' }] },
            { channel: 'timeline', time: 0.6, data_points: [{ script: 'v.waved = 1;\n/say hi' }] },
          ],
        },
      },
    },
  ],
  animation_controllers: [
    {
      name: 'controller.animation.fox.main',
      initial_state: 's1',
      states: [
        {
          uuid: 's0',
          name: 'still',
          on_entry: 'v.waved = 0;',
          transitions: [{ target: 's1', condition: '!q.is_sneaking' }],
        },
        {
          uuid: 's1',
          name: 'waving',
          animations: [{ key: 'old name', animation: 'a1', blend_value: '' }],
          transitions: [{ target: 's0', condition: 'q.is_sneaking' }],
          sounds: [{ effect: 'swish' }],
          blend_transition: 0.5,
          blend_transition_curve: { 0: 1, 0.5: 0.9, 1: 0 },
        },
      ],
    },
  ],
});
