// Headless Godot, as the judge of a scene.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { readJson, scratch, writeFiles } from '../../support/files.js';
import { GODOT_4 } from './godot4.js';

const GODOT = process.env.GODOT_PATH || 'godot3-server';

const GODOT_3 = {
  name: 'Godot 3',
  format: 'godot',
  isPresent: !spawnSync(GODOT, ['--version']).error,
  absence: 'Godot 3 is not installed (put godot3-server on PATH or set GODOT_PATH)',
  probe,
};

export const GODOTS = [GODOT_3, GODOT_4];

/** What the headless build's stand-in renderer prints whenever a MeshInstance is freed. */
const NOISE = /ERROR: getornull: .*\n.*rid\.h.*\n.*ERROR: mesh_get_\w+_count: .*\n.*rasterizer_dummy\.h/g;

/** Ends the editor once it has imported the images. Quitting properly can wait for ever on a thumbnail. */
const IMPORTER = {
  'project.godot': 'config_version=4\n[editor_plugins]\nenabled=PoolStringArray( "done" )\n',
  'addons/done/plugin.cfg':
    '[plugin]\nname="done"\ndescription=""\nauthor=""\nversion=""\nscript="done.gd"\n',
  'addons/done/done.gd': [
    'tool',
    'extends EditorPlugin',
    'func _enter_tree():',
    '\tget_editor_interface().get_resource_filesystem().connect("resources_reimported", self, "done")',
    'func done(_paths):',
    '\tOS.kill(OS.get_process_id())',
  ].join('\n'),
};

/**
 * Makes a project of `folder`, lets the editor import it as a user's would, and runs probe.gd on the jobs:
 * `{ scene, samples: [{ animation, time }], listen?: { animation: seconds } }`.
 * Any error that Godot prints while playing is thrown.
 */
function probe(folder, jobs) {
  const script = fs.readFileSync(new URL('probe.gd', import.meta.url));
  writeFiles({ ...IMPORTER, 'probe.gd': script, 'jobs.json': jobs }, folder);
  const home = scratch();
  const env = {
    ...process.env,
    LC_ALL: 'en_US.UTF-8',
    LANG: 'en_US.UTF-8',
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    XDG_CACHE_HOME: home,
  };
  const run = (...args) =>
    spawnSync(GODOT, ['--path', folder, ...args], { env, encoding: 'utf8', timeout: 100_000 });

  const editor = run('--editor');
  if (editor.error) throw editor.error;
  const { stdout, stderr } = run('--script', 'probe.gd');
  if (
    /ERROR/.test((stdout + stderr).replace(NOISE, '')) ||
    !fs.existsSync(path.join(folder, 'results.json'))
  ) {
    throw new Error(`Godot failed:\n${stdout}${stderr}`);
  }
  return readJson(folder, 'results.json');
}

/** Writes exported files into a subfolder of a new project, and returns the project's folder. */
export function projectOf(...exports) {
  const files = exports.flatMap(({ files }) => files);
  return writeFiles(Object.fromEntries(files.map((file) => [`models/${file.path}`, file.bytes])));
}
