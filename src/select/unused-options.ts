import { distance } from 'fastest-levenshtein';
import { locateOrigin } from '../config/given-inputs.js';
import { idMatcher } from '../config/globs.js';
import { showPath } from '../config/rules.js';
import type { Settings } from '../config/settings.js';
import { Refusal, warning } from '../diagnostics/diagnostic.js';
import { isTextured } from '../export/index.js';
import { bareName } from '../molang/names.js';
import type { UnusedOption } from '../output/index-file.js';
import { PackLoader } from '../pack/index.js';
import { nearest } from '../util/did-you-mean.js';
import { compare } from '../util/lists.js';
import type { Job, Selection } from './selection.js';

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
  const unused: UnusedOption[] = [];
  for (const input of selection.givenInputs) {
    const appliesTo = idMatcher(input.entities);
    if (!selection.chosen.some(({ id }) => appliesTo(id))) continue;
    const names = usages.filter(({ id }) => appliesTo(id)).flatMap(({ inputsRead }) => inputsRead);
    const read = new Set([...names, ...names.map(bareName)]);
    if (read.has(input.name)) continue;

    const match = nearest(input.name, [...read].sort());
    const hint = match === undefined ? '' : `; the nearest name that is read is ${match}`;
    const message = `no selected entity reads ${input.name}, so setting it changes nothing${hint}`;
    unused.push({
      option: `${input.inConfig ? 'config' : 'call'} ${showPath(input.key)}`,
      distance: match === undefined ? Number.MAX_SAFE_INTEGER : distance(input.name, match),
      diagnostic: warning('unread-input', message, await locateOrigin(settings, input)),
    });
  }

  for (const glob of settings.recipe.clips) {
    if (usages.some(({ matchedGlobs }) => matchedGlobs.includes(glob))) continue;
    const match = nearestClip(glob, selection);
    const diagnostic = warning('no-match', noClipMessage(glob, selection, match));
    unused.push({ option: `clip ${glob}`, distance: match?.distance ?? Number.MAX_SAFE_INTEGER, diagnostic });
  }
  const { formats, fromCall } = settings.recipe;
  const needs = (option: string, wanted: string): void => {
    const message = `--${option} changes only ${wanted}, and --format names none`;
    unused.push({ option, distance: 0, diagnostic: warning('no-match', message) });
  };
  if (fromCall.variants && !formats.includes('glb')) needs('variants', 'a glb');
  if (fromCall.dye && !formats.some(isTextured)) needs('dye', 'a glb or a Godot scene');
  return unused;
}

export function noClipMessage(
  glob: string,
  selection: Selection,
  match = nearestClip(glob, selection),
): string {
  const hint = match
    ? `Did you mean "${match.name}"?`
    : 'Clips are named controller/<name>/<state>, animation/<name> and scenario/<name>.';
  return `--clip "${glob}" matches no clip of the selected entities. ${hint}`;
}

/** People often give only the last part of a name, so that counts too. Of equals, a scenario comes first. */
function nearestClip(
  glob: string,
  { catalog, jobs }: Selection,
): { name: string; distance: number } | undefined {
  const loader = new PackLoader(catalog);
  const names = new Set(jobs.flatMap((job) => clipNamesOf(loader, job)));
  const wanted = glob.toLowerCase();
  const [best] = [...names]
    .map((name) => {
      const forms = [name, name.slice(name.indexOf('/') + 1), name.slice(name.lastIndexOf('/') + 1)];
      return { name, distance: Math.min(...forms.map((form) => distance(wanted, form.toLowerCase()))) };
    })
    .sort((a, b) => a.distance - b.distance || compare(b.name[0], a.name[0]) || compare(a.name, b.name));
  return best?.distance <= Math.max(1, glob.length / 3) ? best : undefined;
}

function clipNamesOf(loader: PackLoader, { index, options }: Job): string[] {
  try {
    const scenarios = ['idle', 'walk', ...options.scenarios.map(({ name }) => name)];
    const played = [...loader.load(index).playables.values()].flatMap(({ name, definition }) =>
      definition.kind === 'animation'
        ? `animation/${name}`
        : definition.states.map((state) => `controller/${name}/${state.name}`),
    );
    return [...scenarios.map((name) => `scenario/${name}`), ...played];
  } catch (thrown) {
    // The bake has reported why the entity cannot be read.
    if (thrown instanceof Refusal) return [];
    throw thrown;
  }
}
