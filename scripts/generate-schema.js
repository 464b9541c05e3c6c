// Writes schema/config.schema.json from the options' declarations.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import prettier from 'prettier';
import { ROOT } from './build/dist.js';
import { loadSource } from './build/source.js';

export const SCHEMA_FILE = path.join(ROOT, 'schema', 'config.schema.json');

export async function generateSchema() {
  const { CONFIG_RULE } = await loadSource('config/options');
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'bonebake.config.json',
    description:
      "Options for bonebake. Paths start from this file's folder. The command line outranks the file.",
    ...CONFIG_RULE.schema,
  };
  const style = await prettier.resolveConfig(SCHEMA_FILE);
  return prettier.format(JSON.stringify(schema), { ...style, filepath: SCHEMA_FILE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) fs.writeFileSync(SCHEMA_FILE, await generateSchema());
