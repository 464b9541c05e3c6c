// The formats on what the command really bakes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCache } from '../../../src/runtime/index.js';
import { bakeCli, EXAMPLE, runCli } from '../../support/index.js';

const cacheOf = ({ out }, { files }) => openCache(readFileSync(join(out, files.cache)));

test("the example's json holds what its caches hold", () => {
  const run = bakeCli([EXAMPLE, '--format', 'cache,json']);
  expect(run.index.entities.length).toBeGreaterThan(0);
  const asFloats = (_, value) => (typeof value === 'number' ? Math.fround(value) : value);
  const plain = (value) =>
    JSON.parse(
      JSON.stringify(value, (_, each) => (ArrayBuffer.isView(each) ? [...each] : each)),
      asFloats,
    );

  for (const entry of run.index.entities) {
    const { id, kind, skeletons, clips } = cacheOf(run, entry);
    const byName = ({ geometry, tracks, draws }) => {
      const nameOf = (bone) => skeletons.get(geometry)[bone].name;
      return {
        geometry,
        tracks: Object.fromEntries(tracks.map(({ bone, ...tables }) => [nameOf(bone), tables])),
        draws: draws.map((draw) => ({ ...draw, hiddenBones: draw.hiddenBones?.map(nameOf) })),
      };
    };
    const named = clips.map((clip) => ({ ...clip, poses: clip.poses.map(byName) }));
    expect(plain(run.json(id))).toEqual(
      plain({ id, kind, skeletons: Object.fromEntries(skeletons), clips: named }),
    );
  }
});

test("--tolerance shrinks the example's caches, within the bound", () => {
  const { out } = bakeCli([EXAMPLE, '--tolerance', '0.01']);
  const { sizes, loss } = JSON.parse(runCli(['inspect', out, '--json']).stdout).totals;
  expect(sizes.afterQuantising).toBeLessThan(sizes.afterRepeats / 4);
  expect(loss.error).toBeGreaterThan(0);
  expect(loss.error).toBeLessThanOrEqual(0.01);
});
