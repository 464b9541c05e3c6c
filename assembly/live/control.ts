import { prepareStep } from '../block';
import { FreeRunningClient } from '../client';
import { runFrame } from '../frame-interpreter';
import { LiveEntity, Slot, Step } from '../generated';
import { event } from '../host';
import { allocate, setSlot, slotAddress } from '../memory';
import { finishFrame, playAll, runScripts } from '../playback';
import { clearPose } from '../pose';
import { forgetRelative } from '../relative';
import { useRig } from '../rig';
import { NO_STATE } from '../states';
import { entity as status, useEntity } from '../status';
import { ownerOf, partOf, program, statusOf } from './crowd';
import { chooseDraws } from './draws';
import { keepDraft, putInLane, recordStep, startDraft, useLanes } from './tape';

// The control pass of live entities. Each runs on its own, since each takes its own way through its controllers.

let seconds: f64 = 0;
let isTrial = false;
/** Room for a copy of one entity. */
let spare: usize = 0;

export function beginControl(sinceLastStep: f64): void {
  seconds = sinceLastStep;
  isTrial = false;
  spare = allocate(program.entityBytes);
}

export function advance(entity: LiveEntity): void {
  if (program.scriptsReadSkeleton && statusOf(entity).frames == 0) findFirstSkeleton(entity);
  playFrame(entity);
}

/** The render controllers choose a geometry at the end of a frame, but these scripts need it from the start. */
function findFirstSkeleton(entity: LiveEntity): void {
  memory.copy(spare, changetype<usize>(entity), program.entityBytes);
  isTrial = true;
  playFrame(entity);
  isTrial = false;
  putInLane(0, entity);
  useLanes(1);
  chooseDraws(0);
  changetype<LiveEntity>(spare).skeleton = entity.skeleton;
  memory.copy(changetype<usize>(entity), spare, program.entityBytes);
}

function playFrame(entity: LiveEntity): void {
  useEntity(statusOf(entity));
  const skeleton = entity.skeleton;
  const time = status.frames == 0 ? 0 : entity.time + seconds;
  const slots = program.variables;
  const variables = partOf(entity, program.variablesAt);
  // A variable is two words: its value, and whether it is set.
  for (let index = 0, count = slots.length; index < count; index++)
    store<u64>(slotAddress(slots.at(index)), load<u64>(variables + (index << 3)));
  useRig(skeleton.rig, skeleton.rigSize, skeleton.relativesAt);

  startDraft();
  runScripts(skeleton.inputs, <f32>time, <f32>time, <f32>seconds);
  playAll<LiveClient>(program.roots, NO_STATE, 1, 1);
  finishFrame<LiveClient>();
  forgetRelative();
  clearPose();

  for (let index = 0, count = program.assignedCount; index < count; index++)
    store<u64>(variables + (index << 3), load<u64>(slotAddress(slots.at(index))));
  entity.time = time;
  keepDraft(entity);
}

@unmanaged
class LiveClient extends FreeRunningClient {
  get seconds(): f64 {
    return seconds;
  }

  addStep(step: Step, weight: f32): void {
    setSlot(Slot.Weight, weight);
    recordStep(step);
    // What a step assigns has to be there for the scripts and steps that follow, so it cannot wait for the pose pass.
    if (step.carriesState || program.assignsFromPose) {
      prepareStep(step);
      runFrame(step.entry);
    }
  }

  logEvent(id: i32): void {
    if (!isTrial) event(ownerOf(status).index, id);
  }
}
