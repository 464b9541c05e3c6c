import { distance } from 'fastest-levenshtein';
import { locateOrigin } from '../config/given-inputs.js';
import { idMatcher } from '../config/globs.js';
import { nearest } from '../util/did-you-mean.js';
import { showPath } from '../config/rules.js';
import type { Settings } from '../config/settings.js';
import { warning } from '../diagnostics/diagnostic.js';
import { bareName } from '../molang/names.js';
import type { UnusedOption } from '../output/index-file.js';
import type { Selection } from './selection.js';

/** What baking one entity showed of the options. */
export interface Usage {
  readonly id: string;
  readonly inputsRead: readonly string[];
  readonly matchedGlobs: readonly string[];
}

/** Warnings about inputs that no selected entity reads, and about `--clip` globs that match no clip. */
export async function findUnusedOptions(
  settings: Settings,
  selection: Selection,
  usages: readonly Usage[],
): Promise<UnusedOption[]> {
  const doubts: UnusedOption[] = [];
  for (const input of selection.givenInputs) {
    const appliesTo = idMatcher(input.entities);
    if (!selection.chosen.some(({ id }) => appliesTo(id))) continue;
    const names = usages.filter(({ id }) => appliesTo(id)).flatMap(({ inputsRead }) => inputsRead);
    const read = new Set([...names, ...names.map(bareName)]);
    if (read.has(input.name)) continue;

    const match = nearest(input.name, [...read].sort());
    const hint = match === undefined ? '' : `; the nearest name that is read is ${match}`;
    const message = `no selected entity reads ${input.name}, so setting it changes nothing${hint}`;
    doubts.push({
      option: `${input.inConfig ? 'config' : 'call'} ${showPath(input.key)}`,
      distance: match === undefined ? Number.MAX_SAFE_INTEGER : distance(input.name, match),
      diagnostic: warning('unread-input', message, await locateOrigin(settings, input)),
    });
  }

  for (const glob of settings.recipe.clips) {
    if (usages.some(({ matchedGlobs }) => matchedGlobs.includes(glob))) continue;
    const diagnostic = warning('no-match', noClipMessage(glob));
    doubts.push({ option: `clip ${glob}`, distance: 0, diagnostic });
  }
  return doubts;
}

export function noClipMessage(glob: string): string {
  return `--clip "${glob}" matches no clip of the selected entities. Clips are named controller/<name>/<state>, animation/<name> and scenario/<name>.`;
}
