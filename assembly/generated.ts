// Made by `npm run generate` from src/molang/opcodes.ts and src/vm/layout.ts, which explain it.
import { List } from './list';
import * as kernels from './vector-ops';

export const INSTRUCTION_WORDS = 5;
export const FIRST_LANE_OP = 29;
export const BLOCK_FRAMES = 128;
export const RECORDS_ADDRESS = 65536;
export const NO_SCRIPT = -1;
export const MODEL_SCALE_CHANNEL = 2;
export const GENERAL_FAULT = 0;
export const KEY_HEADER_WORDS = 4;
export const KEY_WORDS = 12;

export const enum Op {
  Neg = 0,
  Not = 1,
  Abs = 2,
  Ceil = 3,
  Floor = 4,
  Trunc = 5,
  Round = 6,
  Sqrt = 7,
  Sin = 8,
  Cos = 9,
  Add = 10,
  Sub = 11,
  Mul = 12,
  Div = 13,
  Ratio = 14,
  Min = 15,
  Max = 16,
  CopySign = 17,
  Less = 18,
  LessEqual = 19,
  Equal = 20,
  NotEqual = 21,
  And = 22,
  Or = 23,
  Select = 24,
  Clamp = 25,
  MulAdd = 26,
  Mod = 27,
  MinAngle = 28,
  Exp = 29,
  Ln = 30,
  Pow = 31,
  Asin = 32,
  Acos = 33,
  Atan2 = 34,
  Ease = 35,
  Dice = 36,
  Load = 37,
  Draw = 38,
  This = 39,
  KeyIndex = 40,
  KeyFraction = 41,
  Store = 42,
  Repeat = 43,
  Return = 44,
  Count = 45,
  Blend = 46,
  BlendKeys = 47,
  PutCell = 48,
  Put = 49,
  ResetBone = 50,
  SavePose = 51,
  SwapPose = 52,
  MergePoses = 53,
  Constant = 54,
  Label = 55,
}

export const enum Slot {
  LifeTime = 0,
  DeltaTime = 2,
  ClipTime = 4,
  AnimTime = 6,
  StateTime = 8,
  AllFinished = 10,
  AnyFinished = 12,
  Weight = 14,
}

export const enum Easing {
  Quad = 0,
  Cubic = 1,
  Quart = 2,
  Quint = 3,
  Sine = 4,
  Expo = 5,
  Circ = 6,
  Back = 7,
  Elastic = 8,
  Bounce = 9,
}

export const enum Loop {
  Once = 0,
  Repeat = 1,
  Hold = 2,
}

export const enum Phase {
  Unstarted = 0,
  Delayed = 1,
  BetweenLaps = 2,
  Rewound = 3,
  Running = 4,
}

export const enum CurveKind {
  Linear = 0,
  CatmullRom = 1,
  Stairs = 2,
  Spline = 3,
  Bezier = 4,
  Slerp = 5,
  Eased = 6,
}

export const enum Overrun {
  Steps = 0,
  Bytes = 1,
}

@unmanaged
export class Step {
  entry: i32 = 0;
  captures: List<i32> = changetype<List<i32>>(0);
  channels: List<i32> = changetype<List<i32>>(0);
  relativeBones: List<RelativeBone> = changetype<List<RelativeBone>>(0);
  carriesState: i32 = 0;
  hasLoop: i32 = 0;
}

@unmanaged
export class RelativeBone {
  slot: i32 = 0;
  inheritsScale: i32 = 0;
  index: i32 = 0;
}

@unmanaged
export class Animation {
  length: f64 = 0;
  loop: i32 = 0;
  timeUpdate: i32 = 0;
  blendWeight: i32 = 0;
  weightReadsClock: i32 = 0;
  startDelay: i32 = 0;
  loopDelay: i32 = 0;
  step: Step = changetype<Step>(0);
  events: List<TimedEvent> = changetype<List<TimedEvent>>(0);
}

@unmanaged
export class TimedEvent {
  time: f32 = 0;
  id: i32 = 0;
  isTimeline: i32 = 0;
  script: i32 = 0;
}

@unmanaged
export class Player {
  status: i32 = 0;
  playable: i32 = 0;
  weight: i32 = 0;
  animation: Animation = changetype<Animation>(0);
  states: List<State> = changetype<List<State>>(0);
  initial: State = changetype<State>(0);
}

@unmanaged
export class State {
  status: i32 = 0;
  index: i32 = 0;
  players: List<Player> = changetype<List<Player>>(0);
  transitions: List<Transition> = changetype<List<Transition>>(0);
  expose: i32 = 0;
  variables: List<i32> = changetype<List<i32>>(0);
  onEntry: i32 = 0;
  onExit: i32 = 0;
  entryEvents: List<i32> = changetype<List<i32>>(0);
  fade: List<f32> = changetype<List<f32>>(0);
  fadesByShortestPath: i32 = 0;
}

@unmanaged
export class Transition {
  target: State = changetype<State>(0);
  condition: i32 = 0;
}

@unmanaged
export class Image {
  code: usize = 0;
  keys: usize = 0;
  initialSlots: usize = 0;
  slotCount: i32 = 0;
  registerCount: i32 = 0;
  statusBytes: i32 = 0;
  relativesAt: i32 = 0;
  boneCount: i32 = 0;
  channelCount: i32 = 0;
  cellCount: i32 = 0;
  faultCount: i32 = 0;
  counterCount: i32 = 0;
  stepCount: i32 = 0;
  captureCount: i32 = 0;
  savedPoseCount: i32 = 0;
  initialize: i32 = 0;
  preAnimation: i32 = 0;
  renderStep: Step = changetype<Step>(0);
  saveStep: Step = changetype<Step>(0);
  swapStep: Step = changetype<Step>(0);
  mergeStep: Step = changetype<Step>(0);
}

@unmanaged
export class RigBone {
  parent: i32 = 0;
  slot: i32 = 0;
  restX: f32 = 0;
  restY: f32 = 0;
  restZ: f32 = 0;
}

@unmanaged
export class Entity {
  frames: i32 = 0;
  seed: i32 = 0;
}

@unmanaged
export class PlayerStatus {
  time: f64 = 0;
  finished: i32 = 0;
  playedAt: i32 = 0;
}

@unmanaged
export class Clock {
  time: f64 = 0;
  finished: i32 = 0;
  playedAt: i32 = 0;
  wait: f64 = 0;
  finishedAt: f64 = 0;
  firedUpTo: f32 = 0;
  phase: i32 = 0;
}

@unmanaged
export class ControllerStatus {
  time: f64 = 0;
  finished: i32 = 0;
  playedAt: i32 = 0;
  current: State = changetype<State>(0);
  fading: State = changetype<State>(0);
  previous: State = changetype<State>(0);
  transition: i32 = 0;
  switchedAt: i32 = 0;
  frozen: i32 = 0;
}

@unmanaged
export class StateStatus {
  time: f64 = 0;
  entries: i32 = 0;
  finishedPlayers: i32 = 0;
}

@unmanaged
export class RelativeStatus {
  x: f32 = 0;
  y: f32 = 0;
  z: f32 = 0;
  frames: i32 = 0;
}

@unmanaged
export class Run {
  step: f64 = 0;
  byteLimit: f64 = 0;
  stepLimit: i32 = 0;
  firstFrame: i32 = 0;
  frameCount: i32 = 0;
  seed: i32 = 0;
  inputs: i32 = 0;
  roots: List<Player> = changetype<List<Player>>(0);
  subject: Player = changetype<Player>(0);
  heldState: i32 = 0;
  enterFrame: i32 = 0;
  rewinds: i32 = 0;
  landsOnEnd: i32 = 0;
  inTimeOrder: i32 = 0;
  rig: usize = 0;
  rigSize: i32 = 0;
  freeAddress: usize = 0;
}

@unmanaged
export class Track {
  x: f32 = 0;
  y: f32 = 0;
  z: f32 = 0;
  values: usize = 0;
}

@unmanaged
export class LiveProgram {
  image: Image = changetype<Image>(0);
  roots: List<Player> = changetype<List<Player>>(0);
  controllers: List<Player> = changetype<List<Player>>(0);
  draws: List<Draw> = changetype<List<Draw>>(0);
  skeletons: List<Skeleton> = changetype<List<Skeleton>>(0);
  defaultHolder: Skeleton = changetype<Skeleton>(0);
  defaultSkeleton: Skeleton = changetype<Skeleton>(0);
  mostBones: i32 = 0;
  mostLanes: i32 = 0;
  stepLimit: i32 = 0;
  assignsFromPose: i32 = 0;
  scriptsReadSkeleton: i32 = 0;
  variables: List<i32> = changetype<List<i32>>(0);
  assignedCount: i32 = 0;
  outputCount: i32 = 0;
  variablesAt: i32 = 0;
  outputsAt: i32 = 0;
  drawnAt: i32 = 0;
  tapeAt: i32 = 0;
  tapeBytes: i32 = 0;
  entityBytes: i32 = 0;
}

@unmanaged
export class Draw {
  active: i32 = 0;
  geometry: i32 = 0;
  choices: List<Choice> = changetype<List<Choice>>(0);
  actor: i32 = 0;
  isOwn: i32 = 0;
  isFallback: i32 = 0;
}

@unmanaged
export class Choice {
  value: f32 = 0;
  holder: Skeleton = changetype<Skeleton>(0);
  skeleton: Skeleton = changetype<Skeleton>(0);
}

@unmanaged
export class Skeleton {
  index: i32 = 0;
  inputs: i32 = 0;
  bones: List<SkeletonBone> = changetype<List<SkeletonBone>>(0);
  rig: usize = 0;
  rigSize: i32 = 0;
  relativesAt: i32 = 0;
}

@unmanaged
export class SkeletonBone {
  parent: i32 = 0;
  slot: i32 = 0;
  offsetX: f32 = 0;
  offsetY: f32 = 0;
  offsetZ: f32 = 0;
  restX: f32 = 0;
  restY: f32 = 0;
  restZ: f32 = 0;
}

@unmanaged
export class LiveEntity {
  time: f64 = 0;
  index: i32 = 0;
  skeleton: Skeleton = changetype<Skeleton>(0);
  isStopped: i32 = 0;
  hasTape: i32 = 0;
  tapeBytes: i32 = 0;
  stepsHash: i32 = 0;
}

@unmanaged
export class Drawn {
  skeleton: i32 = 0;
  firstMatrix: i32 = 0;
  isRepeat: i32 = 0;
}

export class VectorOps {
  /** Hands an instruction that has a vector form to `Runner`, with its kernel as a type. */
  @inline static dispatch<Runner, Instruction>(op: i32, instruction: Instruction): void {
    const runner = changetype<Runner>(0);
    switch (op) {
      case Op.Neg:
        runner.unary<kernels.Neg>(instruction);
        break;
      case Op.Not:
        runner.unary<kernels.Not>(instruction);
        break;
      case Op.Abs:
        runner.unary<kernels.Abs>(instruction);
        break;
      case Op.Ceil:
        runner.unary<kernels.Ceil>(instruction);
        break;
      case Op.Floor:
        runner.unary<kernels.Floor>(instruction);
        break;
      case Op.Trunc:
        runner.unary<kernels.Trunc>(instruction);
        break;
      case Op.Round:
        runner.unary<kernels.Round>(instruction);
        break;
      case Op.Sqrt:
        runner.unary<kernels.Sqrt>(instruction);
        break;
      case Op.Sin:
        runner.unary<kernels.Sin>(instruction);
        break;
      case Op.Cos:
        runner.unary<kernels.Cos>(instruction);
        break;
      case Op.Add:
        runner.binary<kernels.Add>(instruction);
        break;
      case Op.Sub:
        runner.binary<kernels.Sub>(instruction);
        break;
      case Op.Mul:
        runner.binary<kernels.Mul>(instruction);
        break;
      case Op.Div:
        runner.binary<kernels.Div>(instruction);
        break;
      case Op.Ratio:
        runner.binary<kernels.Ratio>(instruction);
        break;
      case Op.Min:
        runner.binary<kernels.Min>(instruction);
        break;
      case Op.Max:
        runner.binary<kernels.Max>(instruction);
        break;
      case Op.CopySign:
        runner.binary<kernels.CopySign>(instruction);
        break;
      case Op.Less:
        runner.binary<kernels.Less>(instruction);
        break;
      case Op.LessEqual:
        runner.binary<kernels.LessEqual>(instruction);
        break;
      case Op.Equal:
        runner.binary<kernels.Equal>(instruction);
        break;
      case Op.NotEqual:
        runner.binary<kernels.NotEqual>(instruction);
        break;
      case Op.And:
        runner.binary<kernels.And>(instruction);
        break;
      case Op.Or:
        runner.binary<kernels.Or>(instruction);
        break;
      case Op.Select:
        runner.ternary<kernels.Select>(instruction);
        break;
      case Op.Clamp:
        runner.ternary<kernels.Clamp>(instruction);
        break;
      case Op.MulAdd:
        runner.ternary<kernels.MulAdd>(instruction);
        break;
      case Op.Mod:
        runner.binary<kernels.Mod>(instruction);
        break;
      case Op.MinAngle:
        runner.unary<kernels.MinAngle>(instruction);
        break;
    }
  }
}

export class LaneOps {
  /** Hands any other pure instruction to the method of `Kernels` that has its name. A missing one fails the build. */
  @inline static dispatch<Kernels>(op: i32, a: f32, b: f32, c: f32): f32 {
    const lane = changetype<Kernels>(0);
    switch (op) {
      case Op.Exp:
        return lane.exp(a);
      case Op.Ln:
        return lane.ln(a);
      case Op.Pow:
        return lane.pow(a, b);
      case Op.Asin:
        return lane.asin(a);
      case Op.Acos:
        return lane.acos(a);
      case Op.Atan2:
        return lane.atan2(a, b);
      case Op.Ease:
        return lane.ease(a, b);
      case Op.Dice:
        return lane.dice(a, b, c);
    }
    return unreachable();
  }
}
