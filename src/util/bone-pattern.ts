/** Whether a render controller's pattern names a bone. It ignores case, and `*` may stand anywhere. */
export function matchesBone(pattern: string, bone: string): boolean {
  if (pattern === '*') return true;
  const name = bone.toLowerCase();
  const [head, ...pieces] = pattern.toLowerCase().split('*');
  const tail = pieces.pop();
  if (tail === undefined) return name === head;
  if (!name.startsWith(head)) return false;

  let next = head.length;
  for (const piece of pieces) {
    const found = name.indexOf(piece, next);
    if (found < 0) return false;
    next = found + piece.length;
  }
  return name.slice(next).endsWith(tail);
}
