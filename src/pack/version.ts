import type { Version } from './model.js';

/** Stands in where nothing names a version, and selects the newest rules. */
export const NEWEST_VERSION: Version = 999_999_999;

/** File after file gives the same one. */
let last: { readonly value?: unknown; readonly version?: Version } = {};

/** Reads `"1.10"`, `"1.21.0-beta"` or `[1, 21, 0]`. */
export function readVersion(value: unknown): Version | undefined {
  if (value === undefined) return undefined;
  if (value !== last.value) last = { value, version: parseVersion(value) };
  return last.version;
}

function parseVersion(value: unknown): Version | undefined {
  const parts: unknown[] = Array.isArray(value)
    ? value
    : typeof value === 'string'
      ? value.split(/[.,]/)
      : [];
  const [major, minor = 0, patch = 0] = parts
    .slice(0, 3)
    .map((part) => (typeof part === 'string' ? parseInt(part, 10) : typeof part === 'number' ? part : NaN))
    .map((part) => Math.min(Math.trunc(part), 999));
  const version = major * 1e6 + minor * 1e3 + patch;
  return version >= 0 ? version : undefined;
}

export function versionText(version: Version): string {
  return [Math.floor(version / 1e6), Math.floor(version / 1e3) % 1000, version % 1000].join('.');
}
