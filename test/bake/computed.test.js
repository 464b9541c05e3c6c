import { expect, test } from 'vitest';
import { play, turning } from './rig.js';

test.each([
  ["q.get_default_bone_pivot('head', q.variant + 1)", 14],
  ["q.bone_origin(q.is_baby ? 'head' : 'tail').z", 8],
])('a skeleton query takes computed arguments: %s', (molang, value) => {
  expect(play({ animations: { a: turning(molang) } }).turns([0])).toEqual([value]);
});

test("a fault in an array's element is located there, not where the array is indexed", () => {
  const render = {
    arrays: { textures: { 'array.a': ['v.nope ? texture.a : texture.b'] } },
    textures: ['array.a[q.variant]'],
  };
  const [{ code, path, expressionColumn }] = play({ render }).diagnostics;
  expect([code, expressionColumn]).toEqual(['unset-variable', 1]);
  expect(path).toMatch(/\["array\.a"\]\[0\]$/);
});

test('a long chain of arrays ends in a diagnostic', () => {
  const textures = Object.fromEntries(
    Array.from({ length: 5000 }, (_, index) => [`array.a${index}`, [`array.a${index + 1}[0]`]]),
  );
  const { diagnostics } = play({ render: { arrays: { textures }, textures: ['array.a0[0]'] } });
  expect(diagnostics[0].message).toContain('nested more than 64 deep');
});
