import { EASING_FAMILIES, EASING_SIDES } from '../molang/opcodes.js';
import type { WordList } from '../molang/word-list.js';
import type { Curve, Keyframe, MolangVector, Vector3 } from '../pack/model.js';
import { CurveKind } from '../vm/layout.js';

/** The words of a key that follow its time. */
const [KIND, ARGUMENT, DETAILS] = [1, 2, 3];

/** Encodes the curve of the key at the word `at`. What does not fit there goes at the end of `words`. */
export function writeCurve(words: WordList, at: number, curve: Curve): void {
  const details = words.length;
  let kind: number = CurveKind.Linear;
  switch (curve.kind) {
    case 'catmullrom':
      kind = CurveKind.CatmullRom;
      break;
    case 'step':
      kind = CurveKind.Stairs;
      words.floats[at + ARGUMENT] = curve.steps;
      break;
    case 'ease':
      kind = CurveKind.Eased + EASING_FAMILIES.indexOf(curve.family) * 3 + EASING_SIDES.indexOf(curve.side);
      words.floats[at + ARGUMENT] = curve.argument ?? NaN;
      break;
    case 'spline':
      kind = CurveKind.Spline;
      words.extend(4);
      words.ints[details] = curve.before;
      words.ints[details + 1] = curve.after;
      break;
    case 'bezier':
      kind = CurveKind.Bezier;
      pushVector(words, curve.leaving.share);
      pushVector(words, curve.leaving.value);
      pushVector(words, curve.arriving.share);
      pushVector(words, curve.arriving.value);
      break;
    case 'slerp':
      kind = CurveKind.Slerp;
      pushVector(words, curve.rest);
  }
  words.ints[at + KIND] = kind;
  if (words.length > details) words.ints[at + DETAILS] = details - at;
}

function pushVector(words: WordList, vector: Vector3): void {
  const at = words.extend(4);
  words.floats.set(vector, at);
}

/** The segments, named by their left key, whose values depend on `vector` of the key at `index`. */
export function segmentsUsing(keys: readonly Keyframe[], index: number, vector: MolangVector): number[] {
  const last = keys.length - 1;
  const readsPre = (segment: number): boolean => {
    const curve = keys[segment]?.curve;
    if (curve?.kind === 'spline' && curve.after === index) return true;
    return segment === index - 1 && curve?.kind !== 'catmullrom';
  };
  const readsPost = (segment: number): boolean => {
    const curve = keys[segment]?.curve;
    if (curve?.kind === 'spline' && curve.before === index) return true;
    return segment === index || (segment < last && curve?.kind === 'catmullrom');
  };
  const { pre, post } = keys[index];
  // The spline at one end of a loop leans on a key at the other.
  const near = new Set([index - 1, index, index - 2, index + 1]);
  for (const end of [0, last - 1]) if (keys[end]?.curve.kind === 'spline') near.add(end);
  return [...near].filter(
    (segment) => (vector === pre && readsPre(segment)) || (vector === post && readsPost(segment)),
  );
}
