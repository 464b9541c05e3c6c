import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { colorOf, type Color } from '../../game/dyes.js';
import type { MaterialDefinition } from '../../pack/materials.js';
import { locate } from '../../pack/place.js';
import { append, remembered } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import { UniqueNames } from '../../util/unique-names.js';
import type { GameMaterial } from './game-materials.js';
import { sharedImage, sharedPainting } from './image-store.js';
import { resolveMaterial } from './pack-materials.js';
import type { Image } from './texels.js';

/** What a render controller asks for. */
export interface Finish {
  readonly material: string;
  /** Paths inside the pack, bottom first. An empty path is no texture. */
  readonly textures: readonly string[];
  readonly color?: Color;
  readonly overlay?: Color;
  /** Whether the texture repeats beyond its edges. */
  readonly tiled: boolean;
  /** Whether a live entity gives the colour, which is then not painted in. */
  readonly colorsLater?: boolean;
}

export interface Material {
  /** Unique in the entity, and safe in a file name. */
  readonly name: string;
  /** The name of the game's material. */
  readonly original: string;
  readonly mode: 'opaque' | 'cutout' | 'blend' | 'add';
  readonly doubleSided: boolean;
  readonly tiled: boolean;
  /** Absent for a plain material. */
  readonly color?: Image;
  readonly glow?: Image;
  /** For a finish that is coloured later: whether the colour multiplies it, or else the mask that says how much. */
  readonly colored?: boolean;
  readonly dyeMask?: Image;
  /** In a model with several coats, what stands in its place in each of them, if anything does. */
  readonly byCoat?: readonly (Material | undefined)[];
}

/** For a surface that another coat draws and this one does not. */
export const INVISIBLE: Material = {
  name: 'invisible',
  original: '',
  mode: 'cutout',
  doubleSided: false,
  tiled: false,
  color: { width: 1, height: 1, pixels: new Uint8Array(4) },
};

/** The grey of a material without a texture, in sRGB. */
export const PLAIN_GREY = 0.75;

const WHITE: Color = [1, 1, 1, 1];

/** One entity's images and materials, each made once. */
export class MaterialLibrary {
  readonly diagnostics: Diagnostic[] = [];
  private readonly images = new Map<string, Image | undefined>();
  private readonly materials = new Map<string, Material>();
  private readonly names = new UniqueNames();
  private readonly definitions: readonly MaterialDefinition[];
  private readonly gameMaterials = new Map<string, GameMaterial>();

  constructor(private readonly source: ExportSource) {
    const { definitions = [], warnings = [] } = source.readMaterials?.() ?? {};
    this.definitions = definitions;
    append(this.diagnostics, warnings);
  }

  /** Warns, once, of an image that cannot be had. */
  async image(path: string): Promise<Image | undefined> {
    if (path !== '' && !this.images.has(path)) this.images.set(path, await this.load(path));
    return this.images.get(path);
  }

  async material(finish: Finish): Promise<Material> {
    const game = this.gameMaterial(finish.material);
    const paths = this.pathsOf(finish, game);
    const key = JSON.stringify([game, paths, finish.color, finish.overlay, finish.tiled, finish.colorsLater]);
    let material = this.materials.get(key);
    if (!material) {
      const layers = [];
      for (const path of paths) layers.push(await this.image(path));
      // Markings without the coat beneath them would leave a mob all but invisible.
      const textured = layers[paths.findIndex((path) => path !== '')] !== undefined;
      const dyed = game.alpha === 'tint' ? layers[0] : game.layers === 'dyed' ? layers[2] : undefined;
      // What the game dyes by itself has its dye painted in, even for a live entity.
      const dyeMask = finish.colorsLater && dyed && !game.dye ? maskOf(dyed) : undefined;
      const tint = dyeMask ? WHITE : this.tintOf(finish, game, dyed);
      const job = { material: game, tint, overlay: finish.overlay };
      const painted = textured ? sharedPainting(layers, job) : undefined;
      material = {
        name: this.names.claim(textured ? nameAfter(paths[0]) : 'plain'),
        original: finish.material,
        mode: painted ? modeOf(game) : 'opaque',
        doubleSided: game.doubleSided,
        tiled: finish.tiled,
        colored: finish.colorsLater && game.colored,
        dyeMask,
        ...painted,
      };
      this.materials.set(key, material);
    }
    return material;
  }

  private gameMaterial(name: string): GameMaterial {
    return remembered(this.gameMaterials, name, () => resolveMaterial(name, this.definitions));
  }

  /** The game dyes wool and the like itself, wherever a render controller leaves the colour as it is. */
  private tintOf({ color }: Finish, game: GameMaterial, dyed: Image | undefined): Color {
    if (!dyed || color?.some((channel) => channel !== 1)) return color ?? WHITE;
    if (game.needsMask && !hasMask(dyed)) return WHITE;
    const dye = this.source.origin?.options.dye;
    return dye ? colorOf(dye) : (game.dye ?? WHITE);
  }

  private pathsOf({ textures }: Finish, game: GameMaterial): readonly string[] {
    const paths = textures.filter(
      (path, layer) => layer === 0 || (game.layers !== 'unused' && !isGlint(path)),
    );
    const standIn = this.source.entity.textures.get('default');
    if (paths.length === 0 || paths.some((path) => path !== '') || standIn === undefined) return paths;
    // A pack that borrows one of the game's render controllers is left so when that controller changes.
    this.warnOfMissing('a render controller picks a texture that the entity lacks; "default" stands in');
    return [standIn];
  }

  private warnOfMissing(message: string): void {
    if (this.diagnostics.some((known) => known.message === message)) return;
    const { entity } = this.source;
    const { file, line } = locate(entity.place);
    this.diagnostics.push({ ...warning('missing-texture', message, { file, line }), entity: entity.id });
  }

  private async load(path: string): Promise<Image | undefined> {
    const file = this.source.readTexture(path);
    if (!file) {
      this.warnOfMissing(
        `texture "${path}" was not found as PNG, TGA or JPG; the model is exported without it`,
      );
      return undefined;
    }
    append(this.diagnostics, file.warnings ?? []);
    if (file.warnings && file.bytes.length === 0) return undefined;
    try {
      return await sharedImage(path, file);
    } catch (thrown) {
      const cause = thrown instanceof Error ? thrown.message : String(thrown);
      const message = `texture "${path}" cannot be read (${cause}); the model is exported without it`;
      this.diagnostics.push(warning('unreadable-texture', message, { file: file.name }));
      return undefined;
    }
  }
}

function hasMask({ pixels }: Image): boolean {
  for (let at = 3; at < pixels.length; at += 4) if (pixels[at] > 0 && pixels[at] < 255) return true;
  return false;
}

/** The image's alpha, as grey. */
function maskOf({ width, height, pixels }: Image): Image {
  return { width, height, pixels: pixels.map((_, at) => (at % 4 === 3 ? 255 : pixels[at | 3])) };
}

/** Armour and tools list the glint as a second texture even when their material does not use it. */
function isGlint(path: string): boolean {
  return /glint[^/]*$/i.test(path);
}

function modeOf({ alpha }: GameMaterial): Material['mode'] {
  if (alpha === 'blend-glow') return 'blend';
  return alpha === 'opaque' || alpha === 'blend' || alpha === 'add' ? alpha : 'cutout';
}

/** The prefix keeps clear of the names that Windows reserves, such as `con`. */
function nameAfter(path: string): string {
  const file = path.slice(path.lastIndexOf('/') + 1).replace(/\.(png|tga|jpe?g)$/i, '');
  const safe = file.toLowerCase().replace(/[^a-z0-9]+/g, '_');
  return `skin_${safe.slice(0, 40)}`;
}
