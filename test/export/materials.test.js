import { WebIO } from '@gltf-transform/core';
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { decodeImage } from '../../src/export/material/image.js';
import { materialVariantsOf } from '../../src/export/scene/material-variants.js';
import { bone, draw, exported, floats, model, png, pose, still } from './support/models.js';
import { texelsOfPng } from './support/texels.js';

/** The material of a glb whose one draw has these layers, each a row of texels or a file. */
async function materialOf(material, layers, { dye, ...more } = {}) {
  const files = Object.fromEntries(
    layers.map((layer, index) => [`t${index}`, Array.isArray(layer) ? png([layer]) : layer]),
  );
  const clips = [still('s', pose([], [draw({ material, textures: Object.keys(files), ...more })]))];
  const { files: written, diagnostics } = await exported('glb', {
    ...model([bone('b', -1, [0, 0, 0])], clips, files),
    origin: { options: { dye } },
  });
  const [result] = (await new WebIO().readBinary(written[0].bytes)).getRoot().listMaterials();
  const texels = (texture) => texture && texelsOfPng(texture.getImage());
  return {
    mode: result.getAlphaMode(),
    color: texels(result.getBaseColorTexture()),
    glow: texels(result.getEmissiveTexture()),
    sampler: result.getBaseColorTextureInfo(),
    extras: result.getExtras(),
    diagnostics,
  };
}

const CLEAR = [0, 0, 0, 0];
const RED = [255, 0, 0, 255];
const BLUE = [0, 0, 255, 255];
const WHITE = [255, 255, 255, 255];

describe('alpha', () => {
  test('is a hole by default, and texels stay sharp', async () => {
    const { mode, color, glow, sampler } = await materialOf('my_material', [[RED, CLEAR]]);
    expect({ mode, color, glow }).toEqual({ mode: 'MASK', color: [RED, CLEAR], glow: null });
    expect([sampler.getMagFilter(), sampler.getMinFilter()]).toEqual([9728, 9728]);
  });

  test('is a mask for the tint on a sheep, whose skin is not see-through', async () => {
    const { color } = await materialOf('sheep', [[WHITE, [200, 150, 100, 1]]], { color: floats(1, 0, 0, 1) });
    expect(color).toEqual([RED, [200, 149, 100, 255]]);
  });

  test.each(['spider', 'enderman', 'my_emissive_thing'])('is a mask for the glow on %s', async (name) => {
    const { color, glow } = await materialOf(name, [[BLUE, [255, 0, 0, 3], CLEAR]]);
    expect(color).toEqual([BLUE, RED, CLEAR]);
    expect(glow.map(([red]) => red)).toEqual([0, 252, 0]);
  });

  test('leaves only the eyes of an invisible spider', async () => {
    const { color } = await materialOf('spider_invisible', [[BLUE, [255, 0, 0, 3]]]);
    expect(color.map((texel) => texel[3])).toEqual([0, 255]);
  });

  test("is opacity on a slime's skin", async () => {
    expect(await materialOf('slime_outer', [[[1, 2, 3, 99]]])).toMatchObject({
      mode: 'BLEND',
      color: [[1, 2, 3, 99]],
    });
  });

  test('follows the brightness of what adds its light', async () => {
    const result = await materialOf('charged_creeper', [
      [
        [0, 0, 51, 255],
        [0, 0, 0, 255],
      ],
    ]);
    expect(result).toMatchObject({
      mode: 'BLEND',
      color: [[0, 0, 255, 51], CLEAR],
      extras: { additive: true },
    });
  });
});

describe('a dye', () => {
  const FUR = [255, 255, 255, 1];
  const dyed = async (material, layers, more) =>
    (await materialOf(material, layers, { dye: '#0000ff', ...more })).color;

  test.each(['sheep', 'wolf', 'cat', 'armor_leather'])('colours the mask of %s', async (material) => {
    expect(await dyed(material, [[WHITE, FUR]])).toEqual([BLUE, [254, 254, 255, 255]]);
  });

  test('colours a tropical fish beneath its pattern', async () => {
    expect(
      await dyed('tropicalfish', [
        [WHITE, WHITE],
        [CLEAR, WHITE],
      ]),
    ).toEqual([BLUE, WHITE]);
  });

  test('leaves a wild wolf, metal armour and other mobs alone', async () => {
    expect(await dyed('wolf', [[WHITE, CLEAR]])).toEqual([WHITE, CLEAR]);
    expect(await dyed('horse', [[RED], [CLEAR], [WHITE]], { color: floats(1, 1, 1, 1) })).toEqual([WHITE]);
    expect(await dyed('my_material', [[WHITE]])).toEqual([WHITE]);
  });

  test("yields to a render controller's colour", async () => {
    expect(await dyed('sheep', [[WHITE]], { color: floats(1, 0, 0, 1) })).toEqual([RED]);
  });

  test('is red on a collar unless another is named', async () => {
    expect((await dyed('wolf', [[WHITE, FUR]], { dye: undefined }))[0]).toEqual([0xb0, 0x2e, 0x26, 255]);
    expect((await dyed('wolf', [[WHITE, FUR]], { dye: 'lime' }))[0]).toEqual([0x80, 0xc7, 0x1f, 255]);
  });
});

describe('layers', () => {
  test('lie over each other, stretched to the largest', async () => {
    const { color } = await materialOf('llama', [[RED], [CLEAR, BLUE, [0, 0, 255, 51], CLEAR]]);
    expect(color).toEqual([RED, BLUE, [204, 0, 51, 255], RED]);
  });

  test("a profession replaces a villager's clothes, except under its mask", async () => {
    const { color } = await materialOf('villager_v2_masked', [
      [RED, RED, RED],
      [BLUE, [255, 255, 255, 0], CLEAR],
    ]);
    expect(color).toEqual([BLUE, RED, CLEAR]);
  });

  test("a horse's colour dyes its armour alone", async () => {
    const { color } = await materialOf('horse', [[WHITE, WHITE], [CLEAR], [CLEAR, WHITE]], {
      color: floats(0, 0, 1, 1),
    });
    expect(color).toEqual([WHITE, BLUE]);
  });

  test('a glint is left out', async () => {
    expect((await materialOf('entity_alphatest_glint', [[RED], [BLUE]])).color).toEqual([RED]);
  });

  test('a glint that an unenchanted item lists is left out too', async () => {
    const clips = [
      still('s', pose([], [draw({ textures: ['textures/skin', 'textures/misc/enchanted_item_glint'] })])),
    ];
    const { diagnostics } = await exported('glb', model([bone('b', -1, [0, 0, 0])], clips));
    // The glint's file is absent, so asking for it would warn.
    expect(diagnostics).toEqual([]);
  });

  test("a colour tints a pack's own material, and not entity_alphatest", async () => {
    const color = floats(1, 0, 0, 1);
    expect((await materialOf('my_material', [[WHITE]], { color })).color).toEqual([RED]);
    expect((await materialOf('entity_alphatest', [[WHITE]], { color })).color).toEqual([WHITE]);
  });

  test('the default texture stands in for one that the entity does not list', async () => {
    expect(await materialOf('entity_alphatest', [], { textures: [''] })).toMatchObject({
      color: [[200, 100, 50, 255]],
      diagnostics: [{ code: 'missing-texture' }],
    });
  });

  test('an overlay colour is mixed in', async () => {
    const { color } = await materialOf('creeper', [[RED]], { overlayColor: floats(1, 1, 1, 0.2) });
    expect(color).toEqual([[255, 51, 51, 255]]);
  });
});

describe('a look that changes', () => {
  const over = (frames, valueAt) => floats(...Array.from({ length: frames }, (_, frame) => valueAt(frame)));

  test('fades in a few steps', () => {
    const looks = materialVariantsOf(draw({ color: over(100, (frame) => [0.2, 1, 1, frame / 99]) }), 100);
    expect(looks.map(({ variant }) => variant.color)).toEqual(
      [0, 1 / 3, 2 / 3, 1].map((alpha) => [0.2, 1, 1, alpha]),
    );
  });

  test('turns the pages of a flip book, but does not scroll', () => {
    const offsets = (valueAt) =>
      materialVariantsOf(draw({ uvOffset: over(8, valueAt) }), 8).map(({ variant }) => variant.uvOffset[1]);
    expect(offsets((frame) => [0, (frame >> 1) / 4])).toEqual([0, 0.25, 0.5, 0.75]);
    expect(offsets((frame) => [0, 1 + frame / 100])).toEqual([0]);
  });
});

describe('image files', () => {
  const tga = (type, descriptor, ...data) => {
    const bytes = Uint8Array.of(
      9,
      0,
      0,
      type,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      1,
      0,
      2,
      0,
      32,
      descriptor,
      ...data,
    );
    return { name: 'image.tga', format: 'tga', bytes: bytes.subarray(1) };
  };
  const pngOf = (image) => ({
    name: 'image.png',
    format: 'png',
    bytes: encode({ width: 1, height: 2, ...image }),
  });
  const [top, bottom] = [
    [1, 2, 3, 0],
    [4, 5, 6, 255],
  ];

  test.each([
    ['TGA, bottom row first', tga(2, 8, 6, 5, 4, 255, 3, 2, 1, 0), [top, bottom]],
    ['TGA, top row first', tga(2, 40, 3, 2, 1, 0, 6, 5, 4, 255), [top, bottom]],
    ['TGA with runs', tga(10, 8, 0, 6, 5, 4, 255, 0x80, 3, 2, 1, 0), [top, bottom]],
    [
      'TGA of one texel, without a footer',
      { format: 'tga', bytes: Buffer.from('000002000000000000000000010001002008060504ff', 'hex') },
      [bottom],
    ],
    ['PNG named .tga', { ...png([[top], [bottom]]), format: 'tga' }, [top, bottom]],
    [
      'PNG with a palette',
      pngOf({ channels: 1, depth: 4, palette: [top, bottom], data: Uint8Array.of(0, 16) }),
      [top, bottom],
    ],
    [
      'PNG in 16-bit RGB',
      pngOf({ channels: 3, depth: 16, data: Uint16Array.of(65535, 0, 0, 0, 0, 65535) }),
      [RED, BLUE],
    ],
    ['PNG in grey with alpha', pngOf({ channels: 2, data: Uint8Array.of(0, 0, 255, 255) }), [CLEAR, WHITE]],
    [
      'PNG in one bit',
      pngOf({ channels: 1, depth: 1, data: Uint8Array.of(128, 0) }),
      [WHITE, [0, 0, 0, 255]],
    ],
  ])('%s', async (_, file, texels) => {
    expect([...(await decodeImage(file)).pixels]).toEqual(texels.flat());
  });

  const huge = png([[RED]]);
  huge.bytes.fill(0x7f, 16, 24);

  test.each([
    ['missing', undefined, 'missing-texture', 'was not found'],
    ['empty', { ...huge, bytes: new Uint8Array(0) }, 'unreadable-texture', 'too short'],
    [
      'cut short',
      { ...huge, bytes: png([[RED]]).bytes.slice(0, 40) },
      'unreadable-texture',
      'cannot be read',
    ],
    ['enormous', huge, 'unreadable-texture', 'its size is'],
  ])('one that is %s gives a plain material and a warning', async (_, file, code, cause) => {
    expect(await materialOf('entity_alphatest', [file, [CLEAR]])).toMatchObject({
      mode: 'OPAQUE',
      color: null,
      diagnostics: [{ severity: 'warning', code, message: expect.stringContaining(cause) }],
    });
  });
});
