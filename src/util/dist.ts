import fs from 'node:fs';
import { createRequire } from 'node:module';

export function distFile(name: string): string {
  return createRequire(import.meta.url).resolve(`#dist/${name}`);
}

let build: { version: string; code: string } | undefined;

/** bonebake's version, and a digest of its code, which tells apart two builds of one version. */
export function thisBuild(): { version: string; code: string } {
  return (build ??= JSON.parse(fs.readFileSync(distFile('build.json'), 'utf8')) as NonNullable<typeof build>);
}
