import { lanes } from '../columns';
import { Draw, Drawn, LiveEntity, MODEL_SCALE_CHANNEL, Skeleton } from '../generated';
import { allocate, COLUMN_BYTES, image, isNull } from '../memory';
import { clearPose, poseColumn, replaceNonFinite, writtenChannel, writtenCount } from '../pose';
import { partOf, program } from './crowd';
import { liveEntityIn, replayRender } from './tape';

// Runs the render controllers, and finds the geometry that each of them draws.

const NO_SKELETON = changetype<Skeleton>(0);
/** An entity's outputs start with the model's scale. */
const SCALE_WORDS = 3;

/** For each skeleton, the first draw that showed it. It is never cleared, so `choose` checks what it finds there. */
let firstDraws: usize = 0;

export function beginDraws(): void {
  firstDraws = allocate(program.skeletons.length << 2);
}

/** Chooses for the entities in the lanes. Their matrices are numbered from `nextMatrix`; returns the number after. */
export function chooseDraws(nextMatrix: i32): i32 {
  replayRender();
  for (let index = 0; index < writtenCount; index++) replaceNonFinite(writtenChannel(index));
  for (let lane = 0; lane < lanes; lane++) {
    const entity = liveEntityIn(lane);
    const outputs = partOf(entity, program.outputsAt);
    copyLane(outputs, MODEL_SCALE_CHANNEL * 3, SCALE_WORDS, lane);
    copyLane(outputs + SCALE_WORDS * 4, image.boneCount * 9, program.outputCount - SCALE_WORDS, lane);
    nextMatrix = choose(entity, nextMatrix);
  }
  clearPose();
  return nextMatrix;
}

function copyLane(target: usize, firstColumn: i32, count: i32, lane: i32): void {
  let source = poseColumn(firstColumn) + (lane << 2);
  for (const end = target + (count << 2); target < end; target += 4, source += COLUMN_BYTES)
    store<f32>(target, load<f32>(source));
}

export function drawnBy(entity: LiveEntity, draw: i32): Drawn {
  return changetype<Drawn>(partOf(entity, program.drawnAt) + draw * offsetof<Drawn>());
}

function choose(entity: LiveEntity, nextMatrix: i32): i32 {
  const outputs = partOf(entity, program.outputsAt);
  let holder = NO_SKELETON;
  let own = NO_SKELETON;
  let lastToDraw = -1;
  for (let index = 0; index < program.draws.length; index++) {
    const draw = program.draws.at(index);
    const isNeedless = draw.isFallback && draw.actor == lastToDraw;
    const skeleton = isNeedless
      ? NO_SKELETON
      : skeletonOf(draw, outputs, isNull(holder) ? program.defaultHolder : holder);
    const drawn = drawnBy(entity, index);
    drawn.skeleton = isNull(skeleton) ? -1 : skeleton.index;
    if (isNull(skeleton)) continue;
    lastToDraw = draw.actor;
    if (isNull(holder) && draw.actor == 0) holder = skeleton;
    if (isNull(own) && draw.isOwn) own = skeleton;
    // Controllers that draw the same geometry share its matrices.
    const note = firstDraws + (skeleton.index << 2);
    const first = load<u32>(note);
    drawn.isRepeat = i32(first < <u32>index && drawnBy(entity, first).skeleton == skeleton.index);
    drawn.firstMatrix = drawn.isRepeat ? drawnBy(entity, first).firstMatrix : nextMatrix;
    if (drawn.isRepeat) continue;
    store<i32>(note, index);
    nextMatrix += skeleton.bones.length;
  }
  if (!isNull(own)) entity.skeleton = own;
  return nextMatrix;
}

function skeletonOf(draw: Draw, outputs: usize, holder: Skeleton): Skeleton {
  if (draw.active >= 0 && load<f32>(outputs + (draw.active << 2)) == 0) return NO_SKELETON;
  for (let index = 0; index < draw.choices.length; index++) {
    const choice = draw.choices.at(index);
    const isChosen = draw.geometry < 0 || choice.value == load<f32>(outputs + (draw.geometry << 2));
    if (isChosen && (draw.actor == 0 || choice.holder == holder)) return choice.skeleton;
  }
  return NO_SKELETON;
}
