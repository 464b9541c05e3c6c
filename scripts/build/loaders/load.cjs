// Loads the chunks of the bundle, and with each the part that holds it. scripts/build/bundle.js makes them.
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { setFlagsFromString } = require('node:v8');
const { IS_NODE, runScript, writeCodeCaches } = require('./code-cache.cjs');
const ENTRY_CHUNKS = require('./bundle/entries.json');

const BUNDLE = path.join(__dirname, 'bundle');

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

/** What a chunk is given. The last two stand for `import.meta.url`, and for `__dirname`, which only piscina uses. */
const SURROUNDINGS = {
  require: (name) => (name.includes('#') ? loadChunk(name) : require(name)),
  __url: pathToFileURL(path.join(BUNDLE, 'chunk')).href,
  __piscina: path.join(__dirname, 'piscina'),
};

const parts = new Map();
const exportsOfChunks = new Map();
let onMissingCache;

function loadChunk(name) {
  if (!exportsOfChunks.has(name)) {
    const [part] = name.split('#');
    if (!parts.has(part)) parts.set(part, runScript(path.join(BUNDLE, `${part}.cjs`), onMissingCache));
    exportsOfChunks.set(name, parts.get(part)[name](SURROUNDINGS));
  }
  return exportsOfChunks.get(name);
}

exports.load = (entry) => loadChunk(ENTRY_CHUNKS[entry]);

/** V8's flags are the whole process's, so only the command sets them, and only it can write a code cache. */
exports.loadCommand = (entry) => {
  if (IS_NODE && parts.size === 0) {
    // Node's own modules have a code cache too, which the flags put out of reach.
    for (const name of ['crypto', 'os', 'perf_hooks', 'timers/promises', 'worker_threads'])
      require(`node:${name}`);
    for (const flag of COMMAND_FLAGS) setFlagsFromString(flag);
    onMissingCache = () => writeCodeCaches(BUNDLE);
  }
  return exports.load(entry);
};
