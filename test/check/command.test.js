import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { excerptOf } from '../../src/cli/text/excerpt.js';
import { bakeCli, EXAMPLE, MANIFEST, mobFiles, readTree, realPack, runCli } from '../support/index.js';
import { scratch, SHARED, writeFiles, writePack } from '../support/index.js';
import { ANIMATIONS, checkFolder, codesOf, turning, withStates } from './support.js';

const run = (args, options) => runCli(['check', ...args], { cwd: scratch(), ...options });
const json = (args, options) => JSON.parse(run([...args, '--json'], options).stdout);

/** What stands above each caret of a report, from there to the end of the line. */
function pointedAt(report) {
  const lines = report.split('\n');
  return lines.flatMap((line, index) =>
    /^ +\| +\^$/.test(line) ? lines[index - 1].slice(line.length - 1) : [],
  );
}

describe('the command', () => {
  const faulty = () => ({
    ...mobFiles('cat', {
      ...turning('q.is_babby + v.nothing'),
      ...withStates({ default: { animations: ['nod', 'gone'] }, lost: {} }),
    }),
    ...mobFiles('dog', {
      ...turning('math.sqrt(-1 - q.life_time)', { zebra: 1 }),
      description: { textures: { default: 'textures/dog' } },
    }),
  });

  it('finds the example clean, with its config and all its exports', () => {
    const config = path.join(EXAMPLE, '..', 'bonebake.config.json');
    const { status, stdout } = run([EXAMPLE, '--config', config, '--strict', '--format', 'cache,glb']);
    expect(stdout).toMatch(/^Checked \d+ files and \d+ entities: nothing to report\n$/);
    expect(status).toBe(0);
  });

  it('reports all that a bake does, on any number of threads, and writes nothing', () => {
    const pack = writePack({ ...faulty(), 'animations/broken.json': '{ "a": }' });
    const args = [pack, '--set', 'q.is_angry=1', '--format', 'glb'];
    const baked = bakeCli(args).index.diagnostics;
    expect(codesOf(baked)).toEqual(
      expect.arrayContaining(['invalid-json', 'not-finite', 'missing-texture', 'unread-input']),
    );

    const cwd = writeFiles({ 'bonebake.config.json': { out: 'out' } });
    const before = [readTree(pack), readTree(cwd)];
    const result = json([...args, '--jobs', '1'], { cwd });
    for (const { message, ...rest } of baked)
      expect(result.diagnostics).toContainEqual(
        expect.objectContaining({ ...rest, message: expect.stringContaining(message) }),
      );
    expect(result).toMatchObject({ ok: false, entities: 2, files: 7 });
    expect(json([...args, '--jobs', '2'], { cwd })).toEqual(result);
    expect([readTree(pack), readTree(cwd)]).toEqual(before);
  });

  it('fails on a warning only with --strict, and not on a code that the flag or the config silences', () => {
    const pack = writePack(mobFiles('mob', turning('q.is_babby', { zebra: 1 })));
    const cwd = writeFiles({ 'bonebake.config.json': { silence: ['unknown-key'], strict: true } });
    expect(run([pack]).status).toBe(0);
    expect(run([pack, '--strict', '--silence', 'unknown-query']).status).toBe(1);
    expect(json([pack], { cwd })).toMatchObject({ ok: false, diagnostics: [{ code: 'unknown-query' }] });
    expect(run([pack, '--silence', 'unknown-query'], { cwd }).status).toBe(0);
  });

  it('keeps to the selected entities and what they use', () => {
    const pack = writePack(faulty());
    expect(codesOf(json([pack, '--entity', 'dog']).diagnostics).sort()).toEqual([
      'not-finite',
      'unknown-key',
    ]);
    expect(codesOf(json([pack, '--clip', 'controller/*']).diagnostics)).toContain('unknown-key');
  });

  it('checks a pack that holds animations alone', () => {
    const pack = writePack({ [ANIMATIONS]: mobFiles('mob', turning('1 +'))[ANIMATIONS] });
    expect(codesOf(json([pack]).diagnostics)).toEqual(['molang-syntax']);
  });

  it.each([
    [() => [], 'at least one input'],
    [() => [writePack({})], 'no entity, model, animation or controller'],
    [() => [writePack(mobFiles('mob')), '--entity', 'mop'], 'Did you mean "mob"?'],
    [() => [writePack(mobFiles('mob')), '--clip', 'nothing'], 'matches no clip'],
  ])('refuses a wrong call (%#)', (args, words) => {
    expect(run(args())).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
  });
});

describe('the report', () => {
  it('shows lines from an archive, a broken file, a manifest, UTF-16 and the config', () => {
    const files = mobFiles('mob', turning('1 + q.is_babby'));
    const entries = Object.fromEntries(
      Object.entries(files).map(([name, each]) => [name, strToU8(JSON.stringify(each))]),
    );
    entries[ANIMATIONS] = Buffer.from(
      `\ufeff${JSON.stringify(files[ANIMATIONS], null, '\t').replaceAll('\n', '\r\n')}`,
      'utf16le',
    );
    entries['animations/broken.json'] = strToU8('{\n  "a": oops }');
    entries['manifest.json'] = strToU8(JSON.stringify(MANIFEST).replace(/}$/, '\n whoops }'));
    const cwd = writeFiles({
      'a.mcpack': zipSync(entries),
      'bonebake.config.json': '{ "set": { "q.is_angry": 1 } }',
    });
    const starts = pointedAt(run(['a.mcpack'], { cwd }).stdout).map((rest) => /[\w.]+/.exec(rest)[0]);
    expect(starts.sort()).toEqual(['oops', 'q.is_angry', 'q.is_babby', 'whoops']);
  });

  it('keeps text from a pack as text', () => {
    const name = '\u001b[2J\u009b\u202e\nChecked';
    const { stdout } = run([writePack(mobFiles('mob', turning(0, { [name]: 1 })))]);
    expect(stdout).not.toMatch(/[^\n -~]/);
    expect(stdout.match(/^Checked/gm)).toHaveLength(1);
  });

  it('folds repeats without losing the rare fault, and unfolds them with --verbose', () => {
    const mobs = Array.from({ length: 50 }, (_, index) =>
      mobFiles(
        `m${index}`,
        turning(index === 49 ? '(1' : '1)', { sound_effects: { 0: { effect: `cry${index}` } } }),
      ),
    );
    const pack = writePack(Object.assign({}, ...mobs));
    const { stdout } = run([pack]);
    expect(pointedAt(stdout)).toEqual([')",', '(1",', '"cry0"']);
    expect(stdout).toContain('molang-syntax (50 times in 50 files)');
    expect(stdout).toContain('and 49 more like it: "cry1", "cry10", "cry11", ...');
    expect(stdout).toMatch(/and 48 more like it: m1\.animation\.json:\d+, .*\.\.\./);
    expect(pointedAt(run([pack, '--verbose']).stdout)).toHaveLength(100);
  });
});

describe('an excerpt', () => {
  const around = (before, after, cells = 40) => excerptOf(before + after, before.length + 1, cells);

  it.each([
    ['an indent and a tab', '\t\t"a":\t', 6],
    ['wide characters', '"狐の尾": ', 10],
    ['a combining mark', '"e\u0301": ', 5],
    ['an emoji of several code points', '"👨‍👩‍👧": ', 6],
    ['a control character', '"\u001b": ', 10],
  ])('counts the cells of %s', (_, before, cells) => {
    expect(around(before, 'X')).toEqual({ text: expect.stringMatching(/^[^\t]*X$/), caret: cells });
  });

  it('is a window on a long line, and uses the room that one side leaves', () => {
    const [a, b] = ['a', 'b'].map((letter) => letter.repeat(100_000));
    expect(around(a, `X${b}`, 20)).toEqual({ text: '...aaaaaaaXbbbbbb...', caret: 10 });
    expect(around('a', `X${b}`, 20)).toEqual({ text: 'aXbbbbbbbbbbbbbbb...', caret: 1 });
    expect(around(a, 'X', 20)).toEqual({ text: '...aaaaaaaaaaaaaaaaX', caret: 19 });
    expect(around('狐'.repeat(50), `X${b}`, 20)).toEqual({ text: '...狐狐狐Xbbbbbbb...', caret: 9 });
  });
});

describe.skipIf(!SHARED)('the vanilla pack (needs the real packs)', () => {
  it('gets its real slips reported, and nothing else', async () => {
    const found = await checkFolder(realPack('vanilla'));
    const tally = {};
    for (const { code } of found) tally[code] = (tally[code] ?? 0) + 1;
    expect(tally).toEqual({
      'missing-animation': 14,
      'missing-bone': 1,
      'missing-geometry': 2,
      'missing-render-controller': 1,
      'undeclared-animation': 2,
      'undeclared-effect': 1,
      'duplicate-definition': 1,
      'unreachable-state': 1,
      'bone-cycle': 1,
    });
  });
});
