import type { PlayerNode, StateNode } from '../link/program.js';
import { initialStateOf } from '../plan/inputs/paths.js';
import type { DryRun } from '../plan/simulator.js';
import { Phase } from '../vm/layout.js';
import type { Machine } from '../vm/machine.js';
import { offsetsOf } from '../vm/records.js';

const PLAYER = offsetsOf('Player');
const STATE = offsetsOf('State');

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

  isPlaying({ address }: PlayerNode): boolean {
    return this.int(address, PLAYER.playedAt) === this.frame - 1;
  }

  timeOf({ address }: PlayerNode): number {
    return this.double(address, PLAYER.time);
  }

  startsIn({ address }: PlayerNode): number {
    return this.int(address, PLAYER.phase) === Phase.Delayed ? this.double(address, PLAYER.wait) : 0;
  }

  finishedAt({ address }: PlayerNode): number | undefined {
    return this.int(address, PLAYER.finished) ? this.double(address, PLAYER.finishedAt) : undefined;
  }

  currentState(controller: PlayerNode): StateNode {
    return this.stateIn(controller, PLAYER.current) ?? initialStateOf(controller);
  }

  fadingState(controller: PlayerNode): StateNode | undefined {
    return this.stateIn(controller, PLAYER.fading);
  }

  isFrozen({ address }: PlayerNode): boolean {
    return this.int(address, PLAYER.frozen) !== 0;
  }

  timeIn({ address }: StateNode): number {
    return this.double(address, STATE.time);
  }

  timesEntered({ address }: StateNode): number {
    return this.int(address, STATE.entries);
  }

  private stateIn({ address, states }: PlayerNode, field: number): StateNode | undefined {
    const wanted = this.int(address, field);
    for (let index = 0; wanted !== 0 && index < states.length; index++)
      if (states[index].address === wanted) return states[index];
    return undefined;
  }

  private int(address: number, field: number): number {
    return this.machine.ints[(address >>> 2) + field];
  }

  private double(address: number, field: number): number {
    return this.machine.doubles[((address >>> 2) + field) >>> 1];
  }
}
