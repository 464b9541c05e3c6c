import fc from 'fast-check';
import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { runs } from '../vm/support.js';
import { expectNear, from, play, turning } from './rig.js';

const RELATIVE = { relative_to: { rotation: 'entity' } };
const RADIANS = Math.PI / 180;
const NAMES = ['body', 'neck', 'head', 'horn'];

const add = (a, b) => a.map((value, axis) => value + b[axis]);
const turnOf = ([x, y, z]) =>
  new Quaternion().setFromEuler(new Euler(-x * RADIANS, -y * RADIANS, z * RADIANS, 'ZYX'));

/** Each bone's matrix in a chain. One that `isRelative` keeps only its position from its parent. */
function worldMatrices(chain) {
  let parent = new Matrix4();
  return chain.map(({ offset, rotation, scale, isRelative }) => {
    const position = new Vector3(-offset[0], offset[1], offset[2]);
    if (isRelative) position.applyMatrix4(parent);
    const local = new Matrix4().compose(position, turnOf(rotation), new Vector3(...scale));
    return (parent = isRelative ? local : parent.clone().multiply(local));
  });
}

const chainOf = (rests) =>
  NAMES.map((name, index) => ({
    name,
    parent: NAMES[index - 1],
    pivot: [index, index * 4, 0],
    rotation: rests[index],
  }));

describe('relative_to', () => {
  const angle = fc.oneof(fc.integer({ min: -360, max: 360 }), fc.constantFrom(0, 90, -90, 180));
  const angles = fc.tuple(angle, angle, angle);
  const link = fc.record({
    rest: angles,
    speed: angles,
    scale: fc.constantFrom(1, 1, 0.5, 2),
    isRelative: fc.boolean(),
  });

  it('gives local values from which a plain hierarchy makes the wanted matrices', () => {
    const check = (links) => {
      const bones = links.map(({ speed, scale, isRelative }, index) => [
        NAMES[index],
        { rotation: speed.map((value) => `q.life_time * ${value}`), scale, ...(isRelative && RELATIVE) },
      ]);
      const { at } = play({
        bones: chainOf(links.map(({ rest }) => rest)),
        animations: { a: { loop: true, bones: Object.fromEntries(bones) } },
      });
      for (const time of [0, 0.35, 1, 2]) {
        const offset = (index) => (index > 0 ? [1, 4, 0] : [0, 0, 0]);
        const wanted = links.map(({ rest, speed, scale, isRelative }, index) => {
          const rotation = add(
            rest,
            speed.map((value) => value * time),
          );
          return { offset: offset(index), rotation, scale: [scale, scale, scale], isRelative };
        });
        const baked = NAMES.map((name, index) => ({
          offset: add(offset(index), at(name, 'position', time)),
          rotation: add(links[index].rest, at(name, 'rotation', time)),
          scale: at(name, 'scale', time),
        }));
        const elements = (chain) => worldMatrices(chain).flatMap((matrix) => matrix.elements);
        expectNear(elements(baked), elements(wanted), 2e-3);
      }
    };
    fc.assert(fc.property(fc.tuple(link, link, link, link), check), runs(60));
  });

  const level = { loop: true, bones: { head: { ...RELATIVE, rotation: [5, 0, 0] } } };

  it('holds only while an animation that asks for it plays, for all that moves the bone', () => {
    const animations = { level, lean: turning(40, {}, 'body'), nod: turning(2) };
    const { turns } = play({ animations, scripts: { animate: [{ level: from(1) }, 'lean', 'nod'] } });
    expectNear(turns([0.5, 1.5]), [2, 5 + 2 - 40]);
  });

  it('holds for a bone that the animation does not otherwise move', () => {
    const animations = { lean: turning(40, {}, 'body'), level: { loop: true, bones: { head: RELATIVE } } };
    expectNear(play({ animations }).turns([0]), [-40]);
  });

  it.each([0, 1, 2])('follows a parent through whole turns about axis %d with no jump', (axis) => {
    const rotation = [0, 0, 0].with(axis, 'q.life_time * 400');
    const animations = { spin: { loop: true, bones: { body: { rotation }, head: RELATIVE } } };
    expectNear(
      play({ animations }, { duration: 5 }).at('head', 'rotation', 5),
      [0, 0, 0].with(axis, -2000),
      0.01,
    );
  });

  it('stays finite under a parent of scale 0', () => {
    const { at, codes } = play({
      animations: { gone: { loop: true, bones: { body: { scale: 0 } } }, level },
    });
    expect([at('head', 'scale', 0), codes]).toEqual([[1, 1, 1], []]);
  });
});
