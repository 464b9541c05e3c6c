import { warning } from '../diagnostics/diagnostic.js';
import { overLimit } from '../diagnostics/limits.js';
import type { Routine } from '../molang/compiler.js';
import type { Controller, Place, Playable, PlayEntry } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { Loop } from '../vm/layout.js';
import type { LinkedActor } from './actors.js';
import { Definitions, type StateCode } from './definitions.js';
import type { PlayerNode, StateNode } from './program.js';
import { entryOf, type Workspace } from './workspace.js';

/** The VM plays nested controllers by recursion. No limit to raise is offered, since real packs nest 3 deep. */
const DEEPEST_NESTING = 200;

interface Position {
  readonly weight?: Routine;
  readonly parent?: StateNode;
  /** The controllers that enclose it. */
  readonly within: readonly Controller[];
}

/** Expands what an actor plays into a tree in which every reference has its own clocks. */
export class PlayerTree {
  private readonly definitions: Definitions;
  private readonly playableNumbers = new Map<Playable, number>();
  private readonly refused = new Set<Place>();

  /** `all` gathers the players of every actor. */
  constructor(
    private readonly workspace: Workspace,
    private readonly actor: LinkedActor,
    private readonly all: PlayerNode[],
  ) {
    this.definitions = new Definitions(workspace, actor);
  }

  roots(): PlayerNode[] {
    const { entity } = this.actor;
    const listed = entity.legacyControllers.map((playable) => this.player(playable, { within: [] }));
    const animated = entity.animate.flatMap((entry, index) => {
      const weight = this.workspace.sources.valueRoutine(
        `animate ${index}`,
        entry.weight === 1 ? undefined : entry.weight,
        this.actor,
      );
      return this.entry(entry, { weight, within: [] });
    });
    return [...listed, ...animated];
  }

  subjects(): PlayerNode[] {
    const { playables, legacyControllers } = this.actor.entity;
    return [...legacyControllers, ...playables.values()].map((playable) =>
      this.player(playable, { within: [] }, true),
    );
  }

  private entry({ name, place }: PlayEntry, position: Position): PlayerNode[] {
    const playable = this.actor.entity.playables.get(name.toLowerCase());
    if (!playable) return [];
    const { definition } = playable;
    const isCycle = definition.kind === 'controller' && position.within.includes(definition);
    if (!isCycle && position.within.length <= DEEPEST_NESTING) return [this.player(playable, position)];
    if (!this.refused.has(place)) {
      const cause = isCycle
        ? 'ends up playing itself here'
        : `is nested more than ${DEEPEST_NESTING} controllers deep`;
      this.workspace.sources.diagnostics.push(
        warning('controller-cycle', `${definition.id} ${cause}; this entry is skipped`, locate(place)),
      );
    }
    this.refused.add(place);
    return [];
  }

  private player(source: Playable, { weight, parent, within }: Position, standsAlone = false): PlayerNode {
    const { records, sources } = this.workspace;
    const { name, definition } = source;
    if (this.all.length >= sources.limits.players) {
      throw overLimit(
        'players',
        sources.limits,
        'the number of references to animations and controllers',
        locate(this.actor.entity.place),
      );
    }
    const playable = this.playableNumbers.get(source) ?? this.all.length;
    this.playableNumbers.set(source, playable);
    const animation = definition.kind === 'animation' ? this.definitions.animation(definition) : undefined;
    // On its own, an animation without a length keeps running.
    const keepsRunning = standsAlone && animation?.definition.length === 0;
    const address = records.add('Player', {
      status: this.workspace.status(animation ? 'Clock' : 'ControllerStatus'),
      playable,
      weight: entryOf(weight),
      animation: keepsRunning
        ? records.add('Animation', { ...animation.fields, loop: Loop.Repeat })
        : animation?.address,
    });
    const states: StateNode[] = [];
    const node: PlayerNode = { name, definition, playable, weight, parent, animation, states, address };
    this.all.push(node);
    if (definition.kind === 'controller') this.addStates(node, definition, states, [...within, definition]);
    return node;
  }

  private addStates(
    controller: PlayerNode,
    definition: Controller,
    states: StateNode[],
    within: readonly Controller[],
  ): void {
    const { records } = this.workspace;
    const code = this.definitions.states(definition);
    const addresses = code.map(() => records.add('State', {}));
    definition.states.forEach((source, index) => {
      const players: PlayerNode[] = [];
      const { conditions, expose, onEntry, onExit, weights } = code[index];
      const state: StateNode = {
        definition: source,
        controller,
        index,
        players,
        conditions,
        expose,
        onEntry,
        onExit,
        address: addresses[index],
      };
      states.push(state);
      source.entries.forEach((entry, at) =>
        players.push(...this.entry(entry, { weight: weights[at], parent: state, within })),
      );
      this.writeState(state, code[index], addresses);
    });
    records.set('Player', controller.address, {
      states: records.list(addresses),
      initial: addresses[definition.initialState],
    });
  }

  private writeState(
    { definition, controller, index, players, address }: StateNode,
    code: StateCode,
    addresses: readonly number[],
  ): void {
    const { records } = this.workspace;
    const transitions = definition.transitions.map(({ target }, at) =>
      records.add('Transition', { target: addresses[target], condition: code.conditions[at].entry }),
    );
    const entered = this.workspace.event({ type: 'state', name: `${controller.name}/${definition.name}` });
    const variables = code.expose ? [...code.expose.stores.keys()] : [];
    records.set('State', address, {
      status: this.workspace.status('StateStatus', variables.length * 2),
      index,
      players: records.list(players.map((player) => player.address)),
      transitions: records.list(transitions),
      expose: entryOf(code.expose),
      variables: records.list(variables),
      onEntry: entryOf(code.onEntry),
      onExit: entryOf(code.onExit),
      entryEvents: records.list([entered, ...code.effects]),
      fade: records.list(definition.fade?.flat() ?? [], 'floats'),
      fadesByShortestPath: definition.fadeByShortestPath ? 1 : 0,
    });
  }
}
