import { constant, pickKeys, type Blend, type Curve } from './listed-curve.js';

/** Keeps only the keys without which the curve would move by more than `allowed` (Douglas and Peucker). */
export function thinned<Value>(curve: Curve<Value>, blend: Blend<Value>, allowed: number): Curve<Value> {
  const { times, values } = curve;
  if (values.every((value) => blend.distance(value, values[0]) <= allowed)) return constant(values[0]);

  const last = times.length - 1;
  const kept = new Uint8Array(times.length);
  kept[0] = kept[last] = 1;
  const spans = [[0, last]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [from, to] = span;
    if (to - from < 2) continue;
    const split = splitOf(curve, blend, allowed, from, to);
    if (split === undefined) continue;
    kept[split] = 1;
    spans.push([from, split], [split, to]);
  }
  return pickKeys(curve, (key) => kept[key] === 1);
}

/** Above this many keys a span is halved. A long wave would else lose one crest at a time, in quadratic time. */
const LONG_SPAN = 512;

/** The key to keep between two others, or nothing if they can do without any. */
function splitOf<Value>(
  { times, values }: Curve<Value>,
  blend: Blend<Value>,
  allowed: number,
  from: number,
  to: number,
): number | undefined {
  const middle = (from + to) >> 1;
  if (blend.distance(values[from], values[to]) > blend.reach) return middle;

  let worst: number | undefined;
  let worstError = allowed;
  for (let key = from + 1; key < to; key++) {
    const share = (times[key] - times[from]) / (times[to] - times[from]);
    const error = blend.distance(blend.between(values[from], values[to], share), values[key]);
    if (error <= worstError) continue;
    if (to - from > LONG_SPAN) return middle;
    worst = key;
    worstError = error;
  }
  return worst;
}
