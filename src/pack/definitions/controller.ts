import { isObject, type JsonObject } from '../json/parse.js';
import type {
  Controller,
  Molang,
  Place,
  PlayEntry,
  Polyline,
  State,
  StateVariable,
  Transition,
} from '../model.js';
import { childPlace } from '../place.js';
import { readEffects } from './animation.js';
import { isMolang, type Item, type Member, type Reader } from './reader.js';

type StateFinder = (name: string) => number | undefined;

/** Gives nothing for a controller without states. */
export function readController(
  reader: Reader,
  id: string,
  json: JsonObject,
  place: Place,
): Controller | undefined {
  const members = reader.members(json.states, childPlace(place, 'states'));
  if (members.length === 0) {
    reader.warn('empty-controller', `${id} has no states, so it plays nothing`, place);
    return undefined;
  }
  const exact = new Map(members.map(({ name }, index) => [name, index]));
  const anyCase = new Map(members.map(({ name }, index) => [name.toLowerCase(), index]));
  const findState: StateFinder = (name) => exact.get(name) ?? anyCase.get(name.toLowerCase());

  const wanted = reader.string(json.initial_state, place, 'initial_state') ?? 'default';
  let initialState = findState(wanted);
  if (initialState === undefined) {
    initialState = findState('default') ?? 0;
    const message = `${id} has no state "${wanted}" to start in; it starts in "${members[initialState].name}"`;
    reader.warn(
      'missing-initial-state',
      message,
      json.initial_state ? childPlace(place, 'initial_state') : place,
    );
  }
  return {
    kind: 'controller',
    id,
    place,
    states: members.map((state) => readState(reader, state, findState)),
    initialState,
  };
}

function readState(reader: Reader, { name, value, place }: Member, findState: StateFinder): State {
  const json = reader.object(value, place);
  const variables = reader
    .members(json.variables, childPlace(place, 'variables'))
    .map((each) => readVariable(reader, each));
  const parameters = reader.items(json.parameters, place, 'parameters');
  const entries = reader.namedValues(json.animations, place, 'animations').map((entry): PlayEntry => {
    const hasCurves = Array.isArray(entry.value) || isObject(entry.value);
    const weight = hasCurves
      ? curveWeight(reader, entry, parameters, variables)
      : (reader.molangOf(entry) ?? 1);
    return { name: entry.name, weight, place: entry.place };
  });
  return {
    name,
    place,
    entries,
    transitions: readTransitions(reader, json, place, findState),
    variables,
    onEntry: reader.strings(json.on_entry, place, 'on_entry').filter(isMolang),
    onExit: reader.strings(json.on_exit, place, 'on_exit').filter(isMolang),
    effects: [
      ...readEffects(reader, 'sound', json.sound_effects, place, 'sound_effects'),
      ...readEffects(reader, 'particle', json.particle_effects, place, 'particle_effects'),
    ],
    fade: readFade(reader, json.blend_transition, place),
    fadeByShortestPath:
      reader.boolean(json.blend_via_shortest_path, place, 'blend_via_shortest_path') ?? false,
  };
}

function readVariable(reader: Reader, member: Member): StateVariable {
  const { value, place } = member;
  const name = member.name.toLowerCase().replace(/^(variable|v)\./, '');
  if (!isObject(value)) return { name, input: reader.molangOf(member) ?? 0 };
  const remap = reader.polyline(value.remap_curve, childPlace(place, 'remap_curve'));
  return { name, input: reader.molang(value.input, place, 'input') ?? 0, remap };
}

/**
 * In format 1.8 a state lists `parameters`, and an animation has one curve for each of them. Its weight is
 * the product of the curves. Each becomes a remapped state variable, which is what replaced them in 1.10.
 */
function curveWeight(
  reader: Reader,
  entry: Member,
  parameters: readonly Item[],
  variables: StateVariable[],
): Molang {
  const factors: string[] = [];
  let constant = 1;
  for (const [index, curve] of reader
    .items(entry.value, entry.place.parent ?? entry.place, entry.name)
    .entries()) {
    const remap = reader.polyline(curve.value, curve.place);
    if (!remap) continue;
    if (remap.every(([, y]) => y === remap[0][1])) {
      constant *= remap[0][1];
      continue;
    }
    const parameter = parameters.at(index);
    if (!parameter)
      reader.warn('invalid-value', 'this curve has no entry in "parameters"; it is read at 0', curve.place);
    const name = `parameter_curve_${variables.length}`;
    variables.push({ name, input: (parameter && reader.molangOf(parameter)) ?? 0, remap });
    factors.push(`variable.${name}`);
  }
  if (factors.length === 0) return constant;
  return { text: [...factors, ...(constant === 1 ? [] : [constant])].join(' * '), place: entry.place };
}

function readTransitions(
  reader: Reader,
  json: JsonObject,
  state: Place,
  findState: StateFinder,
): Transition[] {
  return reader.namedValues(json.transitions, state, 'transitions').flatMap((member) => {
    const { name, place } = member;
    const target = findState(name);
    if (target !== undefined) return { target, condition: reader.molangOf(member) ?? 0, place };
    reader.warn('missing-state', `there is no state "${name}"; this transition is never taken`, place);
    return [];
  });
}

function readFade(reader: Reader, value: unknown, state: Place): Polyline | undefined {
  if (!isObject(value)) {
    const seconds = reader.number(value, state, 'blend_transition') ?? 0;
    return seconds > 0
      ? [
          [0, 1],
          [seconds, 0],
        ]
      : undefined;
  }
  const points = reader.polyline(value, childPlace(state, 'blend_transition'));
  if (!points || points[points.length - 1][0] <= 0) return undefined;
  // The game supplies a weight of 1 at time 0 when the curve starts later.
  return points[0][0] > 0 ? [[0, 1], ...points] : points;
}
