// Builds dist/. `node scripts/build.js [step...]` runs only the named steps.
import { buildCode, buildRuntime, writeBuildId } from './build/code.js';
import { ROOT } from './build/dist.js';
import { buildTypes } from './build/types.js';
import { buildVm } from './build/vm.js';

const STEPS = {
  vm: buildVm,
  code: buildCode,
  runtime: buildRuntime,
  viewer: async () => (await import('./build-viewer.js')).buildViewer(),
  profile: async () => (await import('./build-profile-page.js')).buildProfilePage(),
  types: buildTypes,
};

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(STEPS, name));
if (unknown) {
  console.error(`There is no build step "${unknown}". The steps are: ${Object.keys(STEPS).join(', ')}.`);
  process.exit(2);
}

process.chdir(ROOT);
await Promise.all(
  (named.length ? named : Object.keys(STEPS)).map(async (name) => {
    try {
      await STEPS[name]();
    } catch (failure) {
      console.error(`The build step "${name}" failed: ${failure.message}`);
      process.exitCode = 1;
    }
  }),
);
writeBuildId();
