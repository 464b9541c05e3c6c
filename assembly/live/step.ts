import { beginBlocks } from '../block';
import { setEntityLanes } from '../columns';
import { beginLoopCount } from '../frame-interpreter';
import { LiveEntity } from '../generated';
import { allocate, beginMemory, COLUMN_BYTES } from '../memory';
import { poseColumn, SCALE } from '../pose';
import { entity as status, useEntity } from '../status';
import { advance, beginControl } from './control';
import { Crowd, ownerOf, partOf, program, statusOf, useProgram } from './crowd';
import { beginDraws, chooseDraws } from './draws';
import { poseCrowd, poseLanes } from './groups';
import { heapTop } from './heap';
import { beginTapes, putInLane, useLanes } from './tape';

// One step of a crowd has three passes: control, the render controllers, and the poses with their matrices. Only the
// first changes anything that lasts, so after a failure the other two simply start again.

/** The first entity that the control pass has not finished. */
let nextEntity = 0;

/** Lays out working memory, for blocks of up to `lanes`. */
function begin(crowd: Crowd, lanes: i32): void {
  useProgram(crowd.program);
  beginMemory(program.image, heapTop);
  beginLoopCount(program.stepLimit);
  setEntityLanes(0, min(lanes, program.mostLanes));
  beginBlocks();
  beginTapes();
  beginDraws();
}

export function step(crowd: Crowd, seconds: f64, resumes: bool): void {
  if (!resumes) nextEntity = 0;
  if (crowd.count == 0) {
    crowd.matrixCount = 0;
    return;
  }
  useEntity(statusOf(crowd.at(0)));
  begin(crowd, crowd.count);
  beginControl(seconds);
  // A step that assigns variables runs as a block of one.
  setEntityLanes(0, 1);
  for (; nextEntity < crowd.count; nextEntity++)
    if (!crowd.at(nextEntity).isStopped) advance(crowd.at(nextEntity));

  const matrixCount = chooseAllDraws(crowd);
  if (crowd.makeRoomForMatrices(matrixCount)) begin(crowd, crowd.count);
  crowd.matrixCount = matrixCount;
  poseCrowd(crowd);
}

function chooseAllDraws(crowd: Crowd): i32 {
  let matrixCount = 0;
  for (let index = 0; index < crowd.count;) {
    let lanes = 0;
    for (; index < crowd.count && lanes < program.mostLanes; index++)
      if (crowd.at(index).hasTape) putInLane(lanes++, crowd.at(index));
    if (lanes == 0) break;
    useLanes(lanes);
    matrixCount = chooseDraws(matrixCount);
  }
  return matrixCount;
}

/**
 * Stops the entity that `step` failed on, and returns its index; `step` can then resume. It keeps its last pose,
 * unless posing was what failed. Returns -1 if there is nothing left to stop.
 */
export function stopEntityInHand(crowd: Crowd): i32 {
  const entity = ownerOf(status);
  const isInControl = nextEntity < crowd.count;
  if (isInControl ? entity.isStopped : !entity.hasTape) return -1;
  entity.isStopped = 1;
  if (isInControl) status.frames = max(status.frames - 1, 0);
  else entity.hasTape = 0;
  return entity.index;
}

/** The address of an entity's positions, rotations and scales, each x, y, z for each bone, and of its model's scale. */
export function pose(crowd: Crowd, entity: LiveEntity, skeletonIndex: i32): usize {
  begin(crowd, 1);
  const skeleton = program.skeletons.at(skeletonIndex);
  putInLane(0, entity);
  useLanes(1);
  if (entity.hasTape) poseLanes(skeleton);

  const bones = skeleton.bones;
  const values = allocate((bones.length * 3 + 1) * 12);
  let at = values;
  for (let kind = 0; kind < 3; kind++) {
    for (let index = 0; index < bones.length; index++) {
      const slot = bones.at(index).slot;
      const x = poseColumn((slot * 3 + kind) * 3);
      for (let axis: usize = 0; axis < 3; axis++, at += 4)
        store<f32>(at, slot < 0 ? <f32>(kind == SCALE) : load<f32>(x + axis * COLUMN_BYTES));
    }
  }
  for (let axis = 0; axis < 12; axis += 4)
    store<f32>(at + axis, entity.hasTape ? load<f32>(partOf(entity, program.outputsAt + axis)) : 1);
  return values;
}
