import path from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each folder of src/, with the others that it may import. All but `runtime` may use the shared files. */
const MAY_IMPORT = {
  runtime: [],
  pack: [],
  molang: [],
  plan: ['pack', 'molang', 'runtime'],
  bake: ['pack', 'molang', 'runtime', 'plan'],
  export: ['pack', 'runtime'],
  config: ['molang', 'plan', 'export'],
  batch: ['pack', 'molang', 'runtime', 'plan', 'bake', 'export', 'config'],
  inspect: ['runtime', 'config', 'batch'],
  check: ['pack', 'molang', 'runtime', 'plan', 'bake', 'config', 'batch'],
  profile: ['pack', 'molang', 'runtime', 'plan', 'bake', 'config', 'batch', 'viewer'],
  viewer: ['runtime'],
  view: ['runtime', 'plan', 'export', 'config', 'batch', 'viewer'],
};
const SHARED_FILES = [
  'diagnostics.js',
  'limits.js',
  'bone-pattern.js',
  'frame-flags.js',
  'lists.js',
  'words.js',
];
const SOURCE = fileURLToPath(new URL('src', import.meta.url));

/** Unlike `no-restricted-imports`, this resolves the path, and sees `import()` too. */
const importDirection = {
  create(context) {
    const folderOf = (file) => path.relative(SOURCE, file).split(path.sep)[0];
    const own = folderOf(context.filename);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || own === 'cli') return;
      const isOurs = source.value.startsWith('.');
      const target = isOurs ? folderOf(path.join(context.filename, '..', source.value)) : source.value;
      if (!mayImport(own, target, isOurs))
        context.report({ node: source, message: `src/${own} may not import ${target}` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

function mayImport(own, target, isOurs) {
  if (own === 'runtime') return isOurs && target === own;
  if (!isOurs || target === own || SHARED_FILES.includes(target)) return true;
  if (own === 'frame-flags.ts') return target === 'runtime';
  if (own === 'index.ts' || own === 'evaluate.ts') return target !== 'cli';
  return MAY_IMPORT[own]?.includes(target) ?? false;
}

export default ts.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    plugins: { bonebake: { rules: { 'import-direction': importDirection } } },
    rules: { 'bonebake/import-direction': 'error' },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr', 'exit'].map((property) => ({
          object: 'process',
          property,
          message: 'Only src/cli/ prints or exits.',
        })),
      ],
    },
  },
  {
    files: ['assembly/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['**/src/**'] }] },
  },
);
