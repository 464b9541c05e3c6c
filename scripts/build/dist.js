import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DIST = path.join(ROOT, 'dist');
export const VERSION = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8')).version;

/** Replaces a file in one step, so that a run in progress reads the old one or the new one. */
export function replaceFile(file, contents, mode = 0o644) {
  if (fs.existsSync(file) && fs.readFileSync(file).equals(Buffer.from(contents))) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = `${file}.${process.pid}.tmp`;
  fs.writeFileSync(temporary, contents, { mode });
  fs.renameSync(temporary, file);
}

export function filesUnder(folder) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => {
      const file = path.join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(file) : [file];
    })
    .sort();
}

export function hashFiles(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(fs.existsSync(file) ? fs.readFileSync(file) : 'missing').update('\0');
  return hash.digest('hex').slice(0, 16);
}

const stampFile = (step) => path.join(DIST, '.stamps', `${step}.json`);

export function readStamp(step) {
  return fs.existsSync(stampFile(step)) ? JSON.parse(fs.readFileSync(stampFile(step), 'utf8')) : undefined;
}

export function writeStamp(step, stamp) {
  replaceFile(stampFile(step), JSON.stringify(stamp));
}
