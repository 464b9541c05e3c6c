// Loads bundle.cjs, from V8's compiled form of it where that is at hand. That spares every thread the
// compiling. It is only ever a saving: without it, or if V8 refuses it, the source is compiled as usual.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = path.join(__dirname, 'bundle.cjs');
/** It lies beside the bundle, so whoever can change it could change the code as well. */
const CODE_CACHE = path.join(
  __dirname,
  '.code-cache',
  `${process.version}-${process.platform}-${process.arch}`,
);
/** A SHA-1, padded so that the code after it is aligned. V8 would otherwise copy it. */
const HEADER_BYTES = 24;

/** V8 checks its own version and flags, but of the source only the length, and nothing of the code. */
const headerOf = (source, code) =>
  Buffer.concat([createHash('sha1').update(source).update(code).digest()], HEADER_BYTES);

// The bundle is one function, in ASCII, which is the quickest to decode.
const compile = (source, cachedData) =>
  new Script(source.toString('latin1'), { filename: BUNDLE, cachedData });

function readCodeCache(source) {
  try {
    const bytes = fs.readFileSync(CODE_CACHE);
    const code = bytes.subarray(HEADER_BYTES);
    return headerOf(source, code).equals(bytes.subarray(0, HEADER_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing, where the installation is read-only. */
function writeCodeCache(source) {
  const temporary = `${CODE_CACHE}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(path.dirname(CODE_CACHE), { recursive: true });
    fs.writeFileSync(temporary, '');
  } catch {
    return undefined;
  }
  try {
    const script = compileEveryFunction(source);
    const code = script.createCachedData();
    fs.writeFileSync(temporary, Buffer.concat([headerOf(source, code), code]));
    fs.renameSync(temporary, CODE_CACHE);
    return script;
  } catch {
    fs.rmSync(temporary, { force: true });
    return undefined;
  }
}

function compileEveryFunction(source) {
  const { setFlagsFromString } = require('node:v8');
  setFlagsFromString('--no-lazy');
  try {
    return compile(source);
  } finally {
    setFlagsFromString('--lazy');
  }
}

function loadBundle(mayWriteCodeCache) {
  const source = fs.readFileSync(BUNDLE);
  const code = readCodeCache(source);
  // Node's own options may set V8's flags, and ordinary runs would refuse a cache that was made under those.
  const isOrdinary = process.execArgv.length === 0 && !process.env.NODE_OPTIONS && !process.versions.bun;
  const script =
    (!code && mayWriteCodeCache && isOrdinary && writeCodeCache(source)) || compile(source, code);
  const entries = {};
  script.runInThisContext()(entries, require, BUNDLE);
  return entries;
}

let loaded;

/** Only the command may write the code cache: that touches V8's flags, which a library has to leave alone. */
module.exports = ({ mayWriteCodeCache = false } = {}) => (loaded ??= loadBundle(mayWriteCodeCache));
