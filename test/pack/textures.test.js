import { describe, expect, test } from 'vitest';
import { decodeImage } from '../../src/export/material/image.js';
import { gatherPacks } from '../../src/pack/gather.js';
import { readTexture } from '../../src/pack/textures.js';
import { writePack } from '../support/index.js';

/** The texture `textures/t`, from packs that are given lowest first. */
const read = (...packs) =>
  readTexture(gatherPacks({ inputs: packs.map((files) => writePack(files)) }), 'textures/t');
const images = (...extensions) => Object.fromEntries(extensions.map((each) => [`textures/t.${each}`, each]));
const setOf = (color) => ({ 'textures/t.texture_set.json': { 'minecraft:texture_set': { color } } });

test("extensions are tried in the game's order, pack by pack", () => {
  const order = ['tga', 'png', 'jpg', 'jpeg'];
  expect(order.map((_, first) => `${read(images(...order.slice(first))).bytes}`)).toEqual(order);
  expect(`${read(images('tga'), images('jpg')).bytes}`).toBe('jpg');
});

describe('a texture set', () => {
  test('gives the image of its own pack', () => {
    const own = { ...setOf('color'), ...images('png'), 'textures/color.png': 'own' };
    expect(`${read(own, { 'textures/color.png': 'upper' }).bytes}`).toBe('own');
  });

  test("yields to a higher pack's image", () => {
    expect(`${read(setOf([1, 2, 3]), images('png')).bytes}`).toBe('png');
  });

  test.each([
    [
      [1, 2, 3, 4],
      [1, 2, 3, 4],
    ],
    ['#04010203', [1, 2, 3, 4]],
    ['#010203', [1, 2, 3, 255]],
  ])('may be the one colour %j', async (color, texel) => {
    expect([...(await decodeImage(read(setOf(color)))).pixels]).toEqual(texel);
  });

  test.each([
    [setOf('absent'), /"absent" is no image/],
    [setOf('../../t'), /no valid color/],
    [setOf({}), /no valid color/],
    [{ 'textures/t.texture_set.json': '{ "a" }' }, /left out/],
  ])('that is broken is named, and ignored: %j', (files, message) => {
    const warnings = [
      {
        severity: 'warning',
        message: expect.stringMatching(message),
        file: expect.stringContaining('texture_set'),
      },
    ];
    expect(read({ ...files, ...images('png') })).toMatchObject({ format: 'png', warnings });
    expect(read(files)).toMatchObject({ warnings });
  });
});

test.each([
  [{ animation: {} }, { index: 0 }],
  [{ animation: { frames: [2, 0], width: 8, height: 4 } }, { index: 2, width: 8, height: 4 }],
  [{ animation: { frames: [{ index: 1, time: 3 }], width: -1, height: 'x' } }, { index: 1 }],
  [{ texture: { blur: true } }, undefined],
])('an .mcmeta of %j', (meta, frame) => {
  expect(read({ ...images('png'), 'textures/t.png.mcmeta': meta }).frame).toEqual(frame);
});
