const segmentsOf = (path: string): string[] =>
  path.split(/[\\/]/).filter((each) => each !== '' && each !== '.');

/**
 * Gives the function that shortens a path in one of the `roots`, which are the inputs and bases as they were given.
 * Of a root it keeps only as many of the last folders as tell it from the others.
 */
export function pathShortener(roots: readonly string[]): (path: string) => string {
  const endOf = (root: string, count: number): string => segmentsOf(root).slice(-count).join('/');
  const labelOf = (root: string): string => {
    const isAmbiguous = (count: number) =>
      roots.some((other) => other !== root && endOf(other, count) === endOf(root, count));
    let count = 1;
    while (count < segmentsOf(root).length && isAmbiguous(count)) count++;
    return endOf(root, count);
  };
  const labelled = roots
    .map((root) => ({ prefix: segmentsOf(root), label: labelOf(root) }))
    .sort((a, b) => b.prefix.length - a.prefix.length);

  const known = new Map<string, string>();
  const shorten = (path: string): string => {
    const segments = segmentsOf(path);
    const root = labelled.find(({ prefix }) => prefix.every((each, at) => each === segments[at]));
    return root?.label ? [root.label, ...segments.slice(root.prefix.length)].join('/') : path;
  };
  return (path) => known.get(path) ?? known.set(path, shorten(path)).get(path)!;
}
