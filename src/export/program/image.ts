import { buildRestPose } from '../../bake/rest-pose.js';
import type { LinkedEntity } from '../../link/link.js';
import type { Routine } from '../../molang/compiler.js';
import { Op } from '../../molang/opcodes.js';
import { offsetFrom } from '../../runtime/matrices.js';
import { CONSTANTS, RECORDS, type RecordName } from '../../vm/layout.js';
import { offsetsOf } from '../../vm/records.js';
import type { Drawable, Drawables } from './drawables.js';
import type { EntityLayout } from './entity-layout.js';

const { BLOCK_FRAMES, RECORDS_ADDRESS } = CONSTANTS;

/**
 * Lays a program out as `open` in assembly/live/index.ts takes it. `inputs` holds, for each drawable, the routine
 * that gives the inputs their values while that one is drawn.
 */
export function writeImage(
  linked: LinkedEntity,
  drawables: Drawables,
  inputs: readonly Routine[],
  layout: EntityLayout,
): Uint8Array {
  const { records, keys, compiler, address } = linked.image;
  const root = writeProgram(linked, drawables, inputs, layout);
  records.set('Image', address, {
    keys: records.raw(keys.view()),
    code: records.raw(compiler.code.view()),
    initialSlots: records.raw(compiler.symbols.initial.view()),
    slotCount: compiler.symbols.initial.length,
    registerCount: compiler.registers,
  });
  const pointers = findPointers(records.words.view(), root);
  records.raw(Int32Array.from([...pointers, pointers.length, root - RECORDS_ADDRESS]));
  const words = records.words.view();
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

function writeProgram(
  linked: LinkedEntity,
  drawables: Drawables,
  inputs: readonly Routine[],
  layout: EntityLayout,
): number {
  const { workspace, players, actors, render, compiler } = linked;
  const { records } = workspace;
  const skeletons = drawables.all.map((drawable) =>
    writeSkeleton(linked, drawable, inputs[drawable.index], layout),
  );
  const draws = drawables.draws.map(({ actor, outputs, isFallback, choices }) =>
    records.add('Draw', {
      active: layout.indexOf(outputs.active),
      geometry: layout.indexOf(outputs.geometry),
      actor,
      isFallback: Number(isFallback),
      isOwn: Number(actors[actor].prefix === ''),
      choices: records.list(
        choices.map(({ value, drawable: { index, holder } }) =>
          records.add('Choice', {
            value,
            holder: holder && skeletons[holder.index],
            skeleton: skeletons[index],
          }),
        ),
      ),
    }),
  );
  const steps = [render, ...players.flatMap(({ animation }) => animation?.pose ?? [])];
  const assignsFromPose = steps.some(
    ({ carriesState, live }) => carriesState && live.some((node) => compiler.graph.op(node) === Op.This),
  );
  return records.add('LiveProgram', {
    image: linked.image.address,
    roots: linked.rootList,
    controllers: records.list(players.filter(({ animation }) => !animation).map((player) => player.address)),
    draws: records.list(draws),
    skeletons: records.list(skeletons),
    defaultHolder: skeletons[0],
    defaultSkeleton: skeletons[drawables.ownDefault.index],
    mostBones: drawables.all.reduce((most, { slots }) => Math.max(most, slots.length), 0),
    mostLanes: steps.some(({ hasLoop }) => hasLoop) ? 1 : BLOCK_FRAMES,
    stepLimit: Math.min(workspace.sources.limits.frameSteps, 2 ** 31 - 1),
    assignsFromPose: Number(assignsFromPose),
    scriptsReadSkeleton: Number(skeletons.length > 1 && (assignsFromPose || new Set(inputs).size > 1)),
    variables: records.list(layout.variables),
    assignedCount: layout.assignedCount,
    outputCount: layout.outputCount,
    variablesAt: layout.variablesAt * 4,
    outputsAt: layout.outputsAt * 4,
    drawnAt: layout.drawnAt * 4,
    tapeAt: layout.tapeAt * 4,
    tapeBytes: layout.tapeWords * 4,
    entityBytes: (layout.tapeAt + layout.tapeWords) * 4,
  });
}

function writeSkeleton(
  { workspace, actors }: LinkedEntity,
  { index, geometry, slots, choices }: Drawable,
  inputs: Routine,
  layout: EntityLayout,
): number {
  const { records } = workspace;
  const bones = geometry.bones.map(({ parent, pivot, rotation: [restX, restY, restZ] }, bone) => {
    const [offsetX, offsetY, offsetZ] = parent < 0 ? pivot : offsetFrom(geometry.bones[parent].pivot, pivot);
    return records.add('SkeletonBone', {
      parent,
      slot: slots[bone],
      offsetX,
      offsetY,
      offsetZ,
      restX,
      restY,
      restZ,
    });
  });
  const rig = workspace.readsRestPose ? buildRestPose(actors, choices, workspace.boneCount) : undefined;
  return records.add('Skeleton', {
    index,
    inputs: inputs.entry,
    bones: records.list(bones),
    rig: rig && records.raw(rig.words),
    rigSize: rig?.size,
    relativesAt: layout.relativesAt[index],
  });
}

const NUMBER_TYPE = /^[if]\d\d$/;

/** The offset of each address among the records that the `LiveProgram` at `root` leads to, by the fields' types. */
function findPointers(words: Int32Array, root: number): number[] {
  const pointers: number[] = [];
  const reached = new Map<number, string>([[root, 'LiveProgram']]);
  const follow = (word: number, type: string): void => {
    if (NUMBER_TYPE.test(type) || words[word] === 0) return;
    pointers.push(word * 4);
    if (type !== 'usize') reached.set(words[word], type);
  };
  for (const [address, type] of reached) {
    const first = (address - RECORDS_ADDRESS) / 4;
    const itemType = /^List<(\w+)>$/.exec(type)?.[1];
    if (itemType) for (let item = 1; item <= words[first]; item++) follow(first + item, itemType);
    else {
      const offsets: Readonly<Record<string, number>> = offsetsOf(type as RecordName);
      for (const [field, fieldType] of Object.entries(RECORDS[type as RecordName]))
        follow(first + offsets[field], fieldType);
    }
  }
  return pointers;
}
