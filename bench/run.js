// Prints every speed and memory figure from one run. Each section checks its answers before it reports a time.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { choosePacks } from './packs.js';
import { printTable } from './report.js';

// Those that start processes come first, while this one is still small and quick to fork.
const SECTIONS = [
  'help',
  'whole',
  'jobs',
  'sizes',
  'workers',
  'scaling',
  'projects',
  'memory',
  'stages',
  'runtime',
  'crowd',
  'expressions',
];

const NO_TARGET = { target: undefined, met: undefined };

function sectionList(text) {
  const names = text.split(',');
  if (names.every((name) => SECTIONS.includes(name))) return names;
  throw new InvalidArgumentError(`Choose from ${SECTIONS.join(', ')}.`);
}

function count(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1.');
}

function folder(text) {
  if (fs.existsSync(text)) return path.resolve(text);
  throw new InvalidArgumentError('There is no such folder.');
}

const options = new Command('npm run bench --')
  .option('--only <sections>', `any of ${SECTIONS.join(', ')}, separated by commas`, sectionList)
  .option('--packs <folder>', 'a pack, or a folder that holds vanilla and cobblemon', folder)
  .option('--generated', 'use the generated pack, even where there are real ones')
  .option('--repeats <n>', 'runs of a long measure; short ones get several times as many', count, 3)
  .option('--smoke', 'run every section once on tiny packs, only to show that it still works')
  .option('--json', 'print the result as JSON')
  .parse()
  .opts();

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'bonebake-bench-'));
process.on('exit', () => fs.rmSync(root, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
const scratch = () => fs.mkdtempSync(path.join(root, 'work-'));

const { smoke = false } = options;
const context = {
  packs: choosePacks(options, scratch),
  scratch,
  smoke,
  repeats: smoke ? 1 : options.repeats,
};
const result = {
  machine: {
    cpu: os.cpus()[0]?.model,
    cores: os.availableParallelism(),
    node: process.version,
    load: os.loadavg()[0],
  },
  packs: context.packs.map(({ name }) => name),
  rows: [],
  failures: [],
};
for (const section of SECTIONS.filter((name) => options.only?.includes(name) ?? true)) {
  console.error(`measuring ${section}`);
  try {
    const { measure } = await import(`./sections/${section}.js`);
    result.rows.push(
      ...(await measure(context)).map((row) => ({ section, ...row, ...(smoke && NO_TARGET) })),
    );
  } catch (error) {
    result.failures.push({ section, message: error.message });
    process.exitCode = 1;
  }
}
result.seconds = process.uptime();

if (options.json) console.log(JSON.stringify(result, null, 2));
else printTable(result);
