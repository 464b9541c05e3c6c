import { expect, test } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { mobFiles, writePack } from '../support/index.js';
import { expectNear, turning } from './support.js';

const OPTIONS = { ...DEFAULT_CLIP_OPTIONS, fps: 20, clips: ['scenario/idle'] };
const cube = (origin) => ({ origin, size: [1, 1, 1], uv: [0, 0] });

function load(item) {
  const holder = mobFiles('holder', {
    bones: [
      { name: 'head', pivot: [0, 20, 0], cubes: [cube([0, 20, 0])] },
      { name: 'arm', pivot: [-4, 18, 0] },
      { name: 'rightItem', parent: 'arm', pivot: [-5, 10, 1] },
    ],
    animations: { lift: turning(40, {}, 'arm'), duck: turning('v.has_hat ? 15 : 0') },
    description: { scripts: { pre_animation: ['v.grip = 25; v.has_hat = 0;'], animate: ['lift', 'duck'] } },
  });
  const files = mobFiles('item', { animations: {}, ...item });
  const { 'entity/item.entity.json': entity, ...definitions } = files;
  const attachable = { format_version: '1.10.0', 'minecraft:attachable': entity['minecraft:client_entity'] };
  const catalog = readPacks({
    inputs: [writePack({ ...holder, ...definitions, 'attachables/item.json': attachable })],
  });
  const loader = new PackLoader(catalog);
  return Object.fromEntries(catalog.entities.map(({ kind }, index) => [kind, loader.load(index)]));
}

function bonesOf({ baked, geometries }, poseIndex) {
  const { geometry, tracks } = baked.clips[0].poses[poseIndex];
  const { bones } = geometries.get(geometry);
  const turn = (index) => [...(tracks.find(({ bone }) => bone === index)?.rotation ?? [0, 0, 0])];
  return Object.fromEntries(
    bones.map((bone, index) => [bone.name, { ...bone, parent: bones[bone.parent]?.name, turn: turn(index) }]),
  );
}

const WAND = [
  {
    name: 'wand',
    binding: 'q.item_slot_to_bone_name(c.item_slot)',
    pivot: [0, 24, 0],
    cubes: [cube([0, 26, 0])],
  },
  { name: 'tip', parent: 'wand', pivot: [0, 30, 0] },
];

test("a bound bone hangs from the holder's, and reads the holder's variables", () => {
  const { entity, attachable } = load({
    bones: WAND,
    animations: { hold: turning('c.owning_entity->v.grip', {}, 'wand') },
  });
  const { arm, wand, tip } = bonesOf(bakeEntity(attachable, OPTIONS, { holder: entity }), 1);
  expect(arm).toMatchObject({ turn: [40, 0, 0], cubes: [] });
  expect(wand).toMatchObject({
    parent: 'rightItem',
    pivot: [-5, 10, 1],
    turn: [25, 0, 0],
    cubes: [{ origin: [-5, 12, 1] }],
  });
  expect(tip).toMatchObject({ parent: 'wand', pivot: [-5, 16, 1] });
});

test("alone, the holder's values are inputs", () => {
  const { attachable } = load({
    bones: WAND,
    animations: { hold: turning('c.owning_entity->v.grip', {}, 'wand') },
  });
  const turnUnder = (set) => bonesOf(bakeEntity(attachable, { ...OPTIONS, set }), 0).wand.turn[0];
  expect([turnUnder({}), turnUnder({ 'c.owning_entity->v.grip': '8' })]).toEqual([0, 8]);
});

test("a bone follows its namesake, and parent_setup writes the holder's variables", () => {
  const hat = {
    bones: [{ name: 'Head', pivot: [0, 24, 0], cubes: [cube([0, 25, 0])] }],
    description: { scripts: { parent_setup: 'v.has_hat = 1;' } },
  };
  const { entity, attachable } = load(hat);
  const result = bakeEntity(entity, OPTIONS, { worn: [attachable] });
  expect(bonesOf(result, 0).head.turn).toEqual([15, 0, 0]);
  expect(bonesOf(result, 1).Head_attached).toMatchObject({ parent: 'head', cubes: [{ origin: [0, 21, 0] }] });
});

test("relative_to cancels the holder's turns too", () => {
  const plumb = { loop: true, bones: { tip: { relative_to: { rotation: 'entity' } } } };
  const { entity, attachable } = load({ bones: WAND, animations: { plumb } });
  expectNear(bonesOf(bakeEntity(attachable, OPTIONS, { holder: entity }), 1).tip.turn, [-40, 0, 0]);
});
