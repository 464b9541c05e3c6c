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
