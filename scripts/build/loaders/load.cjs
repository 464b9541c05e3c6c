// Loads bundle.cjs, from V8's compiled form of it where that is at hand. That spares every thread the compiling.
// It is only ever a saving: without it, or if V8 refuses it, the source is compiled as usual.
const fs = require('node:fs');
const path = require('node:path');
const { cachedDataVersionTag, setFlagsFromString } = require('node:v8');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

const BUNDLE = path.join(__dirname, 'bundle.cjs');
/** A checksum of the source and one of the code. V8 would copy code that was not aligned to eight bytes. */
const HEADER_BYTES = 8;

/**
 * For Node 20, on which they were measured. They are set before the bundle loads, since a code cache is good only
 * under the flags that it was made with.
 */
const COMMAND_FLAGS = process.versions.node.startsWith('20.')
  ? [
      // A bake runs thousands of functions, each for a moment. Optimising them all would take a core of its own.
      '--interrupt-budget=1500000',
      '--max-inlined-bytecode-size-cumulative=150',
      // Little outlives an entity, so workers do with a small young generation, and the cores are busy already.
      '--max-semi-space-size=8',
      '--no-parallel-scavenge',
      // After one large entity, V8 would put the objects of all later ones straight into the old generation.
      '--no-allocation-site-pretenuring',
    ]
  : [];

/** One for each V8 and set of flags. It lies beside the bundle, so whoever can change it could change that too. */
const codeCacheFile = () =>
  path.join(__dirname, '.code-cache', `${process.version}-${cachedDataVersionTag()}`);

/** V8 checks its own version and flags, but of the source only the length, and nothing of the code. */
const headerOf = (source, code) => Buffer.from(Uint32Array.of(crc32(source), crc32(code)).buffer);

// The bundle is one function, in ASCII, which is the quickest to decode.
const compile = (source, cachedData) =>
  new Script(source.toString('latin1'), { filename: BUNDLE, cachedData });

function readCodeCache(source) {
  try {
    const bytes = fs.readFileSync(codeCacheFile());
    const code = bytes.subarray(HEADER_BYTES);
    return headerOf(source, code).equals(bytes.subarray(0, HEADER_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing, where the installation is read-only. That is found out before any work is done. */
function writeCodeCache(source) {
  const file = codeCacheFile();
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(temporary, '');
  } catch {
    return undefined;
  }
  try {
    const code = compileEveryFunction(source).createCachedData();
    fs.writeFileSync(temporary, Buffer.concat([headerOf(source, code), code]));
    fs.renameSync(temporary, file);
    return code;
  } catch {
    fs.rmSync(temporary, { force: true });
    return undefined;
  }
}

function compileEveryFunction(source) {
  setFlagsFromString('--no-lazy');
  try {
    return compile(source);
  } finally {
    setFlagsFromString('--lazy');
  }
}

/** V8's flags are the whole process's, so only the command sets them, and only it can write a code cache. */
function prepareCommand(source) {
  // Node's own modules have a code cache too, which the flags put out of reach.
  for (const name of ['crypto', 'os', 'perf_hooks', 'timers/promises', 'worker_threads'])
    require(`node:${name}`);
  for (const flag of COMMAND_FLAGS) setFlagsFromString(flag);
  // Node's own options may set further flags, and a cache for each set of those would only pile up.
  const isOrdinary = process.execArgv.length === 0 && !process.env.NODE_OPTIONS;
  // `crc32` came with Node 20.15.
  return readCodeCache(source) ?? (isOrdinary && crc32 ? writeCodeCache(source) : undefined);
}

function loadBundle(isCommand) {
  const source = fs.readFileSync(BUNDLE);
  // Bun and Deno have Node's interface without its engine or its flags.
  const isNode = !process.versions.bun && !process.versions.deno;
  const code = !isNode ? undefined : isCommand ? prepareCommand(source) : readCodeCache(source);
  const entries = {};
  compile(source, code).runInThisContext()(entries, require, BUNDLE);
  return entries;
}

let loaded;

module.exports = ({ isCommand = false } = {}) => (loaded ??= loadBundle(isCommand));
