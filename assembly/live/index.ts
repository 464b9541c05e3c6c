// The VM that plays entities live. Each program carries a copy, so records and bytecode are free to change, but
// these exports and the imports of host.ts are not: src/live/vm.ts fixes them for each version of the format.
import { LiveEntity, LiveProgram, RECORDS_ADDRESS, State } from '../generated';
import { isNull } from '../memory';
import { controllerStatus, useEntity } from '../status';
import { Crowd, partOf, statusOf } from './crowd';
import { release, reserve } from './heap';

export { reserve } from './heap';
export { pose, step, stopEntityInHand } from './step';

/**
 * Takes over a chunk from `reserve` that holds an image: records as if they lay at `RECORDS_ADDRESS`, the offset of
 * each address among them, the number of those, and the offset of the `LiveProgram`.
 */
export function open(image: usize, bytes: usize): Crowd {
  const trailer = image + bytes - 8;
  for (let at = trailer - (load<usize>(trailer) << 2); at < trailer; at += 4) {
    const pointer = image + load<usize>(at);
    store<usize>(pointer, load<usize>(pointer) - RECORDS_ADDRESS + image);
  }
  const crowd = changetype<Crowd>(reserve(offsetof<Crowd>()));
  memory.fill(changetype<usize>(crowd), 0, offsetof<Crowd>());
  crowd.image = image;
  crowd.program = changetype<LiveProgram>(image + load<usize>(trailer, 4));
  return crowd;
}

/** Whether the program has what the host's description of it says, so that the host cannot reach outside it. */
export function matches(
  crowd: Crowd,
  firstVariable: i32,
  variables: i32,
  skeletons: i32,
  controllers: i32,
): bool {
  const program = crowd.program;
  return (
    program.variablesAt >> 2 == firstVariable &&
    program.variables.length == variables &&
    program.skeletons.length == skeletons &&
    program.controllers.length == controllers
  );
}

export function close(crowd: Crowd): void {
  for (let index = 0; index < crowd.count; index++) release(changetype<usize>(crowd.at(index)));
  release(crowd.entities);
  release(crowd.matrices);
  release(crowd.image);
  release(changetype<usize>(crowd));
}

/** The new entity comes last. */
export function spawn(crowd: Crowd, seed: i32): LiveEntity {
  const program = crowd.program;
  crowd.makeRoomForEntity();
  const entity = changetype<LiveEntity>(reserve(program.entityBytes));
  memory.fill(changetype<usize>(entity), 0, program.tapeAt);
  statusOf(entity).seed = seed;
  entity.skeleton = program.defaultSkeleton;
  for (let index = 0; index < program.variables.length; index++) resetVariable(crowd, entity, index);
  crowd.add(entity);
  return entity;
}

/** The last entity takes its index. */
export function remove(crowd: Crowd, entity: LiveEntity): void {
  crowd.put(entity.index, crowd.at(--crowd.count));
  release(changetype<usize>(entity));
}

export function resetVariable(crowd: Crowd, entity: LiveEntity, index: i32): void {
  const program = crowd.program;
  const initial = load<u64>(program.image.initialSlots + (program.variables.at(index) << 2));
  store<u64>(partOf(entity, program.variablesAt) + (index << 3), initial);
}

export function hasFrame(entity: LiveEntity): bool {
  return entity.hasTape != 0;
}

export function timeOf(entity: LiveEntity): f64 {
  return entity.time;
}

export function matrices(crowd: Crowd): usize {
  return crowd.matrices;
}

export function matrixCount(crowd: Crowd): i32 {
  return crowd.matrixCount;
}

export function matrixCapacity(crowd: Crowd): i32 {
  return crowd.matrixCapacity;
}

const report = memory.data(6 * 8, 8);

/**
 * The address of six doubles: a controller's state, its time in it, the state that is fading out, the state that it
 * came from, the number of that transition, and the frames since. A state that there is none of is -1.
 */
export function controller(crowd: Crowd, entity: LiveEntity, index: i32): usize {
  useEntity(statusOf(entity));
  const status = controllerStatus(crowd.program.controllers.at(index));
  store<f64>(report, indexOf(status.current));
  store<f64>(report, status.time, 8);
  store<f64>(report, indexOf(status.fading), 16);
  store<f64>(report, indexOf(status.previous), 24);
  store<f64>(report, status.transition, 32);
  store<f64>(report, statusOf(entity).frames - status.switchedAt, 40);
  return report;
}

function indexOf(state: State): f64 {
  return isNull(state) ? -1 : state.index;
}
