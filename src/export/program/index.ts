import fs from 'node:fs';
import { listInputs } from '../../bake/inputs/list.js';
import { VmSimulator } from '../../bake/vm-simulator.js';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { toInputMap } from '../../game/inputs.js';
import { nameOfProperty } from '../../game/resting.js';
import type { Attachments } from '../../link/actors.js';
import { link } from '../../link/link.js';
import { joinParts, PROGRAM_EXTENSION } from '../../live/format.js';
import type { Entity } from '../../pack/model.js';
import { locate } from '../../pack/place.js';
import { DEFAULT_CLIP_OPTIONS, type ClipOptions } from '../../plan/options.js';
import { distFile } from '../../util/dist.js';
import type { Exporter } from '../exporter.js';
import { describe } from './describe.js';
import { Drawables } from './drawables.js';
import { EntityLayout } from './entity-layout.js';
import { writeImage } from './image.js';

export const exportProgram: Exporter = ({ entity, origin }, { stem }) => {
  const bytes = compileEntity(entity, origin?.options ?? DEFAULT_CLIP_OPTIONS, origin?.attachments);
  return { files: [{ path: `${stem}${PROGRAM_EXTENSION}`, bytes }], diagnostics: idleWarning(entity) };
};

/** A clip can show any animation, but a program only those that the entity's own scripts play. */
function idleWarning({ id, place, playables, animate, legacyControllers }: Entity): Diagnostic[] {
  if (playables.size === 0 || animate.length + legacyControllers.length > 0) return [];
  const message = `the program of ${id} stands still, because no script or controller plays its animations; play them from a cache or a model instead`;
  return [warning('nothing-played', message, locate(place))];
}

let liveVm: Uint8Array | undefined;

/** The bytes of a program. The inputs that `set` gives rest at those values. */
export function compileEntity(
  entity: Entity,
  { limits, set }: Pick<ClipOptions, 'limits' | 'set'>,
  attachments?: Attachments,
): Uint8Array {
  const resting = new Map(toInputMap(set));
  const inputs = listInputs(entity, { limits, set, attachments });
  const liveInputs = new Set(inputs.map(({ name }) => name));
  const linked = link(entity, { limits, attachments, pinned: new Set(resting.keys()), liveInputs });
  const simulator = new VmSimulator(linked);
  // What a property rests at may have been guessed from an animation that this program leaves out.
  for (const { name, resting: molang } of inputs) {
    const isGuess = nameOfProperty(name) && !resting.has(name) && simulator.restingMolang(name) !== molang;
    if (isGuess) resting.set(name, molang);
  }
  const drawables = new Drawables(simulator, resting);
  const inputRoutines = drawables.all.map(({ choices }) =>
    simulator.inputs.routine(resting, {
      own: choices[drawables.ownActor].geometry,
      root: choices[0].geometry,
    }),
  );
  const layout = new EntityLayout(linked, drawables);
  const description = new TextEncoder().encode(JSON.stringify(describe(linked, inputs, drawables, layout)));
  liveVm ??= fs.readFileSync(distFile('live.wasm'));
  return joinParts([liveVm, writeImage(linked, drawables, inputRoutines, layout), description]);
}
