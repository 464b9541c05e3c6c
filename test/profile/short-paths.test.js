import { expect, it } from 'vitest';
import { pathShortener } from '../../src/profile/short-paths.js';

it('keeps as much of an input as tells it from the others', () => {
  const shorten = pathShortener([
    '/home/me/farm/resource_pack/',
    'C:\\games\\samples\\resource_pack',
    './mods/zoo.mcaddon',
    '/home/me/fox.geo.json',
    '.',
  ]);
  expect(shorten('/home/me/farm/resource_pack/entity/a.json')).toBe('farm/resource_pack/entity/a.json');
  expect(shorten('C:\\games\\samples\\resource_pack/entity/a.json')).toBe(
    'samples/resource_pack/entity/a.json',
  );
  expect(shorten('mods/zoo.mcaddon/rp/entity/a.json')).toBe('zoo.mcaddon/rp/entity/a.json');
  expect(shorten('/home/me/fox.geo.json')).toBe('fox.geo.json');
  expect(shorten('entity/a.json')).toBe('entity/a.json');
});
