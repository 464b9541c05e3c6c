import type { Routine } from '../molang/compiler.js';
import { Slot } from '../molang/symbols.js';
import type { Follower, SlotMotions } from './follower.js';
import { product, wrapped } from './motion-rules.js';
import { linear, ONE, steady, ZERO, type Motion } from './motion.js';
import type { Forecast, Outlook } from './outlook.js';
import type { LinkedAnimation, PlayerNode, Rehearsal, Stage, StateNode } from './program.js';

const CLIP_CLOCK = linear(0, 1, true);

/** One pass over a take's players as they stand at frame 0, in the VM's order, with motions for numbers. */
export class Walk implements SlotMotions {
  /** The state whose weights or transitions are being followed. */
  private state: StateNode | undefined;
  private readonly subjectStandsAlone: boolean;
  private deltaTime: Motion;

  constructor(
    private readonly stage: Stage,
    private readonly follower: Follower,
    private readonly rehearsal: Rehearsal,
    private readonly motions: Map<number, Motion>,
    private readonly forecast: Forecast,
  ) {
    const { subject, step, warmupFrames } = forecast.take;
    this.subjectStandsAlone = subject !== undefined && rehearsal.isPlaying(subject);
    // It is 0 on the entity's first frame, so that frame is like no other.
    this.deltaTime = steady(step).until(0, warmupFrames === 0 ? Number.EPSILON : 0);
  }

  run(): void {
    const { program } = this.stage;
    const { take, own, others } = this.forecast;
    this.set(Slot.LifeTime, linear(take.warmupFrames * take.step, 1));
    this.set(Slot.ClipTime, CLIP_CLOCK);
    this.follow(this.stage.inputRoutine(take.inputs));
    this.follow(program.preAnimation);
    if (!take.alone) this.playAll(program.roots, undefined, ONE, others);
    if (take.subject && this.subjectStandsAlone) this.play(take.subject, ONE, own);
    this.state = undefined;
    this.follower.follow(program.render, this, others.movement);
  }

  get(slot: number): Motion {
    const { state } = this;
    if (slot === Slot.DeltaTime) return this.deltaTime;
    if (slot === Slot.StateTime) return state ? linear(this.rehearsal.timeIn(state), 1) : ZERO;
    if (slot !== Slot.AllFinished && slot !== Slot.AnyFinished)
      return this.motions.get(slot) ?? steady(this.rehearsal.slot(slot));
    const remaining = state ? state.players.map((player) => this.secondsToFinish(player)) : [Infinity];
    const seconds = slot === Slot.AllFinished ? Math.max(0, ...remaining) : Math.min(...remaining);
    return seconds < Infinity ? ONE.until(0, seconds) : ZERO;
  }

  set(slot: number, motion: Motion): void {
    this.motions.set(slot, motion);
  }

  private follow(routine: Routine | undefined, otherwise = ONE): Motion {
    return routine ? this.follower.follow(routine, this) : otherwise;
  }

  private playAll(
    players: readonly PlayerNode[],
    state: StateNode | undefined,
    weight: Motion,
    outlook: Outlook,
  ): void {
    const { take, own } = this.forecast;
    for (let index = 0; index < players.length; index++) {
      const player = players[index];
      const isSubject = player.playable === take.subject?.playable;
      if (isSubject && this.subjectStandsAlone) continue;
      this.state = state;
      this.play(player, product(weight, this.follow(player.weight)), isSubject ? own : outlook);
    }
  }

  private play(player: PlayerNode, weight: Motion, outlook: Outlook): void {
    if (weight !== ONE) outlook.movement.add(weight, 0);
    if (weight.isSteady && !(weight.value > 0)) return;
    if (player.animation) return this.playAnimation(player, player.animation, weight, outlook);

    const { rehearsal } = this;
    const state = rehearsal.currentState(player);
    const fade = rehearsal.fadingState(player)?.definition.fade;
    if (fade) outlook.waitFor(fade[fade.length - 1][0] - rehearsal.timeOf(player));
    this.state = state;
    this.follow(state.expose);
    this.playAll(state.players, state, weight, outlook);
    if (!rehearsal.isFrozen(player)) this.foreseeTransitions(state, outlook);
  }

  private foreseeTransitions(state: StateNode, outlook: Outlook): void {
    this.state = state;
    for (let index = 0; index < state.conditions.length; index++) {
      const condition = this.follow(state.conditions[index]);
      outlook.movement.note(false, condition.endsAt, 0);
      // No warm-up brings on what waits for a time in the clip; it only has to see the state stay for now.
      if (condition.endsAt > 0 && this.rehearsal.timeIn(state) === 0)
        outlook.waitFor(this.forecast.take.step);
      if (condition.endsAt > 0 || (condition.isSteady && condition.value === 0)) continue;
      // A state that has come round again will keep doing so.
      const isCertain =
        (condition.isSteady || condition.slope !== 0) && this.rehearsal.timesEntered(state) <= 1;
      if (isCertain) outlook.waitFor(Math.max(condition.settlesAt, this.forecast.take.step));
      else outlook.restless = true;
    }
  }

  private secondsToFinish(player: PlayerNode, speed = 1): number {
    const { rehearsal } = this;
    if (rehearsal.finishedAt(player) !== undefined) return 0;
    if (!rehearsal.isPlaying(player)) return Infinity;
    const left = Math.max((player.animation?.definition.length ?? 0) - rehearsal.timeOf(player), 0);
    return rehearsal.startsIn(player) + left / speed + 2 * this.forecast.take.step;
  }

  private playAnimation(
    player: PlayerNode,
    animation: LinkedAnimation,
    weight: Motion,
    outlook: Outlook,
  ): void {
    const time = this.timeOf(player, animation, outlook);
    if (!time) return;
    this.set(Slot.AnimTime, time);
    // A clock's script may also leave values for the bones.
    if (animation.timeUpdate?.carriesState) this.follow(animation.timeUpdate);
    const blended = product(weight, this.follow(animation.blendWeight));
    if (animation.pose && !(blended.isSteady && blended.value <= 0)) {
      outlook.playsAnything = true;
      this.set(Slot.Weight, blended);
      this.follower.follow(animation.pose, this, outlook.movement);
    }
    this.set(Slot.AnimTime, ZERO);
  }

  /** What `query.anim_time` ends up doing; nothing if the animation ends up with no pose. */
  private timeOf(player: PlayerNode, animation: LinkedAnimation, outlook: Outlook): Motion | undefined {
    const { rehearsal, forecast } = this;
    const { length, loop, events } = animation.definition;
    const clock = this.clockOf(animation, rehearsal.timeOf(player));
    if (animation.startDelay && (loop === true || length === 0)) outlook.waitFor(rehearsal.startsIn(player));
    if (length === 0)
      return loop === true || player === forecast.take.subject ? clock : loop ? ZERO : undefined;
    if (loop === true) {
      const delay = Math.max(this.follow(animation.loopDelay, ZERO).value, 0);
      const lap = clock.isSteady
        ? clock
        : wrapped(clock, length + delay * Math.abs(clock.slope), length / 2, length / 2);
      if (events.length > 0 || outlook === forecast.own) outlook.movement.add(lap, 0);
      return lap;
    }
    const runs = clock.slope > 0 || clock.irregular || clock.endsAt > 0 || rehearsal.startsIn(player) > 0;
    const isUnderWay = runs && rehearsal.finishedAt(player) === undefined;
    if (isUnderWay) {
      outlook.oneShots.push(player);
      outlook.playsAnything = true;
      const seconds = this.secondsToFinish(player, clock.slope || 1);
      outlook.oneShotsEnd = Math.max(outlook.oneShotsEnd, seconds);
      if (outlook !== forecast.own && seconds < Infinity) outlook.waitFor(seconds);
    }
    if (loop === false && (isUnderWay || rehearsal.timeOf(player) > length)) return undefined;
    return clock.slope > 0 ? steady(length) : clock;
  }

  private clockOf({ timeUpdate }: LinkedAnimation, time: number): Motion {
    if (!timeUpdate) return linear(time, 1);
    const { deltaTime } = this;
    const { step } = this.forecast.take;
    this.deltaTime = steady(step);
    const [fromOne, fromZero] = [ONE, ZERO].map((last) => {
      this.set(Slot.AnimTime, last);
      return this.follow(timeUpdate);
    });
    this.deltaTime = deltaTime;
    if (fromOne.equals(fromZero)) return fromZero;
    // A clock that builds on its last value moves, on every frame, by what it makes of 0.
    return fromZero.reshaped(time, fromZero.value / step, fromZero.swing, !fromZero.isSteady);
  }
}
