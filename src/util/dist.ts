import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

/** This module and the bundle's parts both lie two folders below the package's root. */
export function distFile(name: string): string {
  return fileURLToPath(new URL(`../../dist/${name}`, import.meta.url));
}

let build: { version: string; code: string } | undefined;

/** bonebake's version, and a digest of its code, which tells apart two builds of one version. */
export function thisBuild(): { version: string; code: string } {
  return (build ??= JSON.parse(fs.readFileSync(distFile('build.json'), 'utf8')) as NonNullable<typeof build>);
}
