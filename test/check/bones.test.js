import { describe, expect, it } from 'vitest';
import { mobFiles, writeFiles, writePack } from '../support/index.js';
import { ANIMATIONS, checkFolder, checkMob, codesOf, MODEL } from './support.js';

const moving = (bone) => ({ loop: true, bones: { [bone]: { rotation: [10, 0, 0] } } });
const SLIP = { animations: { nod: moving('haed'), shake: moving('haed') } };

describe('a bone that no model has', () => {
  it('is reported once for its file, with the nearest', async () => {
    expect(await checkMob(SLIP)).toMatchObject([
      {
        code: 'missing-bone',
        message: expect.stringMatching(/in 1 more animation of this file; did you mean "head"\?$/),
        pointsAt: expect.stringMatching(/^"haed"/),
      },
    ]);
  });

  it('is sound if another entity with that animation has it, selected or not', async () => {
    const description = { animations: { nod: 'animation.mob.nod' } };
    const addOther = (files) =>
      Object.assign(files, mobFiles('other', { bones: [{ name: 'Tail' }], description }));
    for (const entities of [[], ['test:mob']]) {
      const found = await checkMob({ animations: { nod: moving('tail') } }, addOther, { entities });
      expect(found.filter(({ file }) => file === ANIMATIONS)).toEqual([]);
    }
  });

  it("is not judged where a model is missing, or where a base's entities may play it", async () => {
    expect(codesOf(await checkMob(SLIP, (files) => delete files[MODEL]))).not.toContain('missing-bone');
    expect(await checkMob(SLIP, undefined, { bases: [writePack(mobFiles('mob', SLIP))] })).toEqual([]);
  });

  it("is all that is said of a mod's file with keys of its own", async () => {
    const files = mobFiles('mob', {
      animations: { 'Nod!': { ...moving('head'), priority: 2 }, slip: moving('haed') },
    });
    delete files[ANIMATIONS].format_version;
    const mod = writeFiles({ 'mob.geo.json': files[MODEL], 'mob.animation.json': files[ANIMATIONS] });
    expect(codesOf(await checkFolder(mod))).toEqual(['missing-bone']);
  });
});
