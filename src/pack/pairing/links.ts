import { outline, skipSpace } from '../json/outline.js';
import { isObject, parseJson } from '../json/parse.js';

/** A mod's own word on what belongs to a model. Each is the end of a path, as the mod spells it. */
export interface Link {
  /** The file that says so. */
  readonly file: string;
  readonly model: string;
  readonly animations: readonly string[];
  readonly textures: readonly string[];
}

/** GeckoLib and AzureLib mods give each model a class, which returns its three paths. */
export const isModelClassName = (name: string): boolean => /Model\w*\.(java|kt|class)$/.test(name);

/** Mods' own formats are shallow. */
const JSON_DEPTH = 32;

/** The links in a model's class, or in JSON such as Cobblemon's resolvers, TaCZ's displays and `ysm.json`. */
export function linksIn(file: string, bytes: Buffer): Link[] {
  if (isModelClassName(file)) return linksInCode(file, bytes.toString('latin1'));
  if (!bytes.includes('"model"')) return [];
  const links: Link[] = [];
  try {
    findLinks(file, parseJson(bytes, outline(bytes, skipSpace(bytes, 0), 0, JSON_DEPTH)), links);
  } catch {
    // It is some other program's file, and so are its faults.
  }
  return links;
}

/** Strings stand in a class file as they do in its source. Of several models, none can be told from the others. */
function linksInCode(file: string, text: string): Link[] {
  const code = file.endsWith('.class') ? text : text.replace(/^[ \t]*\/\/.*/gm, '');
  const paths = (pattern: RegExp) => [...new Set(code.match(pattern))];
  const [model, ...others] = paths(/(?:geo|models)\/[\w/.-]{1,200}\.json/g);
  if (model === undefined || others.length > 0) return [];
  const animations = paths(/animations\/[\w/.-]{1,200}\.json/g);
  return [{ file, model, animations, textures: paths(/textures\/[\w/.-]{1,200}\.png/g) }];
}

function findLinks(file: string, value: unknown, links: Link[]): void {
  if (typeof value !== 'object' || value === null) return;
  if (isObject(value) && value.model !== undefined) {
    const animations = stringsIn([value.animation, value.animations, value.animation_controllers]);
    const textures = stringsIn([value.texture, value.textures]);
    // Beside the main model, `ysm.json` lists one for the arm, which wears the same skin.
    for (const [index, model] of stringsIn(value.model).entries()) {
      if (animations.length + textures.length === 0 || index > 1) break;
      links.push({ file, model, animations: index === 0 ? animations : [], textures });
    }
  }
  for (const inner of Object.values(value)) findLinks(file, inner, links);
}

function stringsIn(value: unknown, depth = 3): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null || depth === 0) return [];
  return Object.values(value).flatMap((inner) => stringsIn(inner, depth - 1));
}
