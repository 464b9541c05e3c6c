// A few hundred live entities. Their packs' own controllers choose and blend the animations: this page only
// moves them about, and sets the inputs that the game would.
import { openProgram } from 'bonebake/live';
import { loadModel } from 'bonebake/three';
import { Creature, keepApart, SPECIES } from './creatures.js';
import { createScenery } from './scenery.js';

const EACH_SPECIES = 75;
/** After a longer gap, as when the tab was hidden, the meadow goes on from where it was. */
const LONGEST_STEP = 0.1;

const { renderer, scene, camera, pointer } = createScenery(document.querySelector('canvas'));

async function populate([name, species]) {
  const stem = `baked/menagerie-${name}`;
  const program = await openProgram(await (await fetch(`${stem}.bbprogram`)).arrayBuffer());
  const crowd = (await loadModel(`${stem}.glb`)).createCrowd();
  crowd.castShadow = true;
  scene.add(crowd);

  const creatures = Array.from({ length: EACH_SPECIES }, () => {
    const entity = program.spawn();
    return new Creature(species, entity, crowd.bind(entity));
  });
  return { program, creatures };
}

const herds = await Promise.all(Object.entries(SPECIES).map(populate));
const everyone = herds.flatMap(({ creatures }) => creatures);

let last;
renderer.setAnimationLoop((now) => {
  const seconds = Math.min((now - (last ?? now)) / 1000, LONGEST_STEP);
  last = now;
  keepApart(everyone, seconds);
  for (const { program, creatures } of herds) {
    for (const creature of creatures) creature.update(seconds, pointer);
    program.step(seconds);
  }
  renderer.render(scene, camera);
  document.getElementById('status').textContent =
    `${everyone.length} creatures in ${renderer.info.render.calls} draw calls.`;
});

// To try things from the browser's console.
window.meadow = { herds, renderer };
