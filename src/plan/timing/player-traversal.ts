import type { LinkedAnimation, PlayerNode, StateNode } from '../../link/program.js';
import type { Routine } from '../../molang/compiler.js';
import { FIRST_FREE_SLOT, Slot } from '../../molang/symbols.js';
import type { DryRun, Simulator } from '../simulator.js';
import type { AbstractInterpreter, SlotSignals } from './abstract-interpreter.js';
import type { MotionAnalysis, Motion } from './motion.js';
import { keyTimesOf, PADDED_SECONDS } from './padding.js';
import { linear, ONE, steady, ZERO, type Signal } from './signal.js';
import { product, wrapped } from './transfer-functions.js';

const CLIP_CLOCK = linear(0, 1, true);
/** Most clocks have just started. One signal for them all is quicker to compare. */
const NEW_CLOCK = linear(0, 1);
const clockAt = (seconds: number): Signal => (seconds === 0 ? NEW_CLOCK : linear(seconds, 1));

/** One pass over a run's players as they stand at frame 0, in the VM's order, with signals for numbers. */
export class PlayerTraversal implements SlotSignals {
  /** The state whose weights or transitions are being interpreted. */
  private state: StateNode | undefined;
  private readonly subjectStandsAlone: boolean;
  private deltaTime: Signal;

  constructor(
    private readonly simulator: Simulator,
    private readonly interpreter: AbstractInterpreter,
    private readonly dryRun: DryRun,
    readonly signals: (Signal | undefined)[],
    private readonly analysis: MotionAnalysis,
    private readonly longest: number,
  ) {
    const { subject, step, warmupFrames } = analysis.settings;
    this.subjectStandsAlone = subject !== undefined && dryRun.isPlaying(subject);
    // It is 0 on the entity's first frame, so that frame is like no other.
    this.deltaTime = steady(step).until(0, warmupFrames === 0 ? Number.EPSILON : 0);
  }

  run(): void {
    const { program } = this.simulator;
    const { settings, own, others } = this.analysis;
    this.signals[Slot.LifeTime] = clockAt(settings.warmupFrames * settings.step);
    this.signals[Slot.ClipTime] = CLIP_CLOCK;
    this.interpret(this.simulator.inputRoutine(settings.inputs));
    this.interpret(program.preAnimation);
    if (!settings.alone) this.playAll(program.roots, undefined, ONE, others);
    if (settings.subject && this.subjectStandsAlone) this.play(settings.subject, ONE, own);
    this.state = undefined;
    this.interpreter.interpret(program.render, this, others.summary);
  }

  read(slot: number): Signal {
    if (slot >= FIRST_FREE_SLOT) return (this.signals[slot] = steady(this.dryRun.slot(slot)));
    const { state } = this;
    if (slot === Slot.DeltaTime) return this.deltaTime;
    if (slot === Slot.StateTime) return state ? clockAt(this.dryRun.timeIn(state)) : ZERO;
    if (slot !== Slot.AllFinished && slot !== Slot.AnyFinished) return steady(this.dryRun.slot(slot));
    const remaining = state ? state.players.map((player) => this.secondsToFinish(player)) : [Infinity];
    const seconds = slot === Slot.AllFinished ? Math.max(0, ...remaining) : Math.min(...remaining);
    return seconds < Infinity ? ONE.until(0, seconds) : ZERO;
  }

  private interpret(routine: Routine | undefined, otherwise = ONE): Signal {
    return routine ? this.interpreter.interpret(routine, this) : otherwise;
  }

  private playAll(
    players: readonly PlayerNode[],
    state: StateNode | undefined,
    weight: Signal,
    motion: Motion,
  ): void {
    const { settings, own } = this.analysis;
    for (let index = 0; index < players.length; index++) {
      const player = players[index];
      const isSubject = player.playable === settings.subject?.playable;
      if (isSubject && this.subjectStandsAlone) continue;
      this.state = state;
      this.play(
        player,
        player.weight ? product(weight, this.interpret(player.weight)) : weight,
        isSubject ? own : motion,
      );
    }
  }

  private play(player: PlayerNode, weight: Signal, motion: Motion): void {
    if (weight !== ONE) motion.summary.add(weight, 0);
    if (weight.isSteady && !(weight.value > 0)) return;
    if (player.animation) return this.playAnimation(player, player.animation, weight, motion);

    const { dryRun } = this;
    const state = dryRun.currentState(player);
    const fade = dryRun.fadingState(player)?.definition.fade;
    if (fade) motion.waitFor(fade[fade.length - 1][0] - dryRun.timeOf(player));
    this.state = state;
    this.interpret(state.expose);
    this.playAll(state.players, state, weight, motion);
    if (!dryRun.isFrozen(player)) this.predictTransitions(state, motion);
  }

  private predictTransitions(state: StateNode, motion: Motion): void {
    this.state = state;
    for (let index = 0; index < state.conditions.length; index++) {
      const condition = this.interpret(state.conditions[index]);
      if (condition === ZERO) continue;
      motion.summary.note(false, condition.endsAt, 0);
      // No warm-up brings on what waits for a time in the clip; it only has to see the state stay for now.
      if (condition.endsAt > 0 && this.dryRun.timeIn(state) === 0)
        motion.waitFor(this.analysis.settings.step);
      if (condition.endsAt > 0 || (condition.isSteady && condition.value === 0)) continue;
      // A state that has come round again will keep doing so.
      const isCertain = (condition.isSteady || condition.slope !== 0) && this.dryRun.timesEntered(state) <= 1;
      if (isCertain) motion.waitFor(Math.max(condition.settlesAt, this.analysis.settings.step));
      else motion.mayChangeState = true;
    }
  }

  private secondsToFinish(player: PlayerNode, speed = 1): number {
    const { dryRun } = this;
    if (dryRun.finishedAt(player) !== undefined) return 0;
    if (!dryRun.isPlaying(player)) return Infinity;
    const left = Math.max((player.animation?.definition.length ?? 0) - dryRun.timeOf(player), 0);
    return dryRun.startsIn(player) + left / speed + 2 * this.analysis.settings.step;
  }

  private playAnimation(
    player: PlayerNode,
    animation: LinkedAnimation,
    weight: Signal,
    motion: Motion,
  ): void {
    this.analysis.playing.push(animation.definition);
    const time = this.timeOf(player, animation, motion);
    if (!time) return;
    this.signals[Slot.AnimTime] = time;
    // A clock's script may also leave values for the bones.
    if (animation.timeUpdate?.carriesState) this.interpret(animation.timeUpdate);
    const blended = animation.blendWeight ? product(weight, this.interpret(animation.blendWeight)) : weight;
    if (animation.pose && !(blended.isSteady && blended.value <= 0)) {
      motion.playsAnything = true;
      this.signals[Slot.Weight] = blended;
      this.interpreter.interpret(animation.pose, this, motion.summary);
    }
    this.signals[Slot.AnimTime] = ZERO;
  }

  /** What `query.anim_time` ends up doing; nothing if the animation ends up with no pose. */
  private timeOf(player: PlayerNode, animation: LinkedAnimation, motion: Motion): Signal | undefined {
    const { dryRun, analysis } = this;
    const { length, loop, events } = animation.definition;
    const clock = this.clockOf(animation, dryRun.timeOf(player));
    if (animation.startDelay && (loop === true || length === 0)) motion.waitFor(dryRun.startsIn(player));
    if (length === 0)
      return loop === true || player === analysis.settings.subject ? clock : loop ? ZERO : undefined;
    if (loop === true) {
      // The clip ends before the lap does, so only the expressions can give it a period.
      if (length > this.longest && length >= PADDED_SECONDS && keyTimesOf(animation.definition).length === 0)
        return clock;
      const delay = Math.max(this.interpret(animation.loopDelay, ZERO).value, 0);
      const lap = clock.isSteady
        ? clock
        : wrapped(clock, length + delay * Math.abs(clock.slope), length / 2, length / 2);
      if (events.length > 0 || motion === analysis.own) motion.summary.add(lap, 0);
      return lap;
    }
    const runs = clock.slope > 0 || clock.irregular || clock.endsAt > 0 || dryRun.startsIn(player) > 0;
    const isUnderWay = runs && dryRun.finishedAt(player) === undefined;
    if (isUnderWay) {
      motion.oneShots.push(player);
      motion.playsAnything = true;
      const seconds = this.secondsToFinish(player, clock.slope || 1);
      motion.oneShotsEnd = Math.max(motion.oneShotsEnd, seconds);
      if (motion !== analysis.own && seconds < Infinity) motion.waitFor(seconds);
    }
    if (loop === false && (isUnderWay || dryRun.timeOf(player) > length)) return undefined;
    return clock.slope > 0 ? steady(length) : clock;
  }

  private clockOf({ timeUpdate }: LinkedAnimation, time: number): Signal {
    if (!timeUpdate) return clockAt(time);
    const { deltaTime } = this;
    const { step } = this.analysis.settings;
    this.deltaTime = steady(step);
    const [fromOne, fromZero] = [ONE, ZERO].map((last) => {
      this.signals[Slot.AnimTime] = last;
      return this.interpret(timeUpdate);
    });
    this.deltaTime = deltaTime;
    if (fromOne.equals(fromZero)) return fromZero;
    // A clock that builds on its last value moves, on every frame, by what it makes of 0.
    return fromZero.reshaped(time, fromZero.value / step, fromZero.swing, !fromZero.isSteady);
  }
}
