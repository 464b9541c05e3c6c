import fs from 'node:fs';
import { expect, it } from 'vitest';
import { generateAssembly, GENERATED_FILE } from '../../scripts/generate-assembly.js';

it('assembly/generated.ts follows the tables of the compiler and the host', async () => {
  const written = fs.readFileSync(GENERATED_FILE, 'utf8').replaceAll('\r\n', '\n');
  expect(written, 'run scripts/generate-assembly.js').toBe(await generateAssembly());
});
