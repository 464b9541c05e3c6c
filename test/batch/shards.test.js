import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { bakeCli, mobFiles, readJson, runCli, scratch, startCli, writeFiles } from '../support/index.js';
import { bakeAndTell, digestTree, edit, herd, idsIn } from './support.js';

const reading = (query) => ({
  animations: { pose: { loop: true, bones: { head: { rotation: [query, 0, 0] } } } },
});
const pack = herd('a', 'b', 'c');
writeFiles(
  {
    ...mobFiles('d', reading('q.is_sheared')),
    ...mobFiles('e', { description: { geometry: { default: 'geometry.none' } } }),
  },
  pack,
);
// One input is read in a single shard, and the other in none.
const args = [pack, '--format', 'cache,json', '--set', 'q.is_sheared=1', '--set', 'q.is_sheered=1'];

const visible = (out) =>
  Object.fromEntries(Object.entries(digestTree(out)).filter(([name]) => !name.startsWith('.')));
const join = (folders, out = scratch()) => ({ ...runCli(['join', ...folders, '-o', out]), out });

let whole, shards;
beforeAll(() => {
  whole = bakeCli(args).out;
  shards = [1, 2, 3].map((number) => bakeCli([...args, '--shard', `${number}/3`]).out);
});

function copies() {
  return shards.map((shard) => {
    const copy = scratch();
    fs.cpSync(shard, copy, { recursive: true });
    return copy;
  });
}

describe('--shard', () => {
  it('deals out the entities in the order of their ids', () => {
    expect(shards.map(idsIn)).toEqual([['test:a', 'test:d'], ['test:b', 'test:e'], ['test:c']]);
  });

  it('may leave a shard empty', () => {
    const empty = bakeCli([...args, '--shard', '9/9']);
    expect([empty.status, idsIn(empty.out)]).toEqual([0, []]);
  });

  it('adds up in one folder, even when the shards run at once', async () => {
    const out = scratch();
    await Promise.all(
      [1, 2, 3].map((n) => startCli(['bake', ...args, '--shard', `${n}/3`, '-o', out]).ended),
    );
    expect(readJson(out, 'index.json').entities).toEqual(readJson(whole, 'index.json').entities);
  });

  it("does not list other shards' output from earlier inputs", () => {
    const changing = herd('a', 'b');
    const { out } = bakeCli([changing]);
    edit(changing, 'animations/b.animation.json', '* 20', '* 30');
    bakeCli([changing, '--shard', '1/2'], out);
    expect(idsIn(out)).toEqual(['test:a']);
  });
});

describe('join', () => {
  it('gives the files and the index of one whole run, which a bake then reuses', () => {
    const { status, out } = join(shards.toReversed());
    expect(status).toBe(0);
    expect(visible(out)).toEqual(visible(whole));
    const unread = readJson(out, 'index.json').diagnostics.filter(({ code }) => code === 'unread-input');
    expect(unread.map(({ message }) => message)).toEqual([
      expect.stringMatching(/query.is_sheered.*query.is_sheared/),
    ]);
    expect(bakeAndTell(args, out).result).toMatchObject({ baked: 0, reused: 5 });
  });

  it('needs no hidden files, and can join into one of the shards', () => {
    const folders = copies();
    for (const folder of folders) fs.rmSync(path.join(folder, '.bonebake'), { recursive: true });
    expect(join(folders, folders[0]).status).toBe(0);
    expect(visible(folders[0])).toEqual(visible(whole));
  });

  it('leaves out an entity whose file was damaged on the way', () => {
    const folders = copies();
    fs.appendFileSync(path.join(folders[1], 'test-b.json'), ' ');
    const { status, stderr, out } = join(folders);
    expect([status, idsIn(out)]).toEqual([1, ['test:a', 'test:c', 'test:d', 'test:e']]);
    expect(stderr).toContain('shard-damaged');
  });

  it.each([
    ['Shard 2/3 is missing', () => [shards[0], shards[2]]],
    ['are both shard 1/3', () => [shards[0], ...shards]],
    ['was not baked with --shard', () => [whole]],
    ['has no readable index.json', () => [scratch()]],
    [
      'are not shards of one batch',
      () => [shards[0], shards[1], bakeCli([...args, '--fps', '10', '--shard', '3/3']).out],
    ],
  ])('refuses: %s', (message, folders) => {
    const { status, stderr, out } = join(folders());
    expect([status, fs.readdirSync(out)]).toEqual([2, []]);
    expect(stderr).toContain(message);
  });
});
