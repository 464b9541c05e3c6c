// Runs a script from V8's compiled form of it, where that is at hand. That spares every thread the compiling.
// It is only ever a saving: without it, or if V8 refuses it, the source is compiled as usual.
const fs = require('node:fs');
const path = require('node:path');
const { cachedDataVersionTag, setFlagsFromString } = require('node:v8');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

/** A checksum of the source and one of the code. V8 would copy code that was not aligned to eight bytes. */
const HEADER_BYTES = 8;

/** Bun and Deno have Node's interface without its engine or its flags. */
const IS_NODE = !process.versions.bun && !process.versions.deno;
exports.IS_NODE = IS_NODE;

/** `crc32` came with Node 20.15. */
const CAN_CACHE = IS_NODE && crc32 !== undefined;

/** One for each V8 and set of flags. It lies beside the bundle, so whoever can change it could change that too. */
const cacheFileOf = (file) =>
  path.join(
    __dirname,
    '.code-cache',
    `${path.parse(file).name}-${process.version}-${cachedDataVersionTag()}`,
  );

/** V8 checks its own version and flags, but of the source only the length, and nothing of the code. */
const headerOf = (source, code) => Buffer.from(Uint32Array.of(crc32(source), crc32(code)).buffer);

// The scripts are in ASCII, which is the quickest to decode.
const compile = (filename, source, cachedData) =>
  new Script(source.toString('latin1'), { filename, cachedData });

function readCodeCache(file, source) {
  try {
    const bytes = fs.readFileSync(cacheFileOf(file));
    const code = bytes.subarray(HEADER_BYTES);
    return headerOf(source, code).equals(bytes.subarray(0, HEADER_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the script's value. `onMissingCache` may still provide the cache. */
exports.runScript = (file, onMissingCache) => {
  const source = fs.readFileSync(file);
  let code = CAN_CACHE ? readCodeCache(file, source) : undefined;
  if (CAN_CACHE && !code && onMissingCache) {
    onMissingCache();
    code = readCodeCache(file, source);
  }
  return compile(file, source, code).runInThisContext();
};

/** For all the scripts of a folder at once, since a worker may be the first to need one. */
exports.writeCodeCaches = (folder) => {
  // Node's own options may set further flags, and a cache for each set of those would only pile up.
  if (process.execArgv.length > 0 || process.env.NODE_OPTIONS) return;
  try {
    for (const name of fs.readdirSync(folder))
      if (name.endsWith('.cjs')) writeCodeCache(path.join(folder, name));
  } catch {
    // The installation is read-only, or the disk is full.
  }
};

function writeCodeCache(file) {
  const source = fs.readFileSync(file);
  if (readCodeCache(file, source)) return;
  const cacheFile = cacheFileOf(file);
  const temporary = `${cacheFile}.${process.pid}.tmp`;
  // A read-only installation is found out before any work is done.
  fs.mkdirSync(path.dirname(cacheFile), { recursive: true });
  fs.writeFileSync(temporary, '');
  try {
    const code = compileEveryFunction(file, source).createCachedData();
    fs.writeFileSync(temporary, Buffer.concat([headerOf(source, code), code]));
    fs.renameSync(temporary, cacheFile);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function compileEveryFunction(file, source) {
  setFlagsFromString('--no-lazy');
  try {
    return compile(file, source);
  } finally {
    setFlagsFromString('--lazy');
  }
}
