import { describe, expect, test } from 'vitest';
import { childPlace, locate, locateExpression } from '../../src/pack/place.js';
import { mobFiles, writePack } from '../support/index.js';
import { manifest, open, openMob, plain } from './helpers.js';

const ANIMATIONS = 'animations/mob.animation.json';
const FILES = {
  'manifest.json': manifest(),
  ...mobFiles('mob', {
    animations: { a: { loop: true, bones: { 'tête€': { rotation: [0.5, "q.x == '//,]'", 10] } } } },
  }),
};
const saved = (save) =>
  open(
    writePack(
      Object.fromEntries(
        Object.entries(FILES).map(([name, json]) => [name, save(JSON.stringify(json, null, 2))]),
      ),
    ),
  );
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);
const withAnimations = (text) => openMob({}, { [ANIMATIONS]: text });

describe('files as people save them', () => {
  test.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16 LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['unmarked UTF-16 LE', (text) => Buffer.from(text, 'utf16le')],
    ['unmarked UTF-16 BE', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['UTF-32 LE', (text) => utf32(`\ufeff${text}`)],
    ['UTF-32 BE', (text) => utf32(`\ufeff${text}`).swap32()],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR with comments', (text) => text.replaceAll('\n', ' // note\r')],
    ['line comments', (text) => `// "top\n${text.replaceAll('\n', ' // it\'s "}\n')} // end`],
    ['block comments', (text) => text.replaceAll('\n', '/* ] \n " **/')],
    ['trailing commas', (text) => text.replace(/\n *[\]}]/g, ', /* last */$&')],
    ['loose numbers', (text) => text.replace('0.5', '+.5').replace(/ 10\n/, ' 010.\n')],
    [
      'escaped keys',
      (text) =>
        text.replace('"identifier"', '"\\u0069dentifier"').replace('"animations"', '"\\u0061nimations"'),
    ],
    ['duplicate keys', (text) => text.replace('"loop"', '"loop": false, "loop"')],
  ])('%s changes nothing', (_, save) => {
    const { entity, codes } = saved(save);
    expect(codes).toEqual([]);
    expect(plain(entity)).toEqual(plain(saved((text) => text).entity));
  });

  test('Windows-1252 is read, with a warning', () => {
    const { entity, diagnostics } = saved((text) => Buffer.from(text.replace('€', '\x80'), 'latin1'));
    expect(entity.playables.get('a').definition.bones[0].name).toBe('tête€');
    expect(diagnostics).toMatchObject([{ code: 'unknown-encoding', severity: 'warning', line: 7 }]);
  });

  test('one stray byte does not spoil the rest of a UTF-8 file', () => {
    const { entity, codes } = saved((text) => Buffer.concat([Buffer.from(`${text}\n//`), Buffer.of(0xe9)]));
    expect(entity.playables.get('a').definition.bones[0].name).toBe('tête€');
    expect(new Set(codes)).toEqual(new Set(['unknown-encoding']));
  });

  test.each(['\n', '\r\n', '\r'])('a raw %j in a string is a line break', (end) => {
    const { entity } = withAnimations(
      `{"animations":{"animation.mob.nod":{"blend_weight":"1 +${end}\tq.x"}}}`,
    );
    const { blendWeight } = entity.playables.get('nod').definition;
    expect(blendWeight.text).toBe('1 +\n\tq.x');
    expect(locateExpression(blendWeight, 5)).toMatchObject({ line: 2, column: 2 });
  });

  test.each(['', ' \n', '\ufeff', '// nothing yet'])('the empty file %j is a warning', (text) => {
    expect(openMob({}, { 'entity/new.json': text }).diagnostics).toMatchObject([
      { code: 'empty-file', severity: 'warning' },
    ]);
  });

  test('text after the document is ignored, with a warning', () => {
    const { entity, diagnostics } = withAnimations('{"animations":{"animation.mob.nod":{}}}\n}');
    expect(entity.playables.size).toBe(1);
    expect(diagnostics).toMatchObject([{ code: 'trailing-text', line: 2, column: 1 }]);
  });
});

describe('a broken file', () => {
  test.each([
    ['{\n "a": 1\n "b": 2}', 3, 2, `expected "," or "}" but found '"'`],
    ['{"a": [1, 2', 1, 12, 'the end of the file'],
    ['{"a": "open', 1, 7, 'never closed'],
    ['{"a": "textures\\entity"}', 1, 16, 'backslash'],
    ['{"é":\u00a01}', 1, 6, 'U+00A0'],
    ['{"a": NaN}', 1, 7, 'a value'],
    ['{"a": -}', 1, 7, 'a value'],
    ['{"a": [,]}', 1, 8, 'a value'],
    ['{ /* open', 1, 3, 'never closed'],
  ])('%j is one error, though nothing uses it', (text, line, column, cause) => {
    const { ids, diagnostics } = openMob({}, { 'animations/unused.json': text });
    expect(ids).toEqual(['test:mob']);
    expect(diagnostics).toMatchObject([{ severity: 'error', code: 'invalid-json', line, column }]);
    expect(diagnostics[0].message).toContain(cause);
  });

  test.each([
    [[]],
    [{ animations: [] }],
    [{ animations: { 'animation.x': 1 } }],
    [{ 'minecraft:client_entity': {} }],
  ])('of the shape %j is an error', (json) =>
    expect(openMob({}, { 'entity/odd.json': json }).codes).toEqual(['invalid-definition']),
  );
});

describe('places', () => {
  const text = '// top\r\n{ "a.b": { "é": [0,\r\n  "\\"😀\\u0041" /* x */, "y"], "k": 1, "k": 2 } }';
  const at = (...keys) => keys.reduce(childPlace, { file: { name: 'f.json', molangVersion: 0, text } });

  test('give line, column and path', () => {
    expect(locate(at())).toEqual({ file: 'f.json', line: 2, column: 1 });
    expect(locate(at('a.b', 'é', 0))).toEqual({
      file: 'f.json',
      line: 2,
      column: 18,
      path: '["a.b"]["é"][0]',
    });
    expect(locate(at('a.b', 'k'))).toMatchObject({ line: 3, column: 44, path: '["a.b"].k' });
  });

  test('are the same in whatever order they are asked for', () => {
    const list = { file: { name: 'f.json', molangVersion: 0, text: '["é", "😀", 1,\n2]' } };
    const columns = [2, 0, 3, 1, 2].map((index) => locate(childPlace(list, index)).column);
    expect(columns).toEqual([13, 2, 1, 7, 13]);
  });

  test('fall back to the nearest ancestor', () => {
    expect(locate(at('a.b', 'absent', 3))).toMatchObject({ line: 2, column: 10 });
  });

  test('point inside an expression, past escapes', () => {
    const expression = { text: '"😀A', place: at('a.b', 'é', 1) };
    expect(locateExpression(expression, 3)).toMatchObject({
      line: 3,
      column: 8,
      expressionColumn: 4,
      expression: '"😀A',
    });
  });

  test('of a loaded model name the value in its file', () => {
    const [, y] = saved((json) => json).entity.playables.get('a').definition.bones[0].rotation.value;
    expect(locate(y.place)).toMatchObject({
      line: 10,
      column: 13,
      path: 'animations["animation.mob.a"].bones["tête€"].rotation[1]',
    });
  });
});
