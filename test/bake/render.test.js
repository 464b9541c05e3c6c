import { describe, expect, it } from 'vitest';
import { BONES, expectNear, frameOf, from, play, turning } from './rig.js';

const description = {
  textures: { default: 'textures/plain', red: 'textures/red', Blue: 'textures/blue' },
  materials: { default: 'entity', glow: 'entity_emissive' },
};
const draw = (render, options) => play({ description, render }, options);
const firstDraw = ({ clip }) => clip.poses[0].draws[0];
const visibleAt = ({ at }, time, pose) => BONES.map(({ name }) => at(name, 'visible', time, pose)[0]);

describe('the scale of the model', () => {
  it('is the product of scale and the scale of each axis, on each frame', () => {
    const { clip, frameAt } = play({ scripts: { scale: '1 + q.life_time', scalex: '2', scaleZ: 0.25 } });
    expectNear(frameOf(clip.scale, 3, frameAt(1)), [4, 2, 0.5]);
  });
});

describe('arrays', () => {
  const arrays = {
    textures: {
      'Array.tints': ['Texture.RED', 'texture.blue'],
      'Array.all': ['Texture.default', 'Array.Tints'],
    },
  };

  it.each([
    ['0', 'plain'],
    ['2', 'blue'],
    ['1.9', 'red'],
    ['-1', 'plain'],
    ['4', 'red'],
    ['math.sqrt(-1)', 'plain'],
  ])('are flattened, and take index %s as %s', (index, texture) => {
    const baked = draw({ arrays, textures: ['Array.all[q.variant]'] }, { set: { 'q.variant': index } });
    expect(firstDraw(baked).textures).toEqual([[{ frame: 0, value: `textures/${texture}` }]]);
  });

  it('record each change of each layer', () => {
    expect(
      firstDraw(draw({ arrays, textures: ['Texture.default', 'Array.tints[q.life_time]'] })).textures,
    ).toEqual([
      [{ frame: 0, value: 'textures/plain' }],
      ['red', 'blue', 'red'].map((name, second) => ({ frame: second * 20, value: `textures/${name}` })),
    ]);
  });

  it('may hold expressions', () => {
    const nested = {
      textures: {
        ...arrays.textures,
        'Array.pick': ['Texture.default', `${from(1)} ? Array.tints[1] : Texture.red`],
      },
    };
    expect(
      firstDraw(draw({ arrays: nested, textures: ['Array.pick[1]'] })).textures[0].map(({ value }) => value),
    ).toEqual(['textures/red', 'textures/blue']);
  });

  it('give no texture, with a warning, where they are not defined', () => {
    const baked = draw({ textures: ['Array.ghost[0]'] });
    expect([firstDraw(baked).textures, baked.codes]).toEqual([
      [[{ frame: 0, value: '' }]],
      ['unknown-resource'],
    ]);
  });
});

describe('what a render controller draws', () => {
  it('keeps the materials in order, each with its changes', () => {
    const materials = [
      { '*': 'Material.default' },
      { 'he*': `${from(1)} ? Material.glow : Material.default` },
    ];
    expect(firstDraw(draw({ materials })).materials).toEqual([
      { bones: '*', material: [{ frame: 0, value: 'entity' }] },
      {
        bones: 'he*',
        material: [
          { frame: 0, value: 'entity' },
          { frame: 20, value: 'entity_emissive' },
        ],
      },
    ]);
  });

  it('applies part_visibility in order, ignoring case, to a bone and not its children', () => {
    const baked = draw({ part_visibility: [{ '*': false }, { '*EA*': true }, { 't*l': from(1) }] });
    expect([visibleAt(baked, 0.5), visibleAt(baked, 1)]).toEqual([
      [0, 1, 0],
      [0, 1, 1],
    ]);
  });

  it('records colours, where this is what the colour would have been', () => {
    const { color, overlayColor, hurtColor } = firstDraw(
      draw({
        color: { r: 'this * 0.5', g: 0.25 },
        overlay_color: { r: 1, g: 'this', b: 0, a: 'q.life_time / 2' },
        is_hurt_color: { a: 0.5 },
      }),
    );
    expect([[...color], [...hurtColor]]).toEqual([
      [0.5, 0.25, 1, 1],
      [0, 0, 0, 0.5],
    ]);
    expectNear(frameOf(overlayColor, 4, 20), [1, 0, 0, 0.5]);
  });

  it('records uv_anim, with no value that is not finite', () => {
    const { uvOffset, uvScale } = firstDraw(
      draw({ uv_anim: { offset: ['q.life_time * 0.25', 'math.ln(0)'], scale: [1, '1 / 8'] } }),
    );
    expectNear([...frameOf(uvOffset, 2, 40), ...uvScale], [0.5, 0, 1, 0.125]);
  });

  it('sees what pre_animation and the animations have assigned', () => {
    const spec = {
      animations: { a: turning('v.x = v.x + 1; return 0;') },
      scripts: { pre_animation: ['v.x = 2;'] },
    };
    expect(firstDraw(play({ ...spec, render: { color: { r: 'v.x' } } })).color[0]).toBe(3);
  });
});

describe('geometries', () => {
  const geometries = { default: BONES, small: BONES.map((bone) => ({ ...bone, rotation: [12, 0, 0] })) };
  const idsOf = ({ clip }) => clip.poses.map(({ geometry }) => geometry);

  it('show a change within a clip as visibility, each posed from its own rest', () => {
    const render = { geometry: `${from(1)} ? Geometry.small : Geometry.default` };
    const baked = play({ geometries, render, animations: { a: turning('-this', {}, 'tail') } });
    expect(idsOf(baked)).toEqual(['geometry.default', 'geometry.small']);
    const seen = (pose) => [
      visibleAt(baked, 0.95, pose),
      visibleAt(baked, 1, pose),
      baked.at('tail', 'rotation', 1, pose)[0],
    ];
    expect(baked.clip.poses.map(seen)).toEqual([
      [[1, 1, 1], [0, 0, 0], -30],
      [[0, 0, 0], [1, 1, 1], -12],
    ]);
  });

  it('come once each, in the order of the controllers that are ever on', () => {
    const renders = { a: { geometry: 'Geometry.small' }, b: {}, c: { geometry: 'Geometry.small' } };
    const listed = (b) =>
      play({
        geometries,
        renders,
        description: {
          render_controllers: ['controller.render.a', { 'controller.render.b': b }, 'controller.render.c'],
        },
      });
    expect(idsOf(listed('q.is_powered'))).toEqual(['geometry.small']);
    const { poses } = listed(from(1)).clip;
    expect(poses.map(({ draws }) => draws.map(({ controller }) => controller.at(-1)))).toEqual([
      ['a', 'c'],
      ['b'],
    ]);
    expect([...poses[1].draws[0].active.subarray(19, 21)]).toEqual([0, 1]);
  });

  it('show a bone that any controller shows', () => {
    const baked = play({
      renders: {
        a: { part_visibility: [{ head: false }, { tail: false }] },
        b: { part_visibility: [{ tail: false }] },
      },
    });
    expect(visibleAt(baked, 0)).toEqual([1, 1, 0]);
    expect(baked.clip.poses[0].draws.map(({ hiddenBones }) => hiddenBones)).toEqual([[1], undefined]);
  });
});

describe('queries of the skeleton', () => {
  const bones = BONES.map((bone) =>
    bone.name === 'head' ? { ...bone, locators: { nose: [1, 13, -9] } } : bone,
  );

  it.each([
    ["q.get_default_bone_pivot('HEAD', 1)", 14],
    ["q.bone_origin('tail').z", 8],
    ["q.bone_rotation('tail').x", 30],
    ["q.bone_aabb('body').max.y", 14],
    ["q.get_locator_offset('nose', 2)", -9],
    ["q.get_root_locator_offset('nose', 1)", 13],
    ["t.box = q.bone_aabb('body'); return t.box.max.z - t.box.min.z;", 12],
    ["t.p = q.bone_origin('tail'); return (t.p.z ?? 1) + (t.p.w ?? 100);", 108],
    ["q.get_default_bone_pivot('wing', 1)", 0],
  ])('answer %s', (molang, expected) => {
    expect(play({ bones, animations: { a: turning(molang) } }).turns([0])).toEqual([expected]);
  });

  it('answer for the geometry that is drawn', () => {
    const geometries = { default: BONES, tall: BONES.map((bone) => ({ ...bone, pivot: [0, 50, 0] })) };
    const animations = { a: turning("q.get_default_bone_pivot('head', 1)") };
    expect(play({ geometries, render: { geometry: 'Geometry.tall' }, animations }).turns([0])).toEqual([50]);
  });
});
