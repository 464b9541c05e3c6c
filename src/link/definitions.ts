import type { Routine } from '../molang/compiler.js';
import { lerp } from '../molang/functions.js';
import type { Graph, Value } from '../molang/graph.js';
import { Op } from '../molang/opcodes.js';
import { Slot } from '../molang/symbols.js';
import type { Animation, Controller, Effect, Polyline, State } from '../pack/model.js';
import { Loop } from '../vm/layout.js';
import type { Fields } from '../vm/records.js';
import type { LinkedActor } from './actors.js';
import { linkPose } from './pose.js';
import type { LinkedAnimation, StateScripts } from './program.js';
import { entryOf, type Workspace } from './workspace.js';

export interface AnimationCode extends LinkedAnimation {
  readonly fields: Fields<'Animation'>;
  readonly address: number;
}

export interface StateCode extends StateScripts {
  /** One for each entry; absent where the weight is 1. */
  readonly weights: readonly (Routine | undefined)[];
  readonly effects: readonly number[];
}

/** Compiles each animation and controller once for an actor, however often it is played. */
export class Definitions {
  private readonly animations = new Map<Animation, AnimationCode>();
  private readonly controllers = new Map<Controller, StateCode[]>();

  constructor(
    private readonly workspace: Workspace,
    private readonly actor: LinkedActor,
  ) {}

  animation(definition: Animation): AnimationCode {
    let code = this.animations.get(definition);
    if (!code) this.animations.set(definition, (code = this.compileAnimation(definition)));
    return code;
  }

  states(definition: Controller): readonly StateCode[] {
    let code = this.controllers.get(definition);
    if (!code) {
      code = definition.states.map((state) => this.compileState(`${definition.id}/${state.name}`, state));
      this.controllers.set(definition, code);
    }
    return code;
  }

  private compileAnimation(definition: Animation): AnimationCode {
    const { workspace, actor } = this;
    const { sources, records } = workspace;
    const { id, loop, length } = definition;
    const timeUpdate = this.compileClock(definition);
    const blendWeight = sources.valueRoutine(`${id}/weight`, definition.blendWeight, actor);
    const startDelay = sources.valueRoutine(`${id}/start`, definition.startDelay, actor);
    const loopDelay = sources.valueRoutine(`${id}/lap`, definition.loopDelay, actor);
    const timeline: Routine[] = [];
    const events = definition.events.map((event, index) => {
      if (event.type !== 'timeline')
        return records.add('TimedEvent', {
          time: event.time,
          id: this.effect(event),
          script: entryOf(undefined),
        });
      const script = sources.scriptRoutine(`${id}/event ${index}`, event.script, actor);
      if (script) timeline.push(script);
      const eventId = workspace.event({ type: 'timeline', name: event.name });
      return records.add('TimedEvent', {
        time: event.time,
        id: eventId,
        isTimeline: 1,
        script: entryOf(script),
      });
    });
    const pose = linkPose(workspace, actor, definition);
    const fields = {
      length,
      loop: loop === true ? Loop.Repeat : loop === false ? Loop.Once : Loop.Hold,
      timeUpdate: entryOf(timeUpdate),
      blendWeight: entryOf(blendWeight),
      weightReadsClock: blendWeight?.reads.includes(Slot.AnimTime) ? 1 : 0,
      startDelay: entryOf(startDelay),
      loopDelay: entryOf(loopDelay),
      step: pose?.step,
      events: records.list(events),
    };
    const address = records.add('Animation', fields);
    return {
      definition,
      pose: pose?.routine,
      timeUpdate,
      blendWeight,
      startDelay,
      loopDelay,
      timeline,
      fields,
      address,
    };
  }

  /**
   * The armadillo's clock is a variable that `pre_animation` sets to `query.anim_time` plus a step. That
   * query reads 0 outside an animation, so the old time is added here, as the author meant.
   */
  private compileClock({ id, timeUpdate }: Animation): Routine | undefined {
    if (timeUpdate === undefined) return undefined;
    const { sources, preAnimation } = this.workspace;
    return sources.routine(`${id}/time`, (lowering) => {
      const { graph, variables } = lowering;
      const time = sources.value(lowering, timeUpdate, this.actor);
      const sum = graph.op(time) === Op.Load ? preAnimation?.stores.get(graph.operand(time, 0)) : undefined;
      const isClock = (node: Value): boolean =>
        graph.op(node) === Op.Load && graph.operand(node, 0) === Slot.AnimTime;
      const isStep =
        sum !== undefined &&
        graph.op(sum) === Op.Add &&
        [0, 1].some((side) => isClock(graph.operand(sum, side)));
      return isStep ? graph.apply(Op.Add, variables.load(Slot.AnimTime), time) : time;
    });
  }

  private compileState(label: string, state: State): StateCode {
    const { sources } = this.workspace;
    const { actor } = this;
    return {
      weights: state.entries.map(({ weight }, index) =>
        sources.valueRoutine(`${label}/weight ${index}`, weight === 1 ? undefined : weight, actor),
      ),
      conditions: state.transitions.map(({ condition }, index) =>
        sources.valueRoutine(`${label}/transition ${index}`, condition, actor)!,
      ),
      expose: state.variables.length > 0 ? this.compileVariables(label, state) : undefined,
      onEntry: sources.scriptRoutine(`${label}/entry`, state.onEntry, actor),
      onExit: sources.scriptRoutine(`${label}/exit`, state.onExit, actor),
      effects: state.effects.map((effect) => this.effect(effect)),
    };
  }

  private compileVariables(label: string, state: State): Routine {
    const { sources } = this.workspace;
    return sources.routine(`${label}/variables`, (lowering) => {
      const { graph } = lowering;
      for (const variable of state.variables) {
        const name = `${this.actor.prefix}variable.${variable.name}`;
        const input = sources.value(lowering, variable.input, this.actor);
        const value = variable.remap?.length ? remap(graph, input, variable.remap) : input;
        sources.assigned.add(name);
        if (!sources.compiler.symbols.pinned.has(name))
          lowering.variables.assign(name, { value, isSet: graph.constant(1) }, graph.constant(1));
      }
    });
  }

  private effect({ type, name, locator }: Effect): number {
    return this.workspace.event(locator === undefined ? { type, name } : { type, name, locator });
  }
}

function remap(graph: Graph, input: Value, points: Polyline): Value {
  let result = graph.constant(points[0][1]);
  for (let index = 1; index < points.length; index++) {
    const [[fromX, fromY], [toX, toY]] = [points[index - 1], points[index]];
    const progress = graph.apply(
      Op.Div,
      graph.apply(Op.Sub, input, graph.constant(fromX)),
      graph.constant(toX - fromX),
    );
    const within = lerp(
      graph,
      graph.constant(fromY),
      graph.constant(toY),
      graph.apply(Op.Min, progress, graph.constant(1)),
    );
    result = graph.apply(Op.Select, graph.apply(Op.Less, graph.constant(fromX), input), within, result);
  }
  return result;
}
