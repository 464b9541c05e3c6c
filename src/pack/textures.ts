import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { treeOf, type FileSet } from './files/file-set.js';
import { attempt, findPath, folderName, isImageName, safeSegments, type Tree } from './files/tree.js';
import { outlineDocument } from './json/document.js';
import { toUtf8 } from './json/encoding.js';
import { asList, asObject, isObject, parseJson, type JsonObject } from './json/parse.js';
import type { OwnTexture } from './model.js';

export interface TextureFile {
  /** The path as diagnostics show it, with its extension. */
  readonly name: string;
  /** By its extension. */
  readonly format: 'png' | 'tga' | 'jpg';
  /** Empty where there is nothing but a broken texture set. */
  readonly bytes: Uint8Array;
  /** For a strip of frames, the one to show. */
  readonly frame?: { readonly index: number; readonly width?: number; readonly height?: number };
  /** What is wrong in the files that describe it. */
  readonly warnings?: readonly Diagnostic[];
}

/** In the order in which the game tries them. */
const EXTENSIONS = ['.tga', '.png', '.jpg', '.jpeg'];

/** The folders to look for an asset in, topmost first. `home` is the `texturePack` of the entity that asks. */
export function assetRoots({ packs }: FileSet, home?: number): { pack: number; root: string }[] {
  return [...packs.keys()]
    .sort((a, b) => packs[b].layer - packs[a].layer || Number(b === home) - Number(a === home) || b - a)
    .flatMap((pack) => packs[pack].roots.map((root) => ({ pack, root })));
}

/**
 * Reads a texture from the topmost pack that has it, as a texture set or as an image.
 * Gives nothing if no pack has it, and throws a `Refusal` if it cannot be read.
 */
export function readTexture(set: FileSet, path: string, home?: number): TextureFile | undefined {
  const segments = safeSegments(path);
  if (!segments?.length) return undefined;
  // The path of a loose model's image has an extension, and starts from the root of its own input.
  const own = isImageName(path) && home !== undefined && home in set.packs ? [{ pack: home, root: '' }] : [];
  const warnings: Diagnostic[] = [];
  for (const { pack, root } of [...own, ...assetRoots(set, home)]) {
    const finder = new TextureFinder(set, treeOf(set, pack), warnings);
    const file = finder.textureSet(root, segments) ?? finder.image(root, segments);
    if (file) return warnings.length > 0 ? { ...file, warnings } : file;
  }
  return warnings.length > 0 ? { name: path, format: 'png', bytes: new Uint8Array(0), warnings } : undefined;
}

/** An image of a project. `read` is for one that lies in a file of its own. */
export function readOwnTexture(
  { base64, files, frame }: OwnTexture,
  project: string,
  read: (path: string) => TextureFile | undefined,
): TextureFile | undefined {
  if (base64) return { name: project, format: 'png', bytes: Buffer.from(base64, 'base64'), frame };
  for (const path of files) {
    const file = read(path);
    if (file) return { frame, ...file };
  }
  return undefined;
}

/** A small JSON file beside the definitions. Throws a `Refusal` if it is broken. */
export function parseAsset({ limits }: FileSet, name: string, contents: Buffer): JsonObject {
  const { bytes } = toUtf8(contents);
  const document = outlineDocument(name, bytes, limits, []);
  return asObject(document && parseJson(bytes, document));
}

class TextureFinder {
  constructor(
    private readonly set: FileSet,
    private readonly tree: Tree,
    private readonly warnings: Diagnostic[],
  ) {}

  image(folder: string, segments: readonly string[]): TextureFile | undefined {
    for (const extension of isImageName(segments.at(-1)!) ? [''] : EXTENSIONS) {
      const path = this.find(folder, segments, extension);
      if (path === undefined) continue;
      const format = /\.tga$/i.test(path) ? 'tga' : /\.png$/i.test(path) ? 'png' : 'jpg';
      const frame = this.firstFrame(this.find(folder, segments, `${extension}.mcmeta`));
      return { name: this.tree.nameOf(path), format, bytes: this.tree.read(path), ...(frame && { frame }) };
    }
    return undefined;
  }

  /** A set's colour layer, which is all that the game's classic renderer draws. It lies in the set's own pack. */
  textureSet(root: string, segments: readonly string[]): TextureFile | undefined {
    const path = this.find(root, segments, '.texture_set.json');
    const json = this.json(path);
    if (path === undefined || !json) return undefined;
    const { color } = asObject(json['minecraft:texture_set']);
    const texel = uniformColor(color);
    if (texel) return { name: this.tree.nameOf(path), format: 'tga', bytes: oneTexelTga(texel) };

    const named = typeof color === 'string' ? safeSegments(color) : undefined;
    const file = named?.length ? (this.image(folderName(path), named) ?? this.image(root, named)) : undefined;
    if (file) return file;
    const cause = named?.length
      ? `its color "${String(color)}" is no image beside it`
      : 'it has no valid color';
    return this.ignore(path, `${cause}; the texture set is ignored`);
  }

  /** Java's `.mcmeta` makes an image a strip of frames. */
  private firstFrame(path: string | undefined): TextureFile['frame'] {
    const animation = this.json(path)?.animation;
    if (!isObject(animation)) return undefined;
    const whole = (value: unknown): number | undefined =>
      typeof value === 'number' && Number.isInteger(value) && value > 0 ? value : undefined;
    const [first] = asList(animation.frames);
    const index = whole(isObject(first) ? first.index : first) ?? 0;
    return { index, width: whole(animation.width), height: whole(animation.height) };
  }

  private find(folder: string, segments: readonly string[], suffix: string): string | undefined {
    const entry = findPath(this.tree, folder, [...segments.slice(0, -1), segments.at(-1) + suffix]);
    return entry && !entry.isFolder ? entry.path : undefined;
  }

  private json(path: string | undefined): JsonObject | undefined {
    if (path === undefined) return undefined;
    const refusals: Diagnostic[] = [];
    const json = attempt(refusals, () => parseAsset(this.set, this.tree.nameOf(path), this.tree.read(path)));
    for (const refusal of refusals)
      this.warnings.push({ ...refusal, severity: 'warning', code: 'unreadable-texture' });
    return json;
  }

  private ignore(path: string, message: string): undefined {
    this.warnings.push(warning('unreadable-texture', message, { file: this.tree.nameOf(path) }));
  }
}

/** Red, green, blue and alpha from `[r, g, b, a]` or `#aarrggbb`, in which the alpha may be left out. */
function uniformColor(color: unknown): readonly number[] | undefined {
  if (typeof color === 'string') {
    if (!/^#([0-9a-f]{2}){3,4}$/i.test(color)) return undefined;
    const [alpha, ...rgb] = Buffer.from(color.slice(1).padStart(8, 'f'), 'hex');
    return [...rgb, alpha];
  }
  const channels = asList(color).filter((value) => typeof value === 'number');
  return channels.length === 3 || channels.length === 4 ? [...channels, 255].slice(0, 4) : undefined;
}

function oneTexelTga([red, green, blue, alpha]: readonly number[]): Uint8Array {
  const header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 32, 8];
  return new Uint8Array(Uint8ClampedArray.of(...header, blue, green, red, alpha));
}
