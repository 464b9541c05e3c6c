import fs from 'node:fs';
import path from 'node:path';
import { DIST, filesUnder, hashFiles, readStamp, replaceFile, writeStamp } from './dist.js';
import { loadSource } from './source.js';

const ENTRIES = ['src/index.ts', 'src/runtime/index.ts', 'src/live/index.ts', 'src/three/index.ts'];
const TYPES = path.join(DIST, 'types');

const declarationOf = (source) => path.join(TYPES, path.relative('src', source)).replace(/\.ts$/, '.d.ts');

const OPTIONS = path.normalize('src/config/options.ts');

/** Puts each option's help above it, where an editor finds it for the types that are mapped from the tables. */
function withHelp(declarations, options) {
  return declarations.replace(
    /^ {4}(\w+): \{$/gm,
    (line, name) => `    /** ${options[name].help} */\n${line}`,
  );
}

/** Writes the declarations that the public entries reach, and no others. `npm run typecheck` checks them. */
export async function buildTypes() {
  const stamp = readStamp('types');
  const whole = stamp?.sources.every((source) => fs.existsSync(declarationOf(source)));
  if (whole && stamp.hash === hashFiles(stamp.sources)) return;

  const { default: ts } = await import('typescript');
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const program = ts.createProgram(ENTRIES, { ...options, noCheck: true, stripInternal: true });

  const { ALL_OPTIONS } = await loadSource('config/options');
  const reached = new Set(ENTRIES.map((entry) => path.normalize(entry)));
  for (const source of reached) {
    const file = program.getSourceFile(source);
    if (!file) throw new Error(`${source} is missing`);
    program.emit(file, (_, text) => {
      replaceFile(declarationOf(source), source === OPTIONS ? withHelp(text, ALL_OPTIONS) : text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) reached.add(path.join(source, '..', fileName.replace(/\.js$/, '.ts')));
      }
    });
  }

  const sources = [...reached];
  const current = sources.map(declarationOf);
  for (const file of filesUnder(TYPES)) {
    if (file.endsWith('.d.ts') && !current.includes(file)) fs.rmSync(file, { force: true });
  }
  writeStamp('types', { sources, hash: hashFiles(sources) });
}
