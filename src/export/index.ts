import { remembered } from '../util/lists.js';
import type { Exporter } from './exporter.js';

/** Each format is loaded on first use, so a bake pays only for those that it writes. */
const LOADERS = {
  cache: async () => (await import('./cache.js')).exportCache,
  json: async () => (await import('./json.js')).exportJson,
  glb: async () => (await import('./glb/index.js')).exportGlb,
  godot: async () => (await import('./godot/v3/index.js')).exportGodot3,
  bedrock: async () => (await import('./bedrock.js')).exportBedrock,
  godot4: async () => (await import('./godot/v4/index.js')).exportGodot4,
  program: async () => (await import('./program/index.js')).exportProgram,
} satisfies Record<string, () => Promise<Exporter>>;

export const FORMATS = namesOf(LOADERS);
export type Format = (typeof FORMATS)[number];

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  bbcache: 'cache',
  json: 'json',
  glb: 'glb',
  gltf: 'glb',
  tscn: 'godot4',
  escn: 'godot',
  bbprogram: 'program',
};

/** What people may call a format, for the message that sets them right. */
export const OTHER_FORMAT_NAMES: Readonly<Record<string, Format>> = {
  ...BY_EXTENSION,
  godot3: 'godot',
  live: 'program',
};

/** @internal */
export const formatOfExtension = (extension: string): Format | undefined =>
  Object.hasOwn(BY_EXTENSION, extension) ? BY_EXTENSION[extension] : undefined;

/** @internal */
export const isTextured = (format: Format): boolean => ['glb', 'godot', 'godot4'].includes(format);

/** It gives the published types the names alone, and none of the exporters' types. */
function namesOf<Name extends string>(loaders: Record<Name, unknown>): readonly Name[] {
  return Object.keys(loaders) as Name[];
}

const loaded = new Map<Format, Promise<Exporter>>();

/** @internal */
export function loadExporter(format: Format): Promise<Exporter> {
  return remembered(loaded, format, LOADERS[format]);
}
