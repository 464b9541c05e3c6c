/**
 * What the host and the VM share in memory, listed once. `npm run generate` makes the VM's classes from it.
 *
 * A field is an `f64` (which must lie on an even word), an `f32`, an `i32`, or an address: a bare `usize`, a
 * record, or a `List`, which is a count followed by that many words. A script is an instruction's index, or
 * `NO_SCRIPT`.
 */

/** A program. It never changes while it plays, so any number of entities can share it. */
const PROGRAM = {
  /** One routine of the pose pass. */
  Step: {
    entry: 'i32',
    captures: 'List<i32>',
    channels: 'List<i32>',
    relativeBones: 'List<RelativeBone>',
    /** Whether it assigns a variable or loops, and whether it loops. */
    carriesState: 'i32',
    hasLoop: 'i32',
  },
  /** A bone that ignores the rotation it inherits. `index` is that of its `RelativeStatus`. */
  RelativeBone: { slot: 'i32', inheritsScale: 'i32', index: 'i32' },
  Animation: {
    length: 'f64',
    loop: 'i32',
    timeUpdate: 'i32',
    blendWeight: 'i32',
    weightReadsClock: 'i32',
    startDelay: 'i32',
    loopDelay: 'i32',
    step: 'Step',
    events: 'List<TimedEvent>',
  },
  TimedEvent: { time: 'f32', id: 'i32', isTimeline: 'i32', script: 'i32' },
  /** One reference to an animation or, where `animation` is 0, to a controller. */
  Player: {
    /** The offset of its `Clock` or its `ControllerStatus`. */
    status: 'i32',
    /** Shared by all references to one short name. */
    playable: 'i32',
    weight: 'i32',
    animation: 'Animation',
    states: 'List<State>',
    initial: 'State',
  },
  State: {
    /** The offset of its `StateStatus`. */
    status: 'i32',
    /** Its place among the controller's states. */
    index: 'i32',
    players: 'List<Player>',
    transitions: 'List<Transition>',
    /** The script that sets the state's variables, and their slots. */
    expose: 'i32',
    variables: 'List<i32>',
    onEntry: 'i32',
    onExit: 'i32',
    entryEvents: 'List<i32>',
    /** Pairs of seconds and weight; empty for no cross-fade. */
    fade: 'List<f32>',
    fadesByShortestPath: 'i32',
  },
  Transition: { target: 'State', condition: 'i32' },
  /** The root of a program. */
  Image: {
    code: 'usize',
    keys: 'usize',
    initialSlots: 'usize',
    slotCount: 'i32',
    registerCount: 'i32',
    /** Of an `Entity` and all the statuses after it. */
    statusBytes: 'i32',
    /** The offset of the last of those, a row of `RelativeStatus`. */
    relativesAt: 'i32',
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
    renderStep: 'Step',
    saveStep: 'Step',
    swapStep: 'Step',
    mergeStep: 'Step',
  },
  /** One bone of the geometry being posed. `slot` is its bone number in the program, or -1. */
  RigBone: { parent: 'i32', slot: 'i32', restX: 'f32', restY: 'f32', restZ: 'f32' },
} as const;

const PLAYER_STATUS = {
  /** An animation's clock; a controller's time since its last transition. */
  time: 'f64',
  finished: 'i32',
  /** What the entity's `frames` was when it last played. Only a bake keeps it. */
  playedAt: 'i32',
} as const;

/**
 * All that changes while an entity plays, but for its variables. It is one flat stretch of memory, which starts as zeros:
 * an `Entity`, and then a status for each player, state and relative bone, at the offset that the program gives.
 */
const STATUS = {
  /** `frames` counts the frame in hand too. */
  Entity: { frames: 'i32', seed: 'i32' },
  PlayerStatus: PLAYER_STATUS,
  Clock: {
    ...PLAYER_STATUS,
    wait: 'f64',
    /** Seconds after frame 0, between two frames if need be. Only a bake keeps it. */
    finishedAt: 'f64',
    /** The time up to which events have fired. */
    firedUpTo: 'f32',
    phase: 'i32',
  },
  ControllerStatus: {
    ...PLAYER_STATUS,
    current: 'State',
    fading: 'State',
    /** The state that a transition led here from, that transition's number, and the entity's `frames` then. */
    previous: 'State',
    transition: 'i32',
    switchedAt: 'i32',
    /** Whether it has to stay in its state. */
    frozen: 'i32',
  },
  /** After it come two words for each of the state's variables, which keep what the variable hides. */
  StateStatus: { time: 'f64', entries: 'i32', finishedPlayers: 'i32' },
  /** The angles that a bone was last given, and the entity's `frames` then. */
  RelativeStatus: { x: 'f32', y: 'f32', z: 'f32', frames: 'i32' },
} as const;

/** What the baker asks of a program, and what it gets. */
const BAKE = {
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
    roots: 'List<Player>',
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
    /** `rigSize` records of `RigBone` in a row, and then the rest value of each pose column. */
    rig: 'usize',
    rigSize: 'i32',
    /** Where the VM may start to allocate. */
    freeAddress: 'usize',
  },
  /** What became of one channel. It has `values` only if it ever differs from its first x, y and z. */
  Track: { x: 'f32', y: 'f32', z: 'f32', values: 'usize' },
} as const;

/** What the live VM needs beside a program. */
const LIVE = {
  LiveProgram: {
    image: 'Image',
    roots: 'List<Player>',
    controllers: 'List<Player>',
    draws: 'List<Draw>',
    skeletons: 'List<Skeleton>',
    /** What attachables hang from while their holder draws nothing, and the entity's own skeleton until it draws one. */
    defaultHolder: 'Skeleton',
    defaultSkeleton: 'Skeleton',
    mostBones: 'i32',
    /** The widest block. It is 1 if a step has a loop. */
    mostLanes: 'i32',
    stepLimit: 'i32',
    /** Whether a step that assigns variables also reads `this`, so that it needs the steps before it. */
    assignsFromPose: 'i32',
    /** Whether the control pass depends on which skeleton is drawn. */
    scriptsReadSkeleton: 'i32',
    /** The slots that each entity has its own copy of. Code assigns only the first `assignedCount`. */
    variables: 'List<i32>',
    assignedCount: 'i32',
    outputCount: 'i32',
    /** The parts of an entity's memory, in bytes. src/export/program/entity-layout.ts lays it out. */
    variablesAt: 'i32',
    outputsAt: 'i32',
    drawnAt: 'i32',
    tapeAt: 'i32',
    tapeBytes: 'i32',
    entityBytes: 'i32',
  },
  /** A render controller. `active` and `geometry` are indices into the entity's outputs, or -1 if they are constant. */
  Draw: {
    active: 'i32',
    geometry: 'i32',
    choices: 'List<Choice>',
    /** Any actor but the first is attached to that one. */
    actor: 'i32',
    /** Whether that actor is the entity itself. */
    isOwn: 'i32',
    /** Whether it draws only if the actor has drawn nothing else. */
    isFallback: 'i32',
  },
  /** What a draw shows if its geometry has this value and, for an attachable, the holder has this skeleton. */
  Choice: { value: 'f32', holder: 'Skeleton', skeleton: 'Skeleton' },
  /** `inputs` is the script that gives the inputs their values while it is drawn. `rig` is as in a `Run`, and each skeleton has a row of `RelativeStatus` of its own. */
  Skeleton: {
    index: 'i32',
    inputs: 'i32',
    bones: 'List<SkeletonBone>',
    rig: 'usize',
    rigSize: 'i32',
    relativesAt: 'i32',
  },
  /** `slot` is as in a `RigBone`, and the offset is from the parent's pivot. */
  SkeletonBone: {
    parent: 'i32',
    slot: 'i32',
    offsetX: 'f32',
    offsetY: 'f32',
    offsetZ: 'f32',
    restX: 'f32',
    restY: 'f32',
    restZ: 'f32',
  },
  /** The start of an entity's memory. */
  LiveEntity: {
    time: 'f64',
    /** Its place in its crowd. */
    index: 'i32',
    /** The first of its own that it drew last. */
    skeleton: 'Skeleton',
    isStopped: 'i32',
    hasTape: 'i32',
    tapeBytes: 'i32',
    stepsHash: 'i32',
  },
  /** What one draw of an entity came to. `skeleton` is an index, or -1. A repeat shares an earlier draw's matrices. */
  Drawn: { skeleton: 'i32', firstMatrix: 'i32', isRepeat: 'i32' },
} as const;

export const RECORDS = { ...PROGRAM, ...STATUS, ...BAKE, ...LIVE } as const;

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
  /** Lanes in a full block: frames in a bake, and entities live. */
  BLOCK_FRAMES: 128,
  /** Records sit at a fixed address, above the module's own data, so that they can hold real pointers. */
  RECORDS_ADDRESS: 0x10000,
  NO_SCRIPT: -1,
  /** Bone 0 stands for the whole model, and this is its scale. */
  MODEL_SCALE_CHANNEL: 2,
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
