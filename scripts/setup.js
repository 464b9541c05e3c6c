// Makes a fresh clone ready: installs what is missing, then builds. It may import nothing but Node itself.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const readJson = (file) => (fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : undefined);

const isInstalled = Object.entries(readJson('package-lock.json').packages).every(
  ([folder, { version, optional }]) =>
    folder === '' || optional || readJson(`${folder}/package.json`)?.version === version,
);

if (!isInstalled) {
  const install = 'npm install --include=dev --no-save --ignore-scripts --no-audit --no-fund';
  const { status } = spawnSync(install, { shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
await import('./build.js');
