import { manifestIn } from './manifest.js';
import { filesBelow, isJsonName, type Tree, type TreeEntry } from './tree.js';

// Where the game's packs and Java mods keep things, and how to tell a definition from other JSON.

export const RESOURCE_FOLDERS =
  /^(entity|attachables|animations|animation_controllers|render_controllers|models|geo)$/i;
export const BEHAVIOR_FOLDERS = /^entities$/i;
export const BARREN_FOLDERS = /^(textures|node_modules)$/i;
/** Mojang's samples keep these beside the packs, full of schemas in folders such as `entity`. */
export const REFERENCE_FOLDERS = /^(documentation|metadata)$/;
/** These hold much JSON, and hardly ever a model. */
export const UNLIKELY_FOLDERS =
  /^(data|blockstates|items|lang|patchouli_books|shaders|sounds|particles|ui|texts|font|fogs|biomes|materials)$/i;
export const TELLING_NAME =
  /\.(geo|animations?|anim|entity|attachable|(animation|render)_controllers?)\.jsonc?$/i;

// Signs in a file's text. They hold for a file that is broken further on, so that its fault gets reported.
export const MODEL_PART =
  /"(minecraft:geometry|bones|animation_controllers)"\s*:|"geometry\.[^"]{0,200}"\s*:|"animations"\s*:\s*\{\s*"[^"]{0,200}"\s*:\s*\{\s*"(loop|animation_length|timeline|\w+_effects)"/i;
export const ANY_DEFINITION = new RegExp(
  `${MODEL_PART.source}|"(minecraft:(client_entity|attachable|entity)|render_controllers)"\\s*:`,
  'i',
);
/** A model or an animation that was emptied, or cut off before any other sign. */
export const BEGINNING = /^\s*(\{\s*("format_version"|$)|$)/;
/** A definition's first key comes long before this. */
const SIGN_BYTES = 64 * 1024;

export const showsSign = (text: Buffer, sign: RegExp): boolean =>
  sign.test(text.toString('latin1', 0, SIGN_BYTES));

/** If such a file cannot be read, that is worth saying, although no sign can be seen in it. */
export const mayBeModelPart = (path: string): boolean => /(geo|anim|model).*\.json$/i.test(path);

const GRADLE_FILE = /^(build|settings)\.gradle(\.kts)?$/;
const MOD_ENTRY = /^(assets|META-INF|pack\.mcmeta|(fabric|quilt)\.mod\.json|ysm\.json|blockstates|geckolib)$/;

export const isModFolder = (entries: readonly TreeEntry[]): boolean =>
  entries.some(({ name }) => MOD_ENTRY.test(name) || GRADLE_FILE.test(name));

/** Whether a path is a mod's `assets` folder, or that of one namespace in it. */
export const isInModAssets = (path: string): boolean => /[\\/]assets([\\/][\w.-]+)?$/.test(path);

/** Gradle copies every asset into its output, and the game that it runs brings those of other mods. */
export function withoutBuildOutput(entries: readonly TreeEntry[]): readonly TreeEntry[] {
  if (!entries.some(({ name }) => GRADLE_FILE.test(name))) return entries;
  return entries.filter(({ name, isFolder }) => !isFolder || !/^(build|bin|out|runs?)$/.test(name));
}

const OTHER_GAME_FILES = /^(manifest|blocks|sounds|biomes_client|contents|splashes|loading_messages)\.json$/i;
/** What people call the place for files that they have put aside on purpose. */
const PUT_ASIDE =
  /^_|(^|[^a-z])(old|spare|unused|backups?|bak|disabled|archived?|wip|drafts?|te?mp|templates?|examples?|src|source)([^a-z]|$)/i;
const WRONG_EXTENSION = /\.(json\.txt|json5|jsno|josn|geo|entity|animation)$/i;

/** The files of a resource pack that may hold definitions, but that the game never reads. */
export function misplacedFiles(tree: Tree, root: string): string[] {
  return tree.list(root).flatMap(({ name, path, isFolder }) => {
    if (PUT_ASIDE.test(name)) return [];
    if (!isFolder) return isJsonName(name) && !OTHER_GAME_FILES.test(name) ? path : [];
    if (RESOURCE_FOLDERS.test(name)) return filesBelow(tree, path, (each) => WRONG_EXTENSION.test(each));
    const isAccounted = BARREN_FOLDERS.test(name) || UNLIKELY_FOLDERS.test(name) || /^subpacks$/i.test(name);
    return isAccounted || manifestIn(tree, path) ? [] : filesBelow(tree, path, isJsonName);
  });
}
