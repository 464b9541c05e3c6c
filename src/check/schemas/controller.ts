import {
  declares,
  mentions,
  molang,
  ownName,
  particleEffect,
  script,
  soundEffect,
  time,
  V1_10,
  weighted,
} from './common.js';
import { before, either, fields, flag, listOf, noting, number, tableOf } from './schema.js';

const curve = tableOf({ ...time, expected: 'a number as the key' }, number);
const events = script({ takesCommands: true });

const variableName = noting(ownName(), (name, _, visit) => visit.stateVariables.push(name as string));

const weight = either(molang, { ...before(V1_10, listOf(curve), 'a list of curves'), expected: '' });

const transition = noting(tableOf(mentions('state'), molang), (targets, place, visit) => {
  const { length } = Object.keys(targets as object);
  if (length > 1 && visit.isForGame)
    visit.warn('schema-mismatch', `the game wants one state in each transition, not ${length}`, place);
});

const state = fields({
  animations: listOf(weighted('animation', weight)),
  transitions: listOf(transition),
  variables: tableOf(variableName, fields({ 'input!': molang, remap_curve: curve })),
  parameters: before(V1_10, listOf(molang)),
  blend_transition: either(number, curve),
  blend_via_shortest_path: flag,
  on_entry: events,
  on_exit: events,
  particle_effects: listOf(particleEffect),
  sound_effects: listOf(soundEffect),
});

export const CONTROLLER = fields({
  initial_state: mentions('state'),
  'states!': tableOf(declares('state'), state),
});
