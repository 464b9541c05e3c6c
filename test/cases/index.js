import fs from 'node:fs';

export function readCases(name) {
  const lines = fs.readFileSync(new URL(`${name}.jsonl`, import.meta.url), 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line));
}
