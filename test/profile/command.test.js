import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { EXAMPLE, readJson, runCli, scratch, writeFiles, writePack } from '../support/index.js';
import { looping, packOf, profileOf, turning, withScripts } from './support.js';

const WAVE = 'math.sin(q.anim_time * 360)';
const profile = (...args) => runCli(['profile', ...args, '--no-config']);
/** 4 and 8 operations a frame. */
const twoMobs = () => packOf({ light: turning(WAVE), heavy: turning(`${WAVE} + ${WAVE}`) });

describe('the terminal report', () => {
  test('ranks with bars, breaks the heaviest down, and says what the figures are not', () => {
    const { status, stdout } = profile(twoMobs(), '--details', '1');
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /test:heavy +8 +█{12}░{2} +7 +1 +8 +2 +2 +\d+ +scenario\/idle\n +test:light +4 +█{5}░{2} /,
    );
    expect(stdout).toMatch(/8 +100% .*animation move +\S*heavy\.animation\.json:4\n.*bone head +line 7\n/);
    expect(stdout).toMatch(/heavy\.animation\.json:9 {2}move > head > rotation\.x/);
    expect(stdout).not.toContain('light.animation.json');
    expect(stdout.replaceAll('\n', ' ')).toContain("is the game's frame time");
  });

  test('lets no text of a pack control the terminal', () => {
    const evil = '\u001b[2J\u202e';
    const mob = looping({ [`tail${evil}`]: { rotation: [`q.is_name_any('${evil}') + 1`, 0, 0] } });
    const earlier = path.join(
      writeFiles({ 'a.json': { entities: [{ id: `gone${evil}`, opsPerFrame: 1 }] } }),
      'a.json',
    );
    const pack = packOf({ m: { ...mob, id: `test:m${evil}` } });
    const { stdout, stderr } = profile(
      pack,
      '--verbose',
      '--details',
      '1',
      '--budget',
      '0',
      '--compare',
      earlier,
    );
    expect(stdout).toContain('tail\\u001b[2J\\u202e');
    for (const character of ['\u001b', '\u202e']) expect(stdout + stderr).not.toContain(character);
  });
});

describe('--budget', () => {
  test('passes at the budget, and fails past it, naming who is over', () => {
    const pack = twoMobs();
    expect(profile(pack, '--budget', '8')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Passed.*\n$/),
    });
    const { status, stdout } = profile(pack, '--budget', '7.5');
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /Failed: 1 entity went over the budget of 7.5 .*\n +test:heavy +8 +0.5 over +scenario\/idle\n$/,
    );
  });

  test('with --json keeps the report whole, and tells the log why it failed', () => {
    const { status, stdout, stderr } = profile(twoMobs(), '--budget', '4', '--json');
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, budget: { ops: 4, over: [{ id: 'test:heavy' }] } });
    expect(stderr).toContain('test:heavy');
  });
});

describe('--compare', () => {
  const scripted = (...lines) => withScripts({ pre_animation: lines });
  const steady = ['v.a = q.life_time * 2 + 1;', 'v.b = 1;'];
  const save = (pack) => path.join(writeFiles({ 'a.json': profile(pack, '--json').stdout }), 'a.json');
  const before = () =>
    save(packOf({ grows: scripted(...steady), shrinks: turning(WAVE), same: {}, old: {} }));
  const after = () =>
    packOf({
      grows: scripted('v.c = q.life_time + 1;', ...steady),
      shrinks: turning(1),
      same: {},
      fresh: {},
    });

  test('finds the line that was added, and not those that it pushed down', () => {
    const [earlier, pack] = [before(), after()];
    expect(profileOf(pack, '--compare', earlier).comparison).toMatchObject({
      grown: [
        {
          id: 'test:grows',
          before: 6,
          after: 9,
          expressions: [{ source: 'v.c = q.life_time + 1;', before: 0, after: 3 }],
        },
      ],
      shrunk: [{ id: 'test:shrinks', before: 4, after: 1 }],
      added: [{ id: 'test:fresh' }],
      removed: [{ id: 'test:old' }],
      unchanged: 1,
    });
    const { status, stdout } = profile(pack, '--compare', earlier);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /1 grew, 1 shrank, 1 new, 1 gone, 1 the same\n +\+3 +test:grows +6 -> 9 +\+50%\n +\+3 +v\.c = /,
    );
    expect(profileOf(pack, '--compare', earlier, '--entity', 'same').comparison.removed).toEqual([]);
  });

  test('fails only past --max-growth', () => {
    const args = [after(), '--compare', before(), '--max-growth'];
    expect(profile(...args, '50').status).toBe(0);
    expect(profile(...args, '49')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/grew by more than 49%.\n +test:grows/),
    });
  });

  test('reads a report that PowerShell saved', () => {
    const pack = twoMobs();
    const file = save(pack);
    fs.writeFileSync(file, `\ufeff${fs.readFileSync(file, 'utf8')}`, 'utf16le');
    expect(profileOf(pack, '--compare', file).comparison.unchanged).toBe(2);
  });

  test.each([
    [undefined, /no such file/],
    ['{ "entities": [', /not JSON/],
    ['null', /no list of "entities"/],
    ['{ "entities": [{ "id": "a", "files": {} }] }', /entities\[0\] lacks/],
  ])('refuses %s', (text, cause) => {
    const file = path.join(writeFiles({ 'a.json': text }), 'a.json');
    expect(profile(twoMobs(), '--compare', file)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(cause),
    });
  });
});

test("the speedscope file fits speedscope's schema, and weighs what the report does", () => {
  const file = path.join(scratch(), 'new', 'a.speedscope.json');
  const { entities } = profileOf(EXAMPLE, '--speedscope', file);
  const schema = createRequire(import.meta.url)('speedscope/dist/release/file-format-schema.json');
  const validate = new Ajv({ strict: false }).compile(schema);
  const { shared, profiles } = readJson(file);
  expect([validate(readJson(file)), validate.errors]).toEqual([true, null]);

  ['worst', 'resting'].forEach((state, at) => {
    const { samples, weights } = profiles[at];
    for (const entity of entities) {
      const own = weights.filter((_, sample) => shared.frames[samples[sample][0]].name === entity.id);
      expect(own.reduce((sum, weight) => sum + weight, 0)).toBeCloseTo(entity[state].opsPerFrame, 1);
    }
  });
});

describe('faults', () => {
  test('an endless loop fails the run, and the others are still ranked', () => {
    const pack = packOf({ stuck: withScripts({ pre_animation: ['loop(1e9, { v.a = 1; });'] }), fine: {} });
    const { status, stdout, stderr } = profile(pack, '--limit', 'frameSteps=1000');
    expect([status, stdout, stderr]).toEqual([
      1,
      expect.stringContaining('test:fine'),
      expect.stringContaining('frameSteps'),
    ]);
  });

  test('a loop that bakes within the limit can be counted', () => {
    const pack = packOf({
      m: withScripts({ pre_animation: [`loop(100, { v.a = ${Array(200).fill(1).join('+')}; });`] }),
    });
    const limit = ['--limit', 'frameSteps=1500'];
    expect(profileOf(pack, ...limit).entities[0].expressions[0].opsPerFrame).toBe(1 + 100 * 200);
  });

  test('a warning is only mentioned, unless --strict fails the run for it', () => {
    const pack = packOf({ m: turning('1 +') });
    expect(profile(pack)).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('1 warning'),
    });
    expect(profile(pack, '--strict')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('molang-syntax'),
    });
  });

  test('a file that cannot be written loses nothing else', () => {
    const { status, stdout, stderr } = profile(twoMobs(), '--html', scratch());
    expect([status, stdout, stderr]).toEqual([
      1,
      expect.stringContaining('test:heavy'),
      expect.stringContaining('write-failed'),
    ]);
  });

  test.each([
    [['--budget', '-1'], /0 or more/],
    [['--top', '1.5'], /whole number/],
    [['--max-growth', '5'], /needs --compare/],
    [['--entity', 'heavvy'], /Did you mean/i],
    [['--clip', 'nothing'], /matches no clip/],
  ])('%j is a wrong call', (args, cause) => {
    expect(profile(twoMobs(), ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
  });

  test('so is a pack with no entity', () => {
    expect(profile(writePack({}))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('nothing to profile'),
    });
  });
});

describe('the threads', () => {
  test('change nothing in the report but the times', () => {
    const pack = twoMobs();
    const report = (jobs) => profile(pack, '--json', '--jobs', jobs).stdout.replace(/"bakeMs":[\d.]+/g, '');
    expect(report('2')).toBe(report('1'));
    expect(report('2')).toContain('"breakdown"');
  });
});

test('the heaviest entities are broken down, whichever thread met them and in whatever order', () => {
  const terms = { a: 2, b: 5, c: 1, d: 5, e: 4, f: 3 };
  const mobs = Object.entries(terms).map(([name, count]) => [
    name,
    turning(
      Array(count)
        .fill('q.life_time')
        .join('+')
        .padEnd(60 - count * 3),
    ),
  ]);
  const pack = packOf(Object.fromEntries(mobs));
  for (const jobs of ['1', '2']) {
    const { stdout } = profile(pack, '--jobs', jobs);
    expect(stdout.match(/^test:\w(?=: )/gm)).toEqual(['test:b', 'test:d', 'test:e']);
  }
});
