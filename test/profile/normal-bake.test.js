import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/diagnostics/limits.js';
import { link } from '../../src/link/link.js';
import { disassemble } from '../../src/molang/disassemble.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { packOf, withScripts } from './support.js';

test('only a profiled program holds counting instructions', () => {
  const pack = packOf({
    mob: withScripts({ pre_animation: ['loop(3, { v.a = math.sin(q.life_time); });'] }),
  });
  const entity = new PackLoader(readPacks({ inputs: [pack] })).load(0);
  const counts = (profiled) => {
    const { compiler, preAnimation, roots } = link(entity, {
      limits: DEFAULT_LIMITS,
      pinned: new Set(),
      profiled,
    });
    return [preAnimation, roots[0].animation.pose].map((routine) =>
      /count/i.test(disassemble(compiler, routine).join()),
    );
  };
  expect([counts(false), counts(true)]).toEqual([
    [false, false],
    [true, true],
  ]);
});
