import { sum } from '../util/lists.js';
import { rounded, type BreakdownNode, type Profile } from './report.js';
import { partText } from './wording.js';

type Frame = Pick<BreakdownNode, 'name' | 'file' | 'line'>;

/** Two sampled profiles, the worst states and the resting ones. A sample is a path through a breakdown. */
export function toSpeedscope({ inputs, entities }: Profile): string {
  const frames: Frame[] = [];
  const numbers = new Map<string, number>();
  const numberOf = ({ name, file, line }: Frame): number => {
    const key = `${file}:${line}:${name}`;
    if (!numbers.has(key)) numbers.set(key, frames.push({ name, file, line }) - 1);
    return numbers.get(key)!;
  };

  const profiles = (['worst', 'resting'] as const).map((state) => {
    const samples: number[][] = [];
    const weights: number[] = [];
    const visit = (part: BreakdownNode, above: readonly number[]): void => {
      const stack = [...above, numberOf({ ...part, name: partText(part) })];
      for (const inner of part.parts) visit(inner, stack);
      if (part.kind !== 'expression' && part.kind !== 'channel') return;
      const own = part.kind === 'channel' ? part.keyframeOpsPerFrame : part.opsPerFrame;
      samples.push(stack);
      weights.push(own);
    };
    for (const { id, file, line, [state]: clip } of entities) {
      for (const part of clip.breakdown) visit(part, [numberOf({ name: id, file, line })]);
    }
    const name = `Operations a frame, ${state === 'worst' ? "in each entity's worst state" : 'at rest'}`;
    const endValue = rounded(sum(weights, (weight) => weight));
    return { type: 'sampled', name, unit: 'none', startValue: 0, endValue, samples, weights };
  });

  return JSON.stringify({
    $schema: 'https://www.speedscope.app/file-format-schema.json',
    name: inputs.join(', '),
    exporter: 'bonebake',
    shared: { frames },
    profiles,
  });
}
