import path from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of src/, lowest first. A folder may import those in earlier rows, and no other. */
const LAYERS = [
  ['runtime'],
  ['live'],
  ['three'],
  ['util'],
  ['diagnostics'],
  ['pack'],
  ['molang'],
  ['game', 'vm'],
  ['link'],
  ['plan'],
  ['bake'],
  ['export'],
  ['config'],
  ['output'],
  ['select'],
  ['batch'],
  ['viewer'],
  ['check', 'inspect', 'profile'],
  ['cli', 'index.ts', 'worker.ts'],
];
/** These run in browsers, so they may import only what is listed. */
const STANDALONE = {
  runtime: [],
  live: ['runtime'],
  three: ['runtime', 'live', 'three', 'three/addons/loaders/GLTFLoader.js'],
};
const SOURCE = fileURLToPath(new URL('src', import.meta.url));

/** Unlike `no-restricted-imports`, this resolves the path, and sees `import()` too. */
const importDirection = {
  create(context) {
    const folderOf = (file) => path.relative(SOURCE, file).split(path.sep)[0];
    const own = folderOf(context.filename);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string') return;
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
  if (isOurs && target === own) return true;
  if (Object.hasOwn(STANDALONE, own)) return STANDALONE[own].includes(target);
  const layerOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));
  return !isOurs || (layerOf(target) >= 0 && layerOf(target) < layerOf(own));
}

export default ts.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    plugins: { bonebake: { rules: { 'import-direction': importDirection } } },
    rules: {
      'bonebake/import-direction': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ExportNamedDeclaration > VariableDeclaration[kind!="const"]',
          message: 'The bundle copies each export once, so another chunk would not see it change.',
        },
      ],
    },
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
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['assembly/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['**/src/**'] }] },
  },
);
