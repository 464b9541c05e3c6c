import { describe, expect, it } from 'vitest';
import { play, rigFiles, turning } from './rig.js';

/** What the file holds from the diagnostic's line and column on. */
function pointedAt(spec, { file, line, column }) {
  const [, contents] = Object.entries({ ...rigFiles(spec), ...spec.files }).find(([name]) =>
    file.replaceAll('\\', '/').endsWith(name),
  );
  const text = typeof contents === 'string' ? contents : JSON.stringify(contents, null, 2);
  return text.split(/\r?\n/)[line - 1].slice(column - 1);
}

function expectFault(spec, { path, expression, at, code = 'molang-syntax' }) {
  const faults = play(spec).diagnostics.filter((one) => one.code === code);
  expect(faults).toMatchObject([{ expression, expressionColumn: expression.indexOf(at) + 1 }]);
  expect(faults[0].path.slice(-path.length)).toBe(path);
  expect(pointedAt(spec, faults[0]).slice(0, at.length)).toBe(at);
}

const BAD = '1 + # 2';
const animation = (more) => ({ animations: { a: turning(1, more) } });
const state = (parts) => ({ ...animation(), controllers: { c: { states: { default: parts } } } });

describe("a diagnostic's place", () => {
  it.each([
    ['animations["animation.rig.a"].bones.head.rotation[0]', { animations: { a: turning(BAD) } }],
    ['head.scale', animation({ bones: { head: { scale: BAD } } })],
    [
      'head.position["0.5"].post[2]',
      animation({ bones: { head: { position: { 0.5: { pre: 0, post: [0, 0, BAD] } } } } }),
    ],
    ['head.rotation[1].y', animation({ bones: { head: { rotation: [{ x: 1 }, { y: BAD }] } } })],
    ...['anim_time_update', 'blend_weight', 'start_delay', 'loop_delay'].map((key) => [
      key,
      animation({ [key]: BAD }),
    ]),
    ['timeline["0.5"][1]', animation({ timeline: { 0.5: ['v.x = 1;', BAD] } })],
    ['default.transitions[0].default', state({ transitions: [{ default: BAD }] })],
    ['default.animations[0].a', state({ animations: [{ a: BAD }] })],
    ['default.on_exit[0]', state({ on_exit: [BAD] })],
    ['default.variables.x.input', state({ variables: { x: { input: BAD } } })],
    ['scripts.animate[0].a', { ...animation(), scripts: { animate: [{ a: BAD }] } }],
    ['scripts.initialize[1]', { scripts: { initialize: ['v.x = 1;', BAD] } }],
    ['scripts.scale', { scripts: { scale: BAD } }],
    ['part_visibility[0].head', { render: { part_visibility: [{ head: BAD }] } }],
    [
      '["array.skins"][1]',
      { render: { arrays: { textures: { 'array.skins': ['0', BAD] } }, textures: ['array.skins[0]'] } },
    ],
  ])('points into %s', (path, spec) => expectFault(spec, { path, expression: BAD, at: '#' }));

  it.each([
    ['molang-syntax', 'v.y = 2 # 3;', '#'],
    ['molang-dialect', 'v.y = 2 % 3;', '%'],
    ['unknown-query', 'v.y = q.is_bored;', 'q.is_bored'],
    ['unset-variable', 'v.y = v.ghost;', 'v.ghost'],
    ['unset-variable', 'v.ghost;', 'v.ghost'],
  ])('is the right line of a block spread over several, for %s', (code, expression, at) => {
    const scripts = { pre_animation: ['v.x = 1;', 'v.x ? {', 'v.z = 1;', expression, '};'] };
    expectFault({ scripts }, { code, path: 'pre_animation[3]', expression, at });
  });

  it('counts escapes and wide characters as the file spells them', () => {
    const expression = "\t'é\\' == 'é' # 1";
    const file = `{ "format_version": "1.8.0",\r\n"animations": { "animation.rig.a": { "loop": true, "blend_weight": "\\t'\\u00e9\\\\' == 'é' # 1" } } }`;
    expectFault(
      { ...animation(), files: { 'animations/rig.animation.json': file } },
      { path: 'blend_weight', expression, at: '#' },
    );
  });

  it('is each place that holds the same bad text, once however often it is played', () => {
    const spec = { animations: { a: turning(BAD), b: turning(BAD) }, scripts: { animate: ['a', 'a', 'b'] } };
    expect(play(spec, { clip: '**' }).diagnostics.map(({ path }) => path.match(/rig\.(\w)/)[1])).toEqual([
      'a',
      'b',
    ]);
  });

  it('costs a script only its bad line', () => {
    const scripts = { pre_animation: ['v.x = 1;', 'v.x = (2;', 'v.x = v.x + 4;'] };
    const { turns, codes } = play({ animations: { a: turning('v.x') }, scripts });
    expect([turns([0]), codes]).toEqual([[5], ['molang-syntax']]);
  });
});
