import { describe, expect, it } from 'vitest';
import { mobFiles, readJson, runCli, writeFiles, writePack } from '../support/index.js';

const pack = writePack(mobFiles('a'));

function bakeWith(config, ...args) {
  const cwd = writeFiles({ 'bonebake.config.json': config });
  return { ...runCli(['bake', pack, '-o', 'out', ...args], { cwd }), cwd };
}

describe('a fault in the config names its file, line and key', () => {
  const inScenario = (value) => `{ "scenarios": { "go": { "set": {\n"v.x": ${value} } } } }`;

  it.each([
    ['{\n  "fps": "fast"\n}', ':2:3: fps must be a number above 0, not "fast"'],
    ['{\r\n\r\n "closeloops": true }', ':3:2: closeloops is unknown. Did you mean "closeLoops"?'],
    ['{ "__proto__": 1 }', ':1:3: __proto__ is unknown.'],
    ['{ "formats": ["cache",\n"fbx"] }', ':2:1: formats[1] must be one of cache, json'],
    ['{ "overrides": [\n{ "fps": 1 }] }', ':2:1: overrides[0] needs the key "entities"'],
    ['{ "fps": 1\n  "seed": 2 }', ':2:3: the config is not valid JSON: expected'],
    ['', ':1:1: the config is not valid JSON'],
    ['[]', ':1:1: the config must be an object, not a list'],
    ['{ "set": {\n"q.is_baby": "1 +" } }', ':2:1: set["q.is_baby"] is wrong: '],
    ['{ "set": {\n"is_baby": 1 } }', ':2:1: set.is_baby is wrong: '],
    [inScenario('{ "steps": { "1": 1 } }'), ':2:10: scenarios.go.set["v.x"].steps needs a value at time "0"'],
    [
      inScenario('{ "steps": { "0": 1, "soon": 2 } }'),
      ':2:29: scenarios.go.set["v.x"].steps.soon is not a time',
    ],
    [
      inScenario('{ "steps": { "0": 1, "0.0": 2 } }'),
      ':2:29: scenarios.go.set["v.x"].steps["0.0"] repeats an earlier time',
    ],
    [
      inScenario('{ "steps": { "0": 1, "2": "2 +" } }'),
      ':2:29: scenarios.go.set["v.x"].steps["2"] is wrong: ',
    ],
    [inScenario('{ "steps": { "0": "return 1;" } }'), ':2:21: scenarios.go.set["v.x"].steps["0"] has a ";"'],
    [inScenario(`{ "ramp": { "0": "'a'" } }`), ':2:20: scenarios.go.set["v.x"].ramp["0"] is a string'],
  ])('%j', (config, message) => {
    const { status, stderr } = bakeWith(config);
    expect(stderr).toContain(`bonebake.config.json${message}`);
    expect(status).toBe(2);
  });
});

it('refuses two holders for one attachable', () => {
  const { status, stderr } = bakeWith('{}', '--attach', 'hat=a', '--attach', 'hat=b');
  expect([status, stderr]).toEqual([2, expect.stringContaining('this one is on a already')]);
});

describe('the config file', () => {
  it('is skipped with --no-config, and must exist when it is named', () => {
    expect(bakeWith('nonsense', '--no-config').status).toBe(0);
    expect(bakeWith('{}', '--config', 'other.json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('other.json does not exist'),
    });
  });

  it.each(['utf8', 'utf16le'])('may have comments and a byte order mark, in %s', (encoding) => {
    const { cwd } = bakeWith(Buffer.from('\ufeff{ /* why */ "formats": ["json",], }', encoding));
    expect(readJson(cwd, 'out/index.json').entities[0].files).toEqual({ json: 'test-a.json' });
  });

  it('gets warnings, at their lines, for a glob that matches nothing and an input that nothing reads', () => {
    const config =
      '{ "overrides": [{ "entities": ["a",\n"test:b"],\n"set": { "q.is_baby": 1 } },\n{ "entities": ["c"], "set": { "v.y": 1 } }] }';
    const { diagnostics } = JSON.parse(bakeWith(config, '--json').stdout);
    expect(diagnostics.map(({ code, file, line, path }) => [code, file, line, path])).toEqual([
      ['no-match', 'bonebake.config.json', 2, 'overrides[0].entities[1]'],
      ['unread-input', 'bonebake.config.json', 3, 'overrides[0].set["q.is_baby"]'],
      ['no-match', 'bonebake.config.json', 4, 'overrides[1].entities[0]'],
    ]);
  });
});

it('warns of a silenced code that does not exist, and of a glob that misses the only entity', () => {
  const config = { silence: ['molang-dialekt'], overrides: [{ entities: ['zebra'] }] };
  const { diagnostics } = JSON.parse(bakeWith(config, '--json').stdout);
  expect(diagnostics.map(({ code, message }) => `${code}: ${message}`)).toEqual([
    `no-match: --silence "molang-dialekt" is no diagnostic's code. Did you mean "molang-dialect"?`,
    'no-match: "zebra" does not match the 1 entity of the inputs.',
  ]);
});
