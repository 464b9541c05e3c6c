import { UniqueNames } from '../../util/unique-names.js';

/** What three.js makes of a name. It binds tracks by the result, so that has to be unique too. */
function asInThree(name: string): string {
  if (!/[\s[\].:/]/.test(name)) return name;
  return name.replace(/\s/g, '_').replace(/[[\].:/]/g, '');
}

/** Names for all nodes and meshes of a file. The main geometry's bones have the first choice. */
export function nodeNames(mainBones: readonly string[]): { main: string[]; others: UniqueNames } {
  const others = new UniqueNames(asInThree);
  const clashing = mainBones.map((name) => {
    const isTaken = others.has(name);
    if (!isTaken) others.claim(name);
    return isTaken;
  });
  const repeats = new Map<string, number>();
  const main = mainBones.map((name, index) => {
    if (!clashing[index]) return name;
    // three.js numbers the repeats of a name itself, so the name can stay, unless that number is taken too.
    const repeat = (repeats.get(asInThree(name)) ?? 0) + 1;
    const numbered = `${name}_${repeat}`;
    if (others.has(numbered)) return others.claim(name);
    repeats.set(asInThree(name), repeat);
    others.claim(numbered);
    return name;
  });
  return { main, others };
}
