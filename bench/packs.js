import fs from 'node:fs';
import path from 'node:path';
import { generatePack } from './generated-pack.js';
import { fileOf } from './processes.js';

/** The packs to measure on, the heaviest last. */
export function choosePacks({ packs: given, generated, smoke }, scratch) {
  if (smoke) return [generatePack(scratch(), { entities: 4 })];
  const folder = given ?? fileOf('../../shared/packs');
  const [vanilla, cobblemon] = ['vanilla', 'cobblemon'].map((name) => path.join(folder, name));
  if (!generated && fs.existsSync(vanilla) && fs.existsSync(cobblemon)) {
    return [
      { name: 'vanilla', inputs: [vanilla], bases: [] },
      { name: 'cobblemon', inputs: [cobblemon], bases: [vanilla] },
    ];
  }
  if (!generated && given) return [{ name: path.basename(given), inputs: [given], bases: [] }];
  return [generatePack(scratch(), { entities: 200 })];
}

/** The pack with each entity there `times` times, under other identifiers but with the same definitions. */
export function multiplyEntities(pack, times, folder) {
  const [input] = pack.inputs;
  fs.cpSync(input, folder, { recursive: true });
  for (const name of fs.readdirSync(input, { recursive: true }).filter((file) => file.endsWith('.json'))) {
    const text = fs.readFileSync(path.join(input, name), 'utf8');
    if (!/"minecraft:(client_entity|attachable)"\s*:/.test(text)) continue;
    for (let copy = 1; copy < times; copy++) {
      const renamed = text.replace(/("identifier"\s*:\s*"[^"]*)/, `$1_copy${copy}`);
      fs.writeFileSync(path.join(folder, name.replace(/\.json$/, `.copy${copy}.json`)), renamed);
    }
  }
  return { ...pack, inputs: [folder] };
}
