import { repeatLastLane } from '../columns';
import { LiveEntity, Skeleton } from '../generated';
import { allocate, allocateZeroed, COLUMN_BYTES, isNull } from '../memory';
import { clearPose, replaceNonFinite, writtenChannel, writtenCount } from '../pose';
import { foldRelative } from '../relative';
import { useRig } from '../rig';
import { Crowd, MATRIX_BYTES, program } from './crowd';
import { drawnBy } from './draws';
import { beginMatrices, writeMatrices } from './matrices';
import { haveSameSteps, putInLane, replayPose, useLanes } from './tape';

// The pose pass of a crowd. Entities that draw the same geometry after the same steps form a group, which is posed
// in blocks, with an entity in each lane.

/** One geometry of one entity, and the next in its group. */
@unmanaged
class Member {
  entity: LiveEntity = changetype<LiveEntity>(0);
  skeleton: Skeleton = changetype<Skeleton>(0);
  matrices: usize = 0;
  next: Member = changetype<Member>(0);
}

/** A hash table of each group's latest member. */
let table: usize = 0;
let tableBits = 0;
/** Where each lane's matrices go. */
let targets: usize = 0;

export function poseCrowd(crowd: Crowd): void {
  const mostMembers = crowd.count * min(program.draws.length, program.skeletons.length);
  tableBits = 32 - clz(mostMembers + (mostMembers >> 1) + 1);
  table = allocateZeroed(4 << tableBits);
  targets = allocate(COLUMN_BYTES);
  beginMatrices();
  let free = allocate(mostMembers * offsetof<Member>());

  // A member goes to the front of its group, so going backwards leaves each group in the order of its matrices.
  for (let index = crowd.count - 1; index >= 0; index--) {
    const entity = crowd.at(index);
    for (let draw = 0; entity.hasTape && draw < program.draws.length; draw++) {
      const drawn = drawnBy(entity, draw);
      if (drawn.skeleton < 0 || drawn.isRepeat) continue;
      const member = changetype<Member>(free);
      free += offsetof<Member>();
      member.entity = entity;
      member.skeleton = program.skeletons.at(drawn.skeleton);
      member.matrices = crowd.matrices + <usize>drawn.firstMatrix * MATRIX_BYTES;
      join(member);
    }
  }
  for (let place = 0, places = 1 << tableBits; place < places; place++)
    poseGroup(load<Member>(table + (place << 2)));
}

function join(member: Member): void {
  const hash = (member.entity.stepsHash + member.skeleton.index) * 0x27220a95;
  for (let place = hash >>> (32 - tableBits); ; place = (place + 1) & ((1 << tableBits) - 1)) {
    const latest = load<Member>(table + (place << 2));
    if (
      isNull(latest) ||
      (latest.skeleton == member.skeleton && haveSameSteps(latest.entity, member.entity))
    ) {
      member.next = latest;
      store<Member>(table + (place << 2), member);
      return;
    }
  }
}

function poseGroup(member: Member): void {
  while (!isNull(member)) {
    const skeleton = member.skeleton;
    let count = 0;
    for (; count < program.mostLanes && !isNull(member); count++, member = member.next) {
      putInLane(count, member.entity);
      store<usize>(targets + (count << 2), member.matrices);
    }
    useLanes(count);
    repeatLastLane(targets);
    poseLanes(skeleton);
    writeMatrices(skeleton, targets);
    clearPose();
  }
}

/** Leaves the lanes' poses in the pose's columns. */
export function poseLanes(skeleton: Skeleton): void {
  useRig(skeleton.rig, skeleton.rigSize, skeleton.relativesAt);
  replayPose();
  foldRelative();
  for (let index = 0; index < writtenCount; index++) replaceNonFinite(writtenChannel(index));
}
