/** Remakes the menagerie's textures and sounds: `node examples/art/make.js [pack folder]`. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { encode } from 'fast-png';
import { paintModel, rgba } from './brushes.js';
import { SKINS } from './skins.js';
import { SOUNDS } from './sounds.js';

const PACK = process.argv[2] ?? fileURLToPath(new URL('../menagerie', import.meta.url));

function write(path, bytes) {
  const file = join(PACK, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, bytes);
}

for (const [name, [model, brushes]] of Object.entries(SKINS)) {
  const file = JSON.parse(readFileSync(join(PACK, `models/entity/${model}.geo.json`), 'utf8'));
  write(`textures/entity/${name}.png`, encode(paintModel(file['minecraft:geometry'][0], brushes)));
}

const mote = [...'.##.########.##.'].flatMap((mark) => (mark === '#' ? rgba('#ffe9a3') : [0, 0, 0, 0]));
write('textures/particle/mote.png', encode({ width: 4, height: 4, data: Uint8Array.from(mote) }));

for (const [name, bytes] of Object.entries(SOUNDS)) write(`sounds/menagerie/${name}.wav`, bytes);
