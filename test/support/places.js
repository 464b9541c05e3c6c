import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const EXAMPLE = path.join(ROOT, 'examples', 'menagerie');

const shared = path.join(ROOT, '..', 'shared');

/** The folder of real packs beside the checkout, if there is one. Use `describe.skipIf(!SHARED)`. */
export const SHARED = fs.existsSync(path.join(shared, 'packs')) ? shared : undefined;

export const realPack = (name) => path.join(shared, 'packs', name);
