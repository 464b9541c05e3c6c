import type { Routine } from '../molang/compiler.js';
import { Slot } from '../molang/symbols.js';
import { isSteady, linear, product, steady, wrapped, type Motion } from './motion.js';
import { follow, Movement, type SlotMotions } from './movement.js';
import type {
  LinkedAnimation,
  PlayerNode,
  PlayerStatus,
  Rehearsal,
  Stage,
  StateNode,
  Take,
} from './program.js';

/** What one part of a take does from frame 0 on. */
export class Outlook {
  readonly movement = new Movement();
  /** The one-shots that are under way or about to start. */
  readonly oneShots: PlayerNode[] = [];
  /** Seconds until its controllers, fades and delays may have come to rest. */
  pending = 0;
  /** Whether a controller keeps changing state. */
  restless = false;
  playsAnything = false;

  waitFor(seconds: number): void {
    if (seconds > this.pending) this.pending = seconds;
  }
}

/** For the take's subject, and for the rest of the entity. */
export interface Forecast {
  readonly own: Outlook;
  readonly others: Outlook;
}

/** A variable that feeds on itself is settled once a frame changes it by less than this. */
const SETTLED_CHANGE = 1e-5;

/** Works out how takes will go on, from one rehearsed frame and from their expressions. */
export class Forecaster {
  private readonly movements = new Map<Routine, Map<string, Movement>>();
  /** The variables that are computed from their own last value. */
  private readonly carried: readonly number[];

  constructor(private readonly stage: Stage) {
    const { preAnimation, players } = stage.program;
    const routines = new Set([preAnimation, ...players.map(({ animation }) => animation?.pose)]);
    this.carried = [...routines].flatMap((routine) =>
      routine?.carriesState ? routine.reads.filter((slot) => routine.stores.has(slot)) : [],
    );
  }

  forecast(take: Take): Forecast {
    const others = new Outlook();
    const motions = this.carriedMotions(take, others);
    const rehearsal = this.stage.rehearse(take);
    rehearsal.advance(take.warmupFrames + 1);
    return new Walk(this.stage, take, rehearsal, motions, others, this.movements).run();
  }

  /** Expressions don't show how these move, so three frames are watched. */
  private carriedMotions(take: Take, outlook: Outlook): Map<number, Motion> {
    const motions = new Map<number, Motion>();
    if (this.carried.length === 0) return motions;
    const rehearsal = this.stage.rehearse(take);
    const [first, second, third] = [take.warmupFrames + 1, 1, 1].map((frames) => {
      rehearsal.advance(frames);
      return this.carried.map((slot) => rehearsal.slot(slot));
    });
    this.carried.forEach((slot, index) => {
      const [early, late] = [second[index] - first[index], third[index] - second[index]];
      if (!(Math.abs(early) + Math.abs(late) > SETTLED_CHANGE)) return;
      if (Math.abs(late - early) <= 1e-3 * Math.abs(early))
        motions.set(slot, linear(first[index] - early, (early + late) / 2 / take.step));
      else outlook.waitFor(1);
    });
    return motions;
  }
}

/** One pass over the players, in the order in which the VM plays them. */
class Walk implements SlotMotions {
  private readonly own = new Outlook();

  constructor(
    private readonly stage: Stage,
    private readonly take: Take,
    private readonly rehearsal: Rehearsal,
    private readonly motions: Map<number, Motion>,
    private readonly others: Outlook,
    private readonly movements: Map<Routine, Map<string, Movement>>,
  ) {}

  get(slot: number): Motion {
    // It is 0 on the entity's first frame, so that frame is like no other.
    if (slot === Slot.DeltaTime && !this.motions.has(slot)) {
      return { ...steady(this.take.step), settlesAt: this.take.warmupFrames === 0 ? Number.EPSILON : 0 };
    }
    return this.motions.get(slot) ?? steady(this.rehearsal.slot(slot));
  }

  set(slot: number, motion: Motion): void {
    this.motions.set(slot, motion);
  }

  run(): Forecast {
    const { program } = this.stage;
    const { take, own, others } = this;
    this.set(Slot.LifeTime, linear(take.warmupFrames * take.step, 1));
    this.set(Slot.ClipTime, linear(0, 1, true));
    this.follow(this.stage.inputRoutine(take.inputs));
    this.follow(program.preAnimation);
    if (!take.alone) this.playAll(program.roots, undefined, steady(1), others);
    if (take.subject && this.rehearsal.status(take.subject).isPlaying)
      this.play(take.subject, steady(1), own);
    this.pose(program.render, others);
    return { own, others };
  }

  private follow(routine: Routine | undefined, otherwise = 1): Motion {
    return routine ? follow(this.stage.program.compiler.graph, routine, this) : steady(otherwise);
  }

  private playAll(
    players: readonly PlayerNode[],
    state: StateNode | undefined,
    weight: Motion,
    outlook: Outlook,
  ): void {
    for (const player of players) {
      const isSubject = player.playable === this.take.subject?.playable;
      if (isSubject && this.rehearsal.status(this.take.subject).isPlaying) continue;
      if (player.weight) this.publish(state);
      this.play(player, this.times(weight, player.weight), isSubject ? this.own : outlook);
    }
  }

  private times(weight: Motion, factor: Routine | undefined): Motion {
    return factor ? product(weight, this.follow(factor)) : weight;
  }

  private play(player: PlayerNode, weight: Motion, outlook: Outlook): void {
    outlook.movement.add(weight.slope === 0 ? { ...weight, swing: 0 } : weight, 0);
    if (isSteady(weight) && !(weight.value > 0)) return;
    const status = this.rehearsal.status(player);
    if (player.animation) return this.playAnimation(player, player.animation, status, weight, outlook);

    const state =
      status.current ??
      (player.definition.kind === 'controller' ? player.states[player.definition.initialState] : undefined);
    if (!state) return;
    const fade = status.fading?.definition.fade;
    if (fade) outlook.waitFor(fade[fade.length - 1][0] - status.time);
    if (state.expose) {
      this.publish(state);
      this.follow(state.expose);
    }
    this.playAll(state.players, state, weight, outlook);
    if (!status.isFrozen) this.foreseeTransitions(state, outlook);
  }

  private foreseeTransitions(state: StateNode, outlook: Outlook): void {
    if (state.conditions.length > 0) this.publish(state);
    // A state that has come round again will keep doing so.
    const cycles = this.rehearsal.timesEntered(state) > 1;
    for (const routine of state.conditions) {
      const condition = this.follow(routine);
      const willHold = condition.slope !== 0 || (isSteady(condition) && condition.value !== 0);
      outlook.movement.add({ ...steady(0), endsAt: condition.endsAt }, 0);
      if (!willHold && isSteady(condition)) continue;
      if (cycles || !willHold) outlook.restless = true;
      else outlook.waitFor(Math.max(condition.settlesAt, this.take.step));
    }
  }

  /** Gives the state's own queries the values that they will end up with. */
  private publish(state: StateNode | undefined): void {
    const remaining = (state?.players ?? []).map((player) => this.secondsToFinish(player));
    const finishedAfter = (seconds: number): Motion =>
      state && seconds < Infinity ? { ...steady(1), settlesAt: seconds } : steady(0);
    this.set(Slot.StateTime, state ? linear(this.rehearsal.stateTime(state), 1) : steady(0));
    this.set(Slot.AllFinished, finishedAfter(remaining.reduce((a, b) => Math.max(a, b), 0)));
    this.set(Slot.AnyFinished, finishedAfter(remaining.reduce((a, b) => Math.min(a, b), Infinity)));
  }

  private secondsToFinish(player: PlayerNode): number {
    const { isPlaying, finishedAt, time, wait } = this.rehearsal.status(player);
    if (finishedAt !== undefined) return 0;
    if (!isPlaying) return Infinity;
    return wait + Math.max((player.animation?.definition.length ?? 0) - time, 0) + 2 * this.take.step;
  }

  private playAnimation(
    player: PlayerNode,
    animation: LinkedAnimation,
    status: PlayerStatus,
    weight: Motion,
    outlook: Outlook,
  ): void {
    const { length, loop, events } = animation.definition;
    const clock = this.clockOf(animation, status);
    if (length === 0 && loop !== true && player !== this.take.subject) {
      if (loop === false) return;
      this.set(Slot.AnimTime, steady(0));
    } else if (length === 0) this.set(Slot.AnimTime, clock);
    else if (loop === true) {
      const delay = Math.max(this.follow(animation.loopDelay, 0).value, 0);
      const lap = isSteady(clock)
        ? clock
        : wrapped(clock, length + delay * Math.abs(clock.slope), length / 2, length / 2);
      this.set(Slot.AnimTime, lap);
      if (events.length > 0 || outlook === this.own) outlook.movement.add(lap, 0);
    } else {
      const isUnderWay =
        status.finishedAt === undefined &&
        (clock.slope > 0 || clock.irregular || clock.endsAt > 0 || status.wait > 0);
      if (isUnderWay) outlook.oneShots.push(player);
      if (isUnderWay && outlook !== this.own)
        outlook.waitFor(status.wait + (length - status.time) / (clock.slope || 1) + 2 * this.take.step);
      if (isUnderWay) outlook.playsAnything = true;
      if (loop === false && (isUnderWay || status.time > length)) return;
      this.set(Slot.AnimTime, clock.slope > 0 ? steady(length) : clock);
    }
    if (outlook !== this.own || loop === true) outlook.waitFor(status.isBeforeStart ? status.wait : 0);
    const blended = this.times(weight, animation.blendWeight);
    if (animation.pose && !(isSteady(blended) && blended.value <= 0)) {
      outlook.playsAnything = true;
      this.set(Slot.Weight, blended);
      this.pose(animation.pose, outlook);
    }
    this.set(Slot.AnimTime, steady(0));
  }

  private clockOf({ timeUpdate }: LinkedAnimation, { time }: PlayerStatus): Motion {
    if (!timeUpdate) return linear(time, 1);
    const { step } = this.take;
    this.set(Slot.DeltaTime, steady(step));
    this.set(Slot.AnimTime, steady(0));
    const result = this.follow(timeUpdate);
    this.motions.delete(Slot.DeltaTime);
    if (!timeUpdate.reads.includes(Slot.AnimTime)) return result;
    // A clock that builds on its last value moves by what it makes of 0, on every frame.
    return { ...result, value: time, slope: result.value / step, irregular: !isSteady(result) };
  }

  private pose(routine: Routine, { movement }: Outlook): void {
    const { graph } = this.stage.program.compiler;
    if (routine.carriesState) return void follow(graph, routine, this, movement);
    let key = '';
    for (const slot of routine.reads) {
      const { value, slope, periods, irregular, anchored, endsAt, settlesAt } = this.get(slot);
      key += `${value} ${slope} ${periods.join()} ${irregular} ${anchored} ${endsAt} ${settlesAt};`;
    }
    const known = this.movements.get(routine) ?? new Map<string, Movement>();
    let own = known.get(key);
    if (!own) {
      follow(graph, routine, this, (own = new Movement()));
      this.movements.set(routine, known.set(key, own));
    }
    movement.include(own);
  }
}
