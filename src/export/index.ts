import type { Exporter } from './exporter.js';

/** Each format is loaded on first use, so a bake pays only for those that it writes. */
const LOADERS = {
  cache: async () => (await import('./cache.js')).exportCache,
  json: async () => (await import('./json.js')).exportJson,
  glb: async () => (await import('./glb/index.js')).exportGlb,
  godot: async () => (await import('./godot/index.js')).exportGodot,
  bedrock: async () => (await import('./bedrock.js')).exportBedrock,
} satisfies Record<string, () => Promise<Exporter>>;

export type Format = keyof typeof LOADERS;

export const FORMATS = Object.keys(LOADERS) as readonly Format[];

export function loadExporter(format: Format): Promise<Exporter> {
  return LOADERS[format]();
}
