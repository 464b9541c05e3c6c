// Every module of the bundle is made to import this file. That puts all that a bake with nothing changed
// needs into one chunk, where it would otherwise be cut into some twenty, at a millisecond each.
import '../../src/batch/bake.js';
import '../../src/util/lists.js';
import '../../src/util/words.js';
