import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { bakeAndTell, herd, idsIn } from '../batch/support.js';
import {
  bakeCli,
  CLI,
  EXAMPLE,
  mobFiles,
  readJson,
  ROOT,
  runCli,
  scratch,
  writeFiles,
  writePack,
} from '../support/index.js';

const posed = (...rotation) => ({ animations: { pose: { loop: true, bones: { head: { rotation } } } } });
const pack = herd('fox', 'wolf');

describe('the command', () => {
  it('prints its version, and help for itself and for a command', () => {
    expect(runCli(['--version']).stdout.trim()).toBe(readJson(ROOT, 'package.json').version);
    expect(runCli(['--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/bake .*\n[^]*eval /),
    });
    expect(runCli(['help', 'bake'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--close-loops'),
    });
  });

  it('has every option of bake, join and eval in the manual', () => {
    const manual = fs.readFileSync(path.join(ROOT, 'docs/cli.md'), 'utf8');
    const flags = ['bake', 'join', 'eval'].flatMap((name) =>
      runCli([name, '--help']).stdout.match(/--[a-z-]+/g),
    );
    expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
  });

  it.each([
    [[], 'Usage: bonebake'],
    [['bkae'], 'Did you mean bake?'],
    [['bake', '-o', 'out'], 'Name at least one input'],
    [['bake', pack], 'Name the output folder'],
    [['bake', pack, '-o', pack], 'is also an input'],
    [['bake', pack, '-o', path.join(pack, 'manifest.json')], 'a file has its name'],
    [['bake', pack, '-o', path.join(pack, 'manifest.json', 'out')], 'a file has its name'],
    [['bake', 'nowhere', '-o', 'out'], 'nowhere'],
    [['bake', writePack({}), '-o', 'out'], 'hold no entity'],
    ...[
      ['--froce', 'Did you mean --force?'],
      ['--fps=fast', 'It must be a number'],
      ['--fps=0', '--fps must be a number above 0, not 0'],
      ['--duration=-1', '--duration must be a number, 0 or more'],
      ['--jobs=1.5', '--jobs must be a whole number'],
      [
        '--format=cache,fbx',
        '--format must be one of cache, json, glb, godot, bedrock, godot4, program, not "fbx"',
      ],
      ['--godot-extension=scn', '--godot-extension must be one of tscn, escn'],
      ['--shard=0/2', 'i from 1 to n'],
      ['--shard=3/2', 'i from 1 to n'],
      ['--limit=clipFrame=9', '--limit clipFrame is unknown. Did you mean "clipFrames"?'],
      ['--set==1', 'It must look like query.is_baby=1'],
      ['--set=q.is_baby=1 +', '--set q.is_baby is wrong: '],
      ['--set=__proto__=1', '--set __proto__ is wrong: '],
      ['--entity=test:fix', 'matches none of the 2 entities of the inputs. Did you mean "test:fox"?'],
      ['--format=json,,', 'not ""'],
      ['--attach=test:hat=test:fox', 'there is no attachable "test:hat"'],
      ['--subpack=high', 'there is no subpack "high"'],
    ].map(([flag, message]) => [['bake', pack, '-o', 'out', flag], message]),
  ])('exits with 2 and writes nothing on wrong call %#: $1', (args, message) => {
    const cwd = scratch();
    const { status, stderr } = runCli(args, { cwd });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([status, fs.readdirSync(cwd)]).toEqual([2, []]);
  });
});

describe('selection', () => {
  it('takes globs over entities and clips, and warns of those that match nothing', () => {
    const run = bakeAndTell([
      pack,
      '--format',
      'json',
      '--entity',
      'f*',
      '--entity',
      'cow',
      '--clip',
      'animation/*',
      '--clip',
      'run',
    ]);
    expect(idsIn(run.out)).toEqual(['test:fox']);
    expect(run.json('test:fox').clips.map(({ name }) => name)).toEqual(['animation/nod']);
    expect(run.result.diagnostics.map(({ code, message }) => `${code} ${message}`)).toEqual([
      expect.stringMatching(/^no-match --clip "run" matches no clip/),
      expect.stringMatching(/^no-match --entity "cow" matches none/),
    ]);
    expect(run.status).toBe(0);
  });

  it("keeps quiet about other entities' files, unless one cannot be read", () => {
    const twice = mobFiles('b', { animations: { nod: { loop: true } } })['animations/b.animation.json'];
    const untidy = writePack({ ...mobFiles('a'), ...mobFiles('b'), 'animations/b2.json': twice });
    expect(bakeAndTell([untidy, '--entity', 'b']).codes).toEqual(['duplicate-definition']);
    expect(bakeAndTell([untidy, '--entity', 'a']).codes).toEqual([]);
    writeFiles({ 'animations/cut.json': '{ "animations": {' }, untidy);
    expect(bakeCli([untidy, '--entity', 'a']).status).toBe(1);
  });

  it('leaves out the entities that have no matching clip', () => {
    const mixed = writePack({ ...mobFiles('a'), ...mobFiles('b', posed(1, 0, 0)) });
    expect(idsIn(bakeCli([mixed, '--clip', 'animation/pose']).out)).toEqual(['test:b']);
  });

  it('bakes an attachable on a holder, which may come from a base, and again when the holder changes', () => {
    const hat = mobFiles('hat', posed('c.owning_entity->v.tilt', 0, 0));
    const { 'minecraft:client_entity': description } = hat['entity/hat.entity.json'];
    const hats = writePack({
      ...hat,
      'entity/hat.entity.json': undefined,
      'attachables/hat.json': { format_version: '1.10.0', 'minecraft:attachable': description },
    });
    const holder = (tilt) =>
      mobFiles('fox', {
        description: {
          scripts: { variables: { 'variable.tilt': 'public' }, pre_animation: [`v.tilt = ${tilt};`] },
        },
      });
    const base = writePack(holder(25));
    const args = [
      hats,
      '--base',
      base,
      '--attach',
      'test:hat=test:fox',
      '--format',
      'json',
      '--clip',
      'animation/pose',
    ];
    const tiltIn = (run) => run.json('test:hat').clips[0].poses.at(-1).tracks.head_attached.rotation[0];

    const first = bakeCli(args);
    expect([idsIn(first.out), tiltIn(first)]).toEqual([['test:hat'], 25]);
    writeFiles(holder(35), base);
    expect(tiltIn(bakeCli(args, first.out))).toBe(35);
  });
});

describe('--set', () => {
  const reader = writePack({
    ...mobFiles('a', posed('q.is_sheared', "q.property('a=b') == 'x'", 'v.wag')),
    ...mobFiles('b'),
  });
  const warningsFor = (args, out) =>
    bakeAndTell([reader, ...args], out).result.diagnostics.filter(({ code }) => code === 'unread-input');

  it('splits at the first equals sign outside quotes', () => {
    const run = bakeCli([
      reader,
      '--format',
      'json',
      '--set',
      "q.property('a=b')='x'",
      '--set',
      'v.wag=(2==2)*7',
    ]);
    const idle = run.json('test:a').clips.find(({ name }) => name === 'scenario/idle');
    expect(idle.poses[0].tracks.head.rotation).toEqual([0, 1, 7]);
  });

  it('warns of a name that nothing reads, with the nearest match, also when all is reused', () => {
    const out = scratch();
    const expected = [
      {
        severity: 'warning',
        code: 'unread-input',
        message: expect.stringMatching(/query.is_sheered.*query.is_sheared$/),
      },
    ];
    for (const more of [[], [], ['--entity', '*']])
      expect(warningsFor(['--set', 'q.is_sheered=1', ...more], out)).toEqual(expected);
  });

  it('does not doubt a name on behalf of an entity that failed', () => {
    expect(warningsFor(['--set', 'v.wag=1'], writeFiles({ 'test-a.bbcache': 'in the way' }))).toEqual([]);
  });

  it('takes any spelling, and a bare name for its forms with arguments, but only for selected entities', () => {
    expect(
      warningsFor(['--set', 'Q.Is_Sheared=1', '--set', 'query.property=1', '--set', 'variable.wag=1']),
    ).toEqual([]);
    expect(warningsFor(['--set', "q.property('other')=1"])).toHaveLength(1);
    expect(warningsFor(['--set', 'v.wag=1', '--entity', 'b'])).toHaveLength(1);
  });
});

describe('the report', () => {
  const lacking = (n) =>
    mobFiles(`m${n}`, { description: { render_controllers: [`controller.render.none${n}`] } });
  const noisy = writePack(Object.assign({}, ...Array.from({ length: 40 }, (_, n) => lacking(n))));

  it('groups repeats, says once how to get the base, and keeps all in the index', () => {
    const { status, stdout, stderr, index, out } = bakeCli([noisy]);
    expect(status).toBe(0);
    expect(stderr).toMatch(/warning missing-render-controller \(40 times\)\n.*m0.entity.json:\d+:\d+: /);
    expect(stderr).toContain('and 37 more');
    expect(stderr.match(/warning missing-base/g)).toHaveLength(1);
    expect(stderr.split('\n').length).toBeLessThan(15);
    expect(stdout).toMatch(/: 40 entities with 120 clips \(40 baked, 0 reused\) in [\d.]+ s\n41 warnings\n$/);
    expect(index.diagnostics).toHaveLength(41);
    expect(bakeCli([noisy, '--verbose'], out).stderr).toContain('controller.render.none39');
  });

  it('fails on a warning with --strict, unless it is silenced', () => {
    const strict = bakeCli([noisy, '--strict']);
    expect([strict.status, idsIn(strict.out).length]).toEqual([1, 40]);
    const silent = bakeCli(
      [noisy, '--strict', '--silence', 'missing-render-controller,missing-base'],
      strict.out,
    );
    expect(silent).toMatchObject({ status: 0, stderr: '', index: { diagnostics: [] } });
  });

  it('tells once of a fault in a shared definition, with a caret', () => {
    const shared = {
      description: { animations: { pose: 'animation.a.pose' }, scripts: { animate: ['pose'] } },
    };
    const { stderr, index } = bakeCli([
      writePack({ ...mobFiles('a', posed('1 + * 2', 0, 0)), ...mobFiles('b', shared) }),
    ]);
    expect(index.diagnostics).toHaveLength(1);
    expect(stderr).toContain('\n    1 + * 2\n        ^\n');
  });

  it('keeps control characters of a pack off the terminal', () => {
    const { stderr } = bakeCli([
      writePack(mobFiles('a', { description: { geometry: { default: 'geometry.\u001b[2J\u009b\nfake' } } })),
    ]);
    expect(stderr).toContain('geometry.\\u001b[2J\\u009b fake');
  });

  it('exits with 1 past a limit, names its option, and bakes the rest', () => {
    const long = {
      animations: { long: { animation_length: 100, bones: { head: { rotation: ['q.anim_time', 0, 0] } } } },
    };
    const { status, stderr, out } = bakeCli([
      writePack({ ...mobFiles('a', long), ...mobFiles('b') }),
      '--limit',
      'clipFrames=1000',
    ]);
    expect(stderr).toContain('--limit clipFrames=<n>');
    expect(status).toBe(1);
    expect(idsIn(out)).toContain('test:b');
  });

  it('shows a progress bar on a terminal only', ({ skip }) => {
    const command = `'${process.execPath}' '${CLI}' bake '${EXAMPLE}' -o '${scratch()}'`;
    const inTerminal = spawnSync('script', ['-qec', command, '/dev/null'], {
      encoding: 'utf8',
      env: { ...process.env, TERM: 'xterm' },
    });
    skip(inTerminal.error !== undefined || process.platform !== 'linux', "it needs util-linux's script");
    expect(inTerminal.stdout).toMatch(/0\/\d+ entities/);
    expect(bakeCli([EXAMPLE]).stderr).toBe('');
  });
});
