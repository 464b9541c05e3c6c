import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { bakeCli, CLI, mobFiles, scratch, startCli, writeFiles } from '../support/index.js';
import { bakeAndTell, digestTree, herd, idsIn, namedFiles, withPreload } from './support.js';

function copyOf(folder) {
  const copy = scratch();
  fs.cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Each file that the index names is one that some whole run writes. */
function expectWhole(out, ...trees) {
  for (const [name, digest] of namedFiles(out)) {
    expect(
      trees.some((tree) => tree[name] === digest),
      `${name} is whole`,
    ).toBe(true);
  }
}

/** Kills the process at its nth change to the disk. A write is first half done. */
const killedAt = (step) =>
  withPreload(({ before }, left) => {
    before(['writeFileSync', 'renameSync', 'rmSync'], (name, [file, contents], real) => {
      if (--left > 0) return;
      if (name === 'writeFileSync') real(file, contents.slice(0, contents.length >> 1));
      process.kill(process.pid, 'SIGKILL');
    });
  }, step);

/** Says "paused" before its second file is placed, and then stays busy until `gate` exists. */
const pausedUntil = (gate) =>
  withPreload(({ before, fs, sleep }, file) => {
    let placed = 0;
    before(['renameSync'], () => {
      if (++placed !== 2) return;
      fs.writeSync(2, 'paused\n');
      while (!fs.existsSync(file)) sleep(10);
    });
  }, gate);

describe('a kill', () => {
  it('at each step of a run leaves whole files, and the next run leaves no trace of it', () => {
    // The killed run replaces a, removes b and adds c. The next one has no use for c.
    const [earlier, killed, next] = [
      [herd('a', 'b')],
      [herd('a', 'c'), '--fps', '20'],
      [herd('a'), '--fps', '10'],
    ];
    const start = bakeCli(earlier).out;
    const trees = [digestTree(start), digestTree(bakeCli(killed).out)];
    const expected = digestTree(bakeCli(next).out);

    let step = 1;
    for (; ; step++) {
      const out = copyOf(start);
      if (bakeCli(killed, out, killedAt(step)).status === 0) break;
      expect(idsIn(out)).toHaveLength(2);
      expectWhole(out, ...trees);
      expect(bakeCli(next, out).status, `after step ${step}`).toBe(0);
      expect(digestTree(out), `after step ${step}`).toEqual(expected);
    }
    expect(step).toBeGreaterThan(10);
  });

  it('from outside, with workers writing and the process not yet reaped, holds up nobody', async () => {
    const args = [herd(...'abcdefgh'), '--jobs', '3', '--format', 'cache,json'];
    const out = scratch();
    const run = startCli(['bake', ...args, '-o', out], pausedUntil(path.join(scratch(), 'never')));
    await run.until(/paused/);
    run.child.kill('SIGKILL');

    expect(bakeCli(args, out).status).toBe(0);
    expect(digestTree(out)).toEqual(digestTree(bakeCli(args).out));
    expect((await run.ended).signal).toBe('SIGKILL');
  });
});

describe('Ctrl-C', () => {
  it('stops a run that is busy and would never end, and keeps the earlier index', async () => {
    const pack = herd('a', 'b', 'c');
    const { out } = bakeCli([pack]);
    const [before, after] = [digestTree(out), digestTree(bakeCli([pack, '--fps', '10']).out)];

    const run = startCli(
      ['bake', pack, '--fps', '10', '-o', out],
      pausedUntil(path.join(scratch(), 'never')),
    );
    await run.until(/paused/);
    run.child.kill('SIGINT');
    expect((await run.ended).signal).toBe('SIGINT');
    expect(digestTree(out)['index.json']).toEqual(before['index.json']);
    expectWhole(out, before, after);

    bakeCli([pack, '--fps', '10'], out);
    expect(digestTree(out)).toEqual(after);
  });
});

describe('two runs into one folder', () => {
  it('take turns', async () => {
    const [pack, out, gate] = [herd('a', 'b', 'c'), scratch(), path.join(scratch(), 'gate')];
    const first = startCli(['bake', pack, '-o', out], pausedUntil(gate));
    await first.until(/paused/);
    const second = startCli(['bake', pack, '-o', out, '--fps', '10']);
    await second.until(/Waiting for another run/);
    fs.writeFileSync(gate, '');

    expect([(await first.ended).status, (await second.ended).status]).toEqual([0, 0]);
    expect(digestTree(out)).toEqual(digestTree(bakeCli([pack, '--fps', '10']).out));
  });

  it('leave the whole output of one of them when several start together', async () => {
    const [pack, out] = [herd('a', 'b', 'c'), scratch()];
    const variants = ['10', '20', '24', '60'].map((fps) => [pack, '--fps', fps]);
    const ends = await Promise.all(variants.map((args) => startCli(['bake', ...args, '-o', out]).ended));
    expect(ends.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    expect(variants.map((args) => digestTree(bakeCli(args).out))).toContainEqual(digestTree(out));
  });

  it("wait for another machine's run until its heartbeat is old", async () => {
    const out = writeFiles({ '.bonebake/lock-0123456789ab-1-0-elsewhere': '' });
    const run = startCli(['bake', herd('a'), '-o', out]);
    await run.until(/Waiting for another run/);
    fs.utimesSync(path.join(out, '.bonebake/lock-0123456789ab-1-0-elsewhere'), new Date(0), new Date(0));
    expect((await run.ended).status).toBe(0);
    expect(fs.readdirSync(path.join(out, '.bonebake'))).toEqual(['ledger']);
  });
});

describe('a full disk', () => {
  const pack = herd('a', 'b');
  writeFiles(mobFiles('still', { animations: {} }), pack);
  const small = [pack, '--format', 'json'];
  const large = [
    ...small,
    '--config',
    path.join(
      writeFiles({ 'c.json': { overrides: [{ entities: ['a'], duration: 600 }], fps: 20 } }),
      'c.json',
    ),
  ];

  function expectOnlyTheLargeOneToFail({ status, stderr }, out, before, cause) {
    expect(status).toBe(1);
    expect(stderr).toMatch(new RegExp(`test-a.json could not be written: ${cause}`));
    expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
    expect(idsIn(out)).toEqual(['test:a', 'test:b', 'test:still']);
    const after = digestTree(out);
    expect(Object.keys(after)).toEqual(Object.keys(before));
    expect(after['test-a.json']).toEqual(before['test-a.json']);
    expect(after['test-b.json']).not.toEqual(before['test-b.json']);
  }

  it.skipIf(process.platform === 'win32')(
    'as a limit on file size fails one entity and keeps its earlier output',
    () => {
      const { out } = bakeCli(small);
      const before = digestTree(out);
      const limited = spawnSync(
        'sh',
        ['-c', 'ulimit -f 128; exec "$@"', 'sh', process.execPath, CLI, 'bake', ...large, '-o', out],
        { encoding: 'utf8' },
      );
      expectOnlyTheLargeOneToFail(limited, out, before, 'EFBIG');

      expect(bakeAndTell(large, out).result).toMatchObject({ ok: true, baked: 1, reused: 2 });
      expect(digestTree(out)).toEqual(digestTree(bakeCli(large).out));
    },
  );

  it('as a small tmpfs does the same, and keeps the index when not a byte is left', ({ skip }) => {
    const disk = scratch();
    const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=128k', 'tmpfs', disk]).status === 0;
    skip(!mounted, 'mounting a tmpfs is not allowed here');
    try {
      const { out } = bakeCli(small, path.join(disk, 'out'));
      const before = digestTree(out);
      expectOnlyTheLargeOneToFail(bakeCli(large, out), out, before, 'the disk is full');

      const full = digestTree(out);
      expect(() => fs.writeFileSync(path.join(disk, 'filler'), Buffer.alloc(1 << 20))).toThrow('ENOSPC');
      expect(bakeCli(small, out)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('index.json could not be written: the disk is full'),
      });
      expect(digestTree(out)).toEqual(full);

      fs.rmSync(path.join(disk, 'filler'));
      expect(bakeCli(small, out).status).toBe(0);
      expect(digestTree(out)).toEqual(before);
    } finally {
      spawnSync('umount', [disk]);
    }
  });
});

describe('a dead worker', () => {
  const args = [herd('a', 'b', 'c', 'd'), '--jobs', '2'];

  /** The calling thread waits at its first entity until a worker has died, so a worker surely has work. */
  const dying = (times) =>
    withPreload(
      ({ before, fs, isMainThread, sleep }, tally, most) => {
        const deaths = () => fs.statSync(tally).size;
        before(['renameSync'], () => {
          while (isMainThread && deaths() === 0) sleep(10);
          if (isMainThread || deaths() >= most) return;
          fs.appendFileSync(tally, 'x');
          process.exit(1);
        });
      },
      path.join(writeFiles({ deaths: '' }), 'deaths'),
      times,
    );

  it('costs nothing: its entity is baked by another', () => {
    const { status, out } = bakeCli(args, undefined, dying(1));
    expect(status).toBe(0);
    expect(digestTree(out)).toEqual(digestTree(bakeCli(args).out));
  });

  it('fails only the entity that kills a second one too', () => {
    const run = bakeAndTell(args, undefined, dying(2));
    expect(run).toMatchObject({ status: 1, codes: ['worker-died'], result: { baked: 3, failed: 1 } });
    expect(bakeAndTell(args, run.out).result).toMatchObject({ ok: true, baked: 1, reused: 3 });
    expect(digestTree(run.out)).toEqual(digestTree(bakeCli(args).out));
  });

  it('that never gets to start leaves the work to the calling thread', () => {
    const stillborn = withPreload(({ isMainThread, before, sleep }) => {
      if (!isMainThread) throw new Error('no workers here');
      before(['renameSync'], () => sleep(100));
    });
    expect(bakeAndTell(args, undefined, stillborn)).toMatchObject({ status: 0, result: { baked: 4 } });
  });
});

describe('a worker', () => {
  it('never loads an ES module with require, during which its end would abort the process', () => {
    const log = path.join(writeFiles({ log: '' }), 'log');
    const spy = withPreload(({ before, fs, isMainThread, require, sleep }, file) => {
      before(['renameSync'], () => {
        while (isMainThread && fs.statSync(file).size === 0) sleep(10);
        if (isMainThread) return;
        const { isModuleNamespaceObject } = require('node:util').types;
        const required = Object.values(require.cache);
        const modules = required.filter(({ exports }) => isModuleNamespaceObject(exports));
        fs.appendFileSync(file, `${JSON.stringify(modules.map(({ id }) => id))}\n`);
      });
    }, log);
    const formats = ['--format', 'cache,json,glb,godot,bedrock'];
    expect(bakeCli([herd('a', 'b'), '--jobs', '2', ...formats], undefined, spy).status).toBe(0);
    expect(new Set(fs.readFileSync(log, 'utf8').trim().split('\n'))).toEqual(new Set(['[]']));
  });
});

describe('an unexpected exception', () => {
  it('is an error of that entity alone, without a stack trace', () => {
    const faulty = withPreload(({ before }) =>
      before(['lstatSync'], (_, [file]) => {
        if (String(file).endsWith('test-b.bbcache')) throw new TypeError('a planted bug');
      }),
    );
    const { status, stderr, out } = bakeCli([herd('a', 'b', 'c')], undefined, faulty);
    expect(status).toBe(1);
    expect(stderr).toMatch(/internal-error\n.*test:b was left out.*a planted bug/);
    expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
    expect(idsIn(out)).toEqual(['test:a', 'test:c']);
  });
});
