import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import * as bonebake from '../../dist/index.js';
import { bakeCli, scratch } from '../support/index.js';
import { digestTree, herd } from './support.js';

const { bake } = bonebake;
const inputs = [herd('a', 'b', 'c')];

it('exports bake and evaluate alone', () => {
  expect(Object.keys(bonebake).sort()).toEqual(['bake', 'evaluate']);
});

it('writes what the command writes, and tells of its progress and its times', async () => {
  const [out, progress] = [scratch(), []];
  const result = await bake({
    inputs,
    out,
    formats: ['json'],
    fps: 10,
    jobs: 2,
    onProgress: (step) => progress.push(step),
  });

  expect(digestTree(out)).toEqual(digestTree(bakeCli([...inputs, '--format', 'json', '--fps', '10']).out));
  expect(result).toMatchObject({
    ok: true,
    out,
    baked: 3,
    reused: 0,
    failed: 0,
    removed: 0,
    diagnostics: [],
  });
  expect(result.entities[0]).toEqual({
    id: 'test:a',
    kind: 'entity',
    status: 'baked',
    clipCount: 3,
    files: { json: 'test-a.json' },
  });
  expect(progress).toEqual([0, 1, 2, 3].map((done) => ({ done, total: 3 })));
  expect(Object.keys(result.timings)).toEqual(
    expect.arrayContaining(['gather', 'parse', 'load', 'bake', 'export', 'write']),
  );
  expect(Object.keys(result.stats)).not.toEqual([]);
});

it.each([
  [null, 'The options must be an object'],
  [{ inputs: 'pack' }, 'The option inputs must be a list, not "pack"'],
  [{ inputs, format: ['json'] }, 'The option format is unknown. Did you mean "formats"?'],
  [{ inputs, fps: NaN }, 'The option fps must be a number above 0, not NaN'],
  [{ inputs, shard: { number: 3, count: 2 } }, 'The option shard has no part 3 of 2'],
])('rejects a wrong call: $1', async (options, message) => {
  await expect(bake(options)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining(message),
  });
});

it('stops on a signal, and frees the folder', async () => {
  const [out, controller] = [scratch(), new AbortController()];
  const onProgress = ({ done }) => done === 1 && controller.abort();
  await expect(bake({ inputs, out, jobs: 2, onProgress, signal: controller.signal })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(fs.existsSync(path.join(out, 'index.json'))).toBe(false);
  expect(await bake({ inputs, out, onWait: () => expect.unreachable() })).toMatchObject({
    ok: true,
    baked: 3,
  });
});

it('rejects with the fault of a listener, also where a worker reported', async () => {
  const onProgress = ({ done }) => {
    if (done > 0) throw new Error('from the listener');
  };
  await expect(bake({ inputs, out: scratch(), jobs: 2, onProgress })).rejects.toThrow('from the listener');
});

it('lets two calls in one process share a folder', async () => {
  const out = scratch();
  const results = await Promise.all([bake({ inputs, out }), bake({ inputs, out })]);
  expect(results.map(({ baked }) => baked).sort()).toEqual([0, 3]);
});

it('needs no argument, as the command needs none', async () => {
  await expect(bake()).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(/one input/),
  });
});
