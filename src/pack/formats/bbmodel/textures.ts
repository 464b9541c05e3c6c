import { anyCase, UniqueNames } from '../../../util/unique-names.js';
import { baseName, folderName, isImageName, joinPath } from '../../files/tree.js';
import type { FaceMaterial, OwnTexture, RenderController } from '../../model.js';
import { childPlace } from '../../place.js';
import { entriesOf, positive, SINCE, textOf, type Entry, type Project } from './project.js';

/** How a face is drawn, and the size that its UVs count in. */
export interface Finish {
  /** Absent where the entity's render controller chooses. */
  readonly material?: FaceMaterial;
  readonly uvSize: readonly [number, number];
}

interface Texture extends Entry {
  readonly shortName: string;
  readonly material: FaceMaterial;
  readonly uvSize: readonly [number, number];
}

const DATA_URL = /^data:[^,]{0,100};base64,/;
/** An image may be this many frames too tall before Blockbench takes it for a flip book. */
const FRAME_SLACK = 0.05;

export class Textures {
  /** Paths by short name, and the images by path. A path is the texture's name in the project. */
  readonly paths = new Map<string, string>();
  readonly images = new Map<string, OwnTexture>();
  /** The name of the game's material that is most like the selected texture's. */
  readonly material: string | undefined;
  /** Chooses the texture, in a format that shows one of several at a time. */
  readonly renderController: RenderController | undefined;

  /** By the index and by the uuid with which a face may name it. */
  private readonly byKey = new Map<unknown, Texture>();
  private readonly byName = new Map<unknown, Texture>();
  private readonly selected: Finish & { readonly shortName?: string };
  private readonly plain: Finish;

  constructor(private readonly project: Project) {
    const names = new UniqueNames(anyCase);
    const entries = entriesOf(project.reader, project, 'textures');
    // A material's other channels hold normals, heights and roughness.
    const colors = entries.filter(({ json }) => (json.pbr_channel ?? 'color') === 'color');
    const first = colors.find(({ json }) => json.use_as_default === true) ?? colors.at(0);
    const textures = new Map(
      entries.map((entry, index) => {
        const path = names.claim(textOf(entry.json.name) ?? 'texture');
        return [entry, this.add(entry, entry === first ? 'default' : `texture_${index}`, path)];
      }),
    );

    const { uvSize, traits } = project;
    const selected = first && textures.get(first);
    this.material = selected?.material.material;
    const untextured = { texture: '', material: materialOf(project, {}), tiled: false };
    this.plain = { material: entries.length > 0 ? untextured : undefined, uvSize };
    if (traits.hasOneTexture && first && colors.length > 1) {
      const isLayered = colors.some(({ json }) => json.render_mode === 'layered');
      const shown = isLayered ? colors : [first, ...colors.filter((entry) => entry !== first)];
      this.renderController = renderControllerOf(
        project,
        shown.map((entry) => textures.get(entry)!),
        isLayered,
      );
      this.selected = { uvSize };
    } else this.selected = selected ?? this.plain;
  }

  /** For the `texture` of a face. Nothing if the face is not drawn. */
  finishOf(texture: unknown): Finish | undefined {
    if (texture === null) return undefined;
    if (this.project.traits.hasOneTexture) return this.selected;
    return this.byKey.get(texture) ?? this.plain;
  }

  /** The texture that gives a texture mesh its shape and its colours. */
  stencilOf({ json }: Entry): { texture: string; material?: FaceMaterial } {
    const named = this.byKey.get(json.texture) ?? this.byName.get(json.texture_name);
    const { shortName = 'default', material } = named ?? this.selected;
    return { texture: shortName, material };
  }

  private add(entry: Entry, shortName: string, path: string): Texture {
    const { project } = this;
    const { json, place } = entry;
    const side = (key: string, axis: number) =>
      (project.traits.hasUvSizes && positive(project.reader, entry, key)) || project.uvSize[axis];
    const uvSize = [side('uv_width', 0), side('uv_height', 1)] as const;
    const material = {
      texture: path,
      material: materialOf(project, json),
      tiled: json.wrap_mode === 'repeat',
    };
    const texture = { json, place, shortName, material, uvSize };
    this.paths.set(shortName, path);
    this.images.set(path, imageOf(project, entry, uvSize));
    this.byKey.set(place.key, texture).set(String(place.key), texture);
    if (textOf(json.uuid)) this.byKey.set(json.uuid, texture);
    if (textOf(json.name) && !this.byName.has(json.name)) this.byName.set(json.name, texture);
    return texture;
  }
}

function materialOf({ traits }: Project, { render_mode: mode, render_sides: sides }: Entry['json']): string {
  if (mode === 'additive') return 'entity_beam_additive';
  const isOneSided = sides === 'front' || (sides !== 'double' && traits.isJavaBlock);
  return (
    (mode === 'emissive' ? 'entity_emissive_alpha' : 'entity_alphatest') + (isOneSided ? '_one_sided' : '')
  );
}

function imageOf(project: Project, entry: Entry, uvSize: readonly [number, number]): OwnTexture {
  const source = textOf(entry.json.source) ?? '';
  const header = DATA_URL.exec(source)?.[0];
  const base64 = header && source.slice(header.length);
  const { reader, traits } = project;
  const [width, height] = pngSize(base64) ?? [
    positive(reader, entry, 'width'),
    positive(reader, entry, 'height'),
  ];
  let frame: OwnTexture['frame'];
  if (width && height && !traits.hasNoFlipBooks) {
    const frames = Math.ceil((height / width) * (uvSize[0] / uvSize[1]) - FRAME_SLACK);
    if (frames > 1) frame = { index: 0, width, height: Math.max(1, Math.round(height / frames)) };
  }
  return { base64, files: base64 ? [] : filesOf(project, entry), frame };
}

function pngSize(base64: string | undefined): [number, number] | undefined {
  const head = Buffer.from(base64?.slice(0, 32) ?? '', 'base64');
  const isPng = head.length === 24 && head.toString('latin1', 12, 16) === 'IHDR';
  return isPng ? [head.readUInt32BE(16), head.readUInt32BE(20)] : undefined;
}

/** Its absolute `path` is of its author's machine, and lies outside the input, so only the file's name counts. */
function filesOf({ path, version }: Project, { json }: Entry): string[] {
  const slashed = (value: unknown) => textOf(value)?.replaceAll('\\', '/');
  const relative = slashed(json.relative_path);
  const name = baseName(slashed(json.path) ?? relative ?? slashed(json.name) ?? '');
  const file = isImageName(name) ? name : `${name}.png`;
  const folder = folderName(path);
  const beside = [joinPath(folder, file), joinPath(folder, `textures/${file}`)];
  if (relative === undefined) return beside;
  return [joinPath(version < SINCE.pathsStartAtTheFolder ? path : folder, relative), ...beside];
}

/** Layers are drawn over each other. Otherwise the textures are coats, among which `query.variant` chooses. */
function renderControllerOf(
  project: Project,
  textures: readonly Texture[],
  isLayered: boolean,
): RenderController {
  const place = childPlace(project.place, 'textures');
  const shown = isLayered ? textures.filter(({ json }) => json.visible !== false) : textures;
  const names = shown.map(({ shortName, place: at }) => ({ text: `texture.${shortName}`, place: at }));
  return {
    id: 'controller.render.project',
    place,
    arrays: new Map([['array.textures', names]]),
    geometry: { text: 'geometry.default', place },
    textures: isLayered ? names : [{ text: 'array.textures[query.variant]', place }],
    materials: [{ pattern: '*', value: { text: 'material.default', place } }],
    partVisibility: [],
    colors: {},
  };
}
