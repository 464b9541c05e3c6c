import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';

const folders = [];
afterAll(() => {
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
});

/** A new empty folder, removed when the test file ends. */
export function scratch() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'bonebake-test-')));
  folders.push(folder);
  return folder;
}

/** Writes `{ 'relative/path': contents }`. Strings and bytes go as they are, anything else as JSON. */
export function writeFiles(files, folder = scratch()) {
  for (const [name, contents] of Object.entries(files)) {
    if (contents === undefined) continue;
    const file = path.join(folder, name);
    const isRaw = typeof contents === 'string' || contents instanceof Uint8Array;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, isRaw ? contents : JSON.stringify(contents, null, 2));
  }
  return folder;
}

export const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), 'utf8'));

/** Every file under a folder, as `{ 'relative/path': Buffer }` in sorted order. */
export function readTree(folder) {
  return Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => fs.lstatSync(path.join(folder, name)).isFile())
      .sort()
      .map((name) => [name.split(path.sep).join('/'), fs.readFileSync(path.join(folder, name))]),
  );
}
