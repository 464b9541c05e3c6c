/**
 * What the host and the VM share in memory, listed once. `npm run generate` makes the VM's classes from it.
 *
 * A field is an `f64` (these come first, for their alignment), an `f32`, an `i32`, or the address of a record
 * or of a `List`: a count followed by that many words. A script is an instruction's index, or `NO_SCRIPT`.
 */
export const RECORDS = {
  /** One routine of the pose pass. */
  Step: { entry: 'i32', captures: 'List', channels: 'List', relativeBones: 'List' },
  Animation: {
    length: 'f64',
    loop: 'i32',
    timeUpdate: 'i32',
    blendWeight: 'i32',
    weightReadsClock: 'i32',
    startDelay: 'i32',
    loopDelay: 'i32',
    step: 'Step',
    events: 'List',
  },
  TimedEvent: { time: 'f32', id: 'i32', isTimeline: 'i32', script: 'i32' },
  /** One reference to an animation or, where `animation` is 0, to a controller. */
  Player: {
    /** An animation's clock; a controller's time since its last transition. */
    time: 'f64',
    /** The time up to which events have fired. */
    firedUpTo: 'f64',
    wait: 'f64',
    /** Seconds after frame 0, between two frames if need be. */
    finishedAt: 'f64',
    /** Shared by all references to one short name. */
    playable: 'i32',
    weight: 'i32',
    animation: 'Animation',
    states: 'List',
    initial: 'State',
    phase: 'i32',
    finished: 'i32',
    current: 'State',
    fading: 'State',
    frozen: 'i32',
    playedAt: 'i32',
  },
  State: {
    time: 'f64',
    players: 'List',
    transitions: 'List',
    /** The script that sets the state's variables, and a `SavedVariable` for each. */
    expose: 'i32',
    variables: 'List',
    onEntry: 'i32',
    onExit: 'i32',
    entryEvents: 'List',
    /** Pairs of seconds and weight, as f32; empty for no cross-fade. */
    fade: 'List',
    fadesByShortestPath: 'i32',
    allFinished: 'i32',
    anyFinished: 'i32',
    entries: 'i32',
  },
  Transition: { target: 'State', condition: 'i32' },
  SavedVariable: { slot: 'i32', value: 'f32', isSet: 'f32' },
  /** The program's fixed part. */
  Image: {
    code: 'i32',
    keys: 'i32',
    initialSlots: 'i32',
    slotCount: 'i32',
    registerCount: 'i32',
    /** Bones with their three channels come first; the other channels hold render controllers' results. */
    boneCount: 'i32',
    channelCount: 'i32',
    cellCount: 'i32',
    faultCount: 'i32',
    counterCount: 'i32',
    /** The most steps and captured values that one frame can have, and the most poses saved at once. */
    stepCount: 'i32',
    captureCount: 'i32',
    savedPoseCount: 'i32',
    initialize: 'i32',
    preAnimation: 'i32',
    players: 'List',
    renderStep: 'Step',
    saveStep: 'Step',
    swapStep: 'Step',
    mergeStep: 'Step',
  },
  /** One bone of the geometry being posed. `slot` is its bone number in the program, or -1. */
  RigBone: { parent: 'i32', slot: 'i32', restX: 'f32', restY: 'f32', restZ: 'f32' },
  /** One clip. Frames before 0 are its warm-up. */
  Run: {
    step: 'f64',
    byteLimit: 'f64',
    stepLimit: 'i32',
    firstFrame: 'i32',
    /** With no frames, only the control pass runs. */
    frameCount: 'i32',
    seed: 'i32',
    inputs: 'i32',
    roots: 'List',
    /** Played last from `enterFrame` on, unless the roots play the same short name. */
    subject: 'Player',
    /** The state that the subject's controller is held in, or -1. */
    heldState: 'i32',
    enterFrame: 'i32',
    /** Whether loops start again at frame 0. */
    rewinds: 'i32',
    /** Whether a one-shot that ends during the last step still shows its end pose. */
    landsOnEnd: 'i32',
    inTimeOrder: 'i32',
    /** The rest value of each pose column, and the `RigBone`s in a row. */
    restValues: 'i32',
    rig: 'i32',
    rigSize: 'i32',
    /** Where the VM may start to allocate. */
    freeAddress: 'i32',
  },
  /** What became of one channel. It has `values` only if it ever differs from its first x, y and z. */
  Track: { x: 'f32', y: 'f32', z: 'f32', values: 'i32', isLive: 'i32' },
} as const;

export const Loop = { Once: 0, Repeat: 1, Hold: 2 } as const;
export const Phase = { Unstarted: 0, Delayed: 1, BetweenLaps: 2, Rewound: 3, Running: 4 } as const;
/** A GeckoLib easing's number is `Eased` plus its Molang number. */
export const CurveKind = {
  Linear: 0,
  CatmullRom: 1,
  Stairs: 2,
  Spline: 3,
  Bezier: 4,
  Slerp: 5,
  Eased: 6,
} as const;
export const Overrun = { Steps: 0, Bytes: 1 } as const;

export const CONSTANTS = {
  /** Frames in a full block. */
  BLOCK_FRAMES: 128,
  /** Records sit at a fixed address, above the module's own data, so that they can hold real pointers. */
  RECORDS_ADDRESS: 0x10000,
  NO_SCRIPT: -1,
  /** The fault that is marked when a clock, a weight or a sum is not finite. */
  GENERAL_FAULT: 0,
  /**
   * A key table is `count, channel, fault, 0`, then for each key `time, curve, argument, 0` and its pre and
   * post values as `x, y, z, cells`. A bit in `cells` says that the axis holds a cell's number instead.
   */
  KEY_HEADER_WORDS: 4,
  KEY_WORDS: 12,
} as const;

export type RecordName = keyof typeof RECORDS;
export type FieldName<Name extends RecordName> = keyof (typeof RECORDS)[Name] & string;
