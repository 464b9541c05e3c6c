// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a user would.
// The git install takes the last commit. `node scripts/check-package.js tarball` (or `git`) runs one of the two.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { filesUnder, ROOT } from './build/dist.js';

const SHIPPED = [
  /^(package\.json|README\.md|LICENSE)$/,
  /^schema\/[\w.]+\.json$/,
  /^dist\/(bonebake|code-cache|commander|load|worker-entry)\.cjs$/,
  /^dist\/bundle\/(\w+\.cjs|entries\.json)$/,
  /^dist\/piscina\/(worker\.js|package\.json)$/,
  /^dist\/(index|live|runtime|three)\.js$/,
  /^dist\/((vm|live|export)\.wasm|build\.json|profile\.html|THIRD-PARTY-LICENSES\.txt)$/,
  /^dist\/types\/.*\.d\.ts$/,
  /^dist\/viewer\/[\w.-]+\.(html|js|css|txt)$/,
];

/** The workers' files are here because a bake goes on without them, on one thread. */
const NEEDED = [
  'dist/vm.wasm',
  'dist/live.wasm',
  'dist/export.wasm',
  'dist/worker-entry.cjs',
  'dist/piscina/worker.js',
  'dist/piscina/package.json',
  'dist/viewer/index.html',
  'schema/config.schema.json',
  'LICENSE',
];

/** It is type-checked strictly and without Node's types, and then run. */
const CONSUMER = `
import { bake, evaluate, type BakeOptions, type BakeResult } from 'bonebake';
import { openCache } from 'bonebake/runtime';

export async function use(read: (file: string) => Uint8Array): Promise<string> {
  const options: BakeOptions = { inputs: ['pack'], out: 'library', formats: ['cache'], jobs: 2 };
  const result: BakeResult = await bake(options);
  const cache = openCache(read('library/' + result.entities[0].files.cache));
  const { value } = await evaluate('2 + 3');
  return [result.ok, cache.clips.length > 0, value].join();
}

// @ts-expect-error The types know the formats.
export const wrong: BakeOptions = { formats: ['fbx'] };
// @ts-expect-error They know the runtime too.
export const alsoWrong = () => openCache(42);
`;

/** A page's script, which is type-checked like the consumer, bundled for browsers, and then run. */
const GAME = `
import { openProgram, type LiveEntity } from 'bonebake/live';

export async function play(bytes: Uint8Array): Promise<boolean> {
  const program = await openProgram(bytes);
  const mob: LiveEntity = program.spawn({ seed: 1 });
  mob.set('query.modified_move_speed', 0.5);
  program.step(1 / 60);
  return program.matrixCount >= mob.pose().bones.length;
}

// @ts-expect-error The types know what an input takes.
export const wrong = (mob: LiveEntity) => mob.set('query.variant', [1]);
`;

/** The same for `bonebake/three`. Node decodes no images, so the textures are blank. */
const SCENE = `
import { openProgram } from 'bonebake/live';
import { loadModel, type Crowd } from 'bonebake/three';
import { Box3, Texture } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

export async function widthOfTwo(glb: ArrayBuffer, bytes: Uint8Array): Promise<number> {
  const loader = new GLTFLoader().register(() => ({ name: 'blank', loadTexture: async () => new Texture() }));
  const crowd = (await loadModel(await loader.parseAsync(glb, ''))).createCrowd();
  const program = await openProgram(bytes);
  for (const x of [0, 10]) crowd.bind(program.spawn()).position.x = x;
  program.step(0);
  crowd.updateMatrixWorld();
  const { min, max } = new Box3().setFromObject(crowd);
  return max.x - min.x;
}

// @ts-expect-error The types know what can move a model.
export const wrong = (crowd: Crowd) => crowd.bind(42);
`;

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'bonebake-package-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

const SOURCES = {
  tarball() {
    run(ROOT, 'npm', 'pack', '--pack-destination', scratch);
    return path.join(
      scratch,
      fs.readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    );
  },
  git: () => `git+${pathToFileURL(path.resolve(ROOT))}#${run(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`,
};

async function check(name) {
  const project = path.join(scratch, name);
  fs.cpSync(path.join(ROOT, 'examples', 'menagerie'), path.join(project, 'pack'), { recursive: true });
  fs.writeFileSync(path.join(project, 'package.json'), '{ "private": true, "type": "module" }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', SOURCES[name]());

  checkContents(path.join(project, 'node_modules', 'bonebake'));
  checkCommand(project);
  checkLibrary(project);
  await checkBundled(project);
  console.log(`Installed from ${name}: the command, the library's entries and their types work.`);
}

function checkContents(installed) {
  const files = filesUnder(installed).map((file) => path.relative(installed, file).split(path.sep).join('/'));
  const own = files.filter((file) => !file.startsWith('node_modules/'));
  const needless = own.filter((file) => !SHIPPED.some((pattern) => pattern.test(file)));
  assert.deepEqual(needless, [], 'the package holds files that users do not need');
  for (const file of NEEDED) assert(own.includes(file), `the package lacks ${file}`);
}

function checkCommand(project) {
  const bonebake = (...args) => run(project, path.join(project, 'node_modules', '.bin', 'bonebake'), ...args);
  const schema = path.join(project, 'node_modules', 'bonebake', 'schema', 'config.schema.json');
  const formats = JSON.parse(fs.readFileSync(schema, 'utf8')).properties.formats.items.enum;
  const result = JSON.parse(
    bonebake('bake', 'pack', '-o', 'out', '--format', formats.join(), '--jobs', '2', '--json'),
  );
  assert(result.baked > 0);
  for (const { files } of result.entities) assert.deepEqual(Object.keys(files), formats);

  assert.equal(bonebake('eval', 'math.pow(2, 5)').trim(), '32');
  assert.match(bonebake('inspect', path.join('out', result.entities[0].files.cache)), /scenario\/idle/);
  bonebake('view', 'out', '-o', 'page');
  assert(fs.existsSync(path.join(project, 'page', 'index.html')));

  // Each command loads its own dependencies, so each can lack one.
  const commands = bonebake('--help')
    .split('Commands:')[1]
    .match(/(?<=^ {2})\w+/gm);
  for (const command of commands.filter((each) => each !== 'help')) bonebake(command, '--help');
}

/** Checks a TypeScript file's types, and compiles it. */
function compile(project, file, source, ...flags) {
  fs.writeFileSync(path.join(project, file), source);
  const tsc = path.join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  run(
    project,
    process.execPath,
    tsc,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    ...flags,
    file,
  );
}

function checkLibrary(project) {
  compile(project, 'consumer.ts', CONSUMER);
  fs.writeFileSync(
    path.join(project, 'main.js'),
    "import fs from 'node:fs';\nimport { use } from './consumer.js';\nconsole.log(await use(fs.readFileSync));\n",
  );
  assert.equal(run(project, process.execPath, 'main.js').trim(), 'true,true,5');
}

/** Checks a page script's types, bundles it for browsers, and gives its exports. */
async function bundled(project, name, source, ...flags) {
  compile(project, `${name}.ts`, source, ...flags);
  const outfile = path.join(project, `${name}.bundle.js`);
  await build({
    absWorkingDir: project,
    entryPoints: [`${name}.ts`],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'browser',
    minify: true,
  });
  return import(pathToFileURL(outfile));
}

async function checkBundled(project) {
  const [{ files }] = JSON.parse(fs.readFileSync(path.join(project, 'out', 'index.json'), 'utf8')).entities;
  const read = (format) => new Uint8Array(fs.readFileSync(path.join(project, 'out', files[format])));
  const { play } = await bundled(project, 'game', GAME);
  assert(await play(read('program')), 'the bundled game drew nothing');

  assert(!fs.existsSync(path.join(project, 'node_modules', 'three')), 'three.js came unasked');
  const { devDependencies } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
  const peers = ['three', '@types/three'].map((name) => `${name}@${devDependencies[name]}`);
  run(project, 'npm', 'install', '--no-audit', '--no-fund', ...peers);
  const { widthOfTwo } = await bundled(project, 'scene', SCENE, '--skipLibCheck');
  const width = await widthOfTwo(read('glb').buffer, read('program'));
  assert(width > 10 && width < 14, `two members of a crowd, 10 m apart, span ${width} m`);
}

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES))
    await check(name);
} catch (failure) {
  console.error(`${failure.message}\n${failure.stdout ?? ''}`);
  process.exitCode = 1;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
