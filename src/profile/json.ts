import type { ClipProfile, EntityProfile, BreakdownNode } from './report.js';

/** One line for each entity: indented, the report of a large pack would be mostly spaces. */
export function toJson(fields: object, entities: readonly EntityProfile[]): string {
  const head = JSON.stringify(fields, null, 2).replace(/\n}$/, ',\n');
  const lines = entities.map((entity) => {
    const short = { ...entity, worst: downToBones(entity.worst), resting: downToBones(entity.resting) };
    return `\n    ${JSON.stringify(short)}`;
  });
  return `${head}  "entities": [${lines.join(',')}\n  ]\n}\n`;
}

/** What lies below is in `expressions`. */
function downToBones(clip: ClipProfile): ClipProfile {
  const cut = (parts: readonly BreakdownNode[]): BreakdownNode[] =>
    parts
      .filter(({ kind }) => kind !== 'channel' && kind !== 'expression')
      .map((part) => ({ ...part, parts: cut(part.parts) }));
  return { ...clip, breakdown: cut(clip.breakdown) };
}
