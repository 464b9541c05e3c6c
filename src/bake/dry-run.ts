import type { PlayerNode, StateNode } from '../link/program.js';
import { initialStateOf } from '../plan/inputs/paths.js';
import type { DryRun } from '../plan/simulator.js';
import { Phase } from '../vm/layout.js';
import type { Machine } from '../vm/machine.js';
import { offsetsOf } from '../vm/records.js';

const PLAYER = offsetsOf('Player');
const STATE = offsetsOf('State');
const ENTITY = offsetsOf('Entity');
const PLAYER_STATUS = offsetsOf('PlayerStatus');
const CLOCK = offsetsOf('Clock');
const CONTROLLER = offsetsOf('ControllerStatus');
const STATE_STATUS = offsetsOf('StateStatus');

/** Reads a run's players and states straight out of the VM's memory. */
export class VmDryRun implements DryRun {
  constructor(
    private readonly machine: Machine,
    public frame: number,
    private readonly player: { advance(frames: number): void },
  ) {}

  get loopInstructions(): number {
    return this.machine.vm.loopSteps.value;
  }

  advance(frames: number): void {
    this.player.advance(frames);
    this.frame += frames;
  }

  slot(slot: number): number {
    return this.machine.slot(slot);
  }

  isPlaying(player: PlayerNode): boolean {
    const { ints, statusWord } = this.machine;
    const playedAt = ints[this.statusOf(player) + PLAYER_STATUS.playedAt];
    return playedAt > 0 && playedAt === ints[statusWord + ENTITY.frames];
  }

  timeOf(player: PlayerNode): number {
    return this.double(this.statusOf(player) + PLAYER_STATUS.time);
  }

  startsIn(player: PlayerNode): number {
    const clock = this.statusOf(player);
    const isDelayed = player.animation && this.machine.ints[clock + CLOCK.phase] === Phase.Delayed;
    return isDelayed ? this.double(clock + CLOCK.wait) : 0;
  }

  finishedAt(player: PlayerNode): number | undefined {
    const status = this.statusOf(player);
    if (!this.machine.ints[status + PLAYER_STATUS.finished]) return undefined;
    return player.animation ? this.double(status + CLOCK.finishedAt) : 0;
  }

  currentState(controller: PlayerNode): StateNode {
    return this.stateIn(controller, CONTROLLER.current) ?? initialStateOf(controller);
  }

  fadingState(controller: PlayerNode): StateNode | undefined {
    return this.stateIn(controller, CONTROLLER.fading);
  }

  isFrozen(controller: PlayerNode): boolean {
    return this.machine.ints[this.statusOf(controller) + CONTROLLER.frozen] !== 0;
  }

  timeIn(state: StateNode): number {
    return this.double(this.statusOf(state, STATE.status) + STATE_STATUS.time);
  }

  timesEntered(state: StateNode): number {
    return this.machine.ints[this.statusOf(state, STATE.status) + STATE_STATUS.entries];
  }

  private stateIn(player: PlayerNode, field: number): StateNode | undefined {
    const { ints } = this.machine;
    const state = player.animation ? 0 : ints[this.statusOf(player) + field];
    return state === 0 ? undefined : player.states[ints[(state >>> 2) + STATE.index]];
  }

  /** The first word of a record's status, whose offset is in its `field`. */
  private statusOf({ address }: PlayerNode | StateNode, field = PLAYER.status): number {
    const { ints, statusWord } = this.machine;
    return statusWord + (ints[(address >>> 2) + field] >>> 2);
  }

  private double(word: number): number {
    return this.machine.doubles[word >>> 1];
  }
}
