import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { outlineDocument } from '../json/document.js';
import { toUtf8 } from '../json/encoding.js';
import { asList, asObject, parseJson } from '../json/parse.js';
import type { Version } from '../model.js';
import { readVersion } from '../version.js';
import { attempt, findEntry, type Tree, type TreeEntry } from './tree.js';

export interface Subpack {
  readonly folder: string;
  readonly name: string;
  readonly tier: number;
}

export interface Manifest {
  /** `other` is a world template, a skin pack, or a manifest that is not Minecraft's. */
  readonly type: 'resources' | 'behavior' | 'other' | 'unreadable';
  readonly engineVersion?: Version;
  readonly subpacks: readonly Subpack[];
  readonly isVanilla: boolean;
}

const VANILLA_UUID = '66c6e9a8-3093-462a-9c36-dbb052165822';

export function manifestIn(tree: Tree, folder: string): TreeEntry | undefined {
  const entry = findEntry(tree, folder, 'manifest.json') ?? findEntry(tree, folder, 'pack_manifest.json');
  return entry?.isFolder ? undefined : entry;
}

export function readManifest(tree: Tree, path: string, limits: Limits, diagnostics: Diagnostic[]): Manifest {
  const json = attempt(diagnostics, () => {
    const { bytes } = toUtf8(tree.read(path));
    const document = outlineDocument(tree.nameOf(path), bytes, limits, diagnostics);
    return document && asObject(parseJson(bytes, document));
  });
  if (!json) return { type: 'unreadable', subpacks: [], isVanilla: false };

  const header = asObject(json.header);
  const modules = asList(json.modules ?? header.modules).map((module) => asObject(module).type);
  const isBehavior = modules.includes('data') || modules.includes('script');
  return {
    type: modules.includes('resources') ? 'resources' : isBehavior ? 'behavior' : 'other',
    // The first manifest format may leave the version out, and then has the oldest rules.
    engineVersion: readVersion(header.min_engine_version) ?? (json.format_version === 1 ? 0 : undefined),
    subpacks: asList(json.subpacks).flatMap(readSubpack),
    isVanilla: header.uuid === VANILLA_UUID || header.name === 'Vanilla Resource Pack',
  };
}

function readSubpack(value: unknown): Subpack[] {
  const { folder_name: folder, name, memory_tier, memory_performance_tier } = asObject(value);
  if (typeof folder !== 'string') return [];
  const tier = memory_performance_tier ?? memory_tier;
  return [
    { folder, name: typeof name === 'string' ? name : folder, tier: typeof tier === 'number' ? tier : 0 },
  ];
}

export function isSubpackNamed({ folder, name }: Subpack, wanted: string): boolean {
  // The game shows `§a` and its like as a colour, so nobody would type it.
  const shown = name.replace(/§./g, '').trim();
  return [folder, name, shown].some((each) => each.toLowerCase() === wanted.toLowerCase());
}

/** The one asked for, else what the best device would get: the highest tier, and the last of equals. */
export function chooseSubpack(subpacks: readonly Subpack[], wanted?: string): Subpack | undefined {
  const named =
    wanted === undefined ? undefined : subpacks.find((subpack) => isSubpackNamed(subpack, wanted));
  if (named || wanted === 'none') return named;
  return subpacks.toSorted((a, b) => a.tier - b.tier).at(-1);
}
