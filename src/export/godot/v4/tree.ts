/** The AnimationTree: state machines side by side, and a selector for the one that drives the model. */
import type { Polyline } from '../../../pack/model.js';
import { UniqueNames } from '../../../util/unique-names.js';
import { addScript } from '../animations.js';
import { inputName, treeNodeName } from '../names.js';
import { fewNumbersText } from '../numbers.js';
import { construct, dictionary, list, nodePath, quoted } from '../text.js';
import type { Property, SceneText, Text } from '../text.js';
import type { StateMachine, StateMachines } from './state-machines.js';

const ADVANCE_AUTO = 2;
const TANGENT_LINEAR = 1;
/** Pixels between the nodes of a graph in the editor. */
const SPACING = 200;

const TREE_SCRIPT = `extends AnimationTree
## Gives the model to what was last told to play: a state machine, or the AnimationPlayer.

var _selector: String
var _playbacks: Array[AnimationNodeStateMachinePlayback] = []
var _initial_states: Array[StringName] = []
var _driver := 0


func _ready() -> void:
	_selector = get_meta("selector")
	var machines: Dictionary = get_meta("initial_states")
	for machine: String in machines:
		_playbacks.append(get("parameters/%s/playback" % machine))
		_initial_states.append(StringName(machines[machine]))
	mixer_applied.connect(_follow_travel)
	(get_node(anim_player) as AnimationPlayer).animation_started.connect(_give_way)


## The machines that do not drive wait in their initial states. One that leaves its own takes over.
func _follow_travel() -> void:
	var selected: int = get("parameters/%s/current_index" % _selector)
	if selected != _driver:
		_hand_over(selected)
		return
	for index in _playbacks.size():
		if index != _driver and _playbacks[index].get_current_node() != _initial_states[index]:
			var selector := (tree_root as AnimationNodeBlendTree).get_node(_selector)
			set("parameters/%s/transition_request" % _selector, selector.get_input_name(index))
			_hand_over(index)
			return


func _hand_over(index: int) -> void:
	if _driver < _playbacks.size():
		_playbacks[_driver].start(_initial_states[_driver])
	_driver = index


func _give_way(_animation: StringName) -> void:
	active = false
`;

/** Adds the tree, unless no state and no scenario was baked. The scenarios drive at first. */
export function addAnimationTree(
  text: SceneText,
  { controllers, scenarios }: StateMachines,
  player: string,
): void {
  // A pack's own names have the first choice.
  const taken = new UniqueNames();
  taken.claim('output');
  const names = taken.claimAll(
    controllers.map(({ name }) => name),
    treeNodeName,
  );
  if (scenarios) names.unshift(taken.claim(scenarios.name));
  const machines = scenarios ? [scenarios, ...controllers] : controllers;
  if (machines.length === 0) return;
  const selector = taken.claim('selector');
  const inputs = new UniqueNames().claimAll(names, inputName);

  const written = machines.map((machine) => addStateMachine(text, machine));
  const root = text.resource('AnimationNodeBlendTree', [
    ...written.flatMap(({ node }, index) => placed(`nodes/${names[index]}`, node, 0, index * 0.75)),
    ...placed(`nodes/${selector}`, addSelector(text, inputs), 2, 0),
    ...placed('nodes/output', undefined, 3.5, 0),
    [
      'node_connections',
      list([
        `"output", 0, ${quoted(selector)}`,
        ...names.map((name, index) => `${quoted(selector)}, ${index}, ${quoted(name)}`),
      ]),
    ],
  ]);
  text.node('AnimationTree', 'AnimationTree', '.', [
    ['tree_root', root],
    ['anim_player', nodePath(`../${player}`)],
    // Godot would work these out for the scene's first instance alone.
    [`parameters/${selector}/current_state`, quoted(inputs[0])],
    [`parameters/${selector}/current_index`, 0],
    ['script', addScript(text, TREE_SCRIPT)],
    ...text.syntax.metadata({
      selector: quoted(selector),
      initial_states: dictionary(written.map(({ initial }, index) => [names[index], quoted(initial)])),
    }),
  ]);
}

function addSelector(text: SceneText, inputs: readonly string[]): string {
  return text.resource('AnimationNodeTransition', [
    // Every machine keeps running, so that each can travel at any time.
    ['sync', true],
    ['input_count', inputs.length],
    ...inputs.flatMap((name, index): Property[] => [
      [`input_${index}/name`, quoted(name)],
      [`input_${index}/reset`, false],
    ]),
  ]);
}

/** Godot cannot run Molang, so no transition fires by itself. Each has its conditions as metadata. */
function addStateMachine(
  text: SceneText,
  { states, initialState }: StateMachine,
): { node: string; initial: string } {
  const taken = new UniqueNames();
  for (const reserved of ['Start', 'End']) taken.claim(reserved);
  const names = taken.claimAll(
    states.map(({ name }) => name),
    treeNodeName,
  );
  const metadata = (conditions: readonly string[] | undefined) =>
    text.syntax.metadata({
      conditions: conditions?.length ? `PackedStringArray(${conditions.map(quoted).join(', ')})` : undefined,
    });

  const entry = text.resource('AnimationNodeStateMachineTransition', [['advance_mode', ADVANCE_AUTO]]);
  const transitions: Text[] = [`"Start", ${quoted(names[initialState])}, ${entry}`];
  // A ring, on which the arrows between states do not hide one another.
  const radius = Math.max(states.length / 6, 0.75);
  const nodes = states.flatMap((state, index) => {
    const fade = fadeProperties(text, state.fade);
    for (const [target, conditions] of state.exits) {
      if (target === index) continue;
      const transition = text.resource('AnimationNodeStateMachineTransition', [
        ...fade,
        ...metadata(conditions),
      ]);
      transitions.push(`${quoted(names[index])}, ${quoted(names[target])}, ${transition}`);
    }
    // Godot has no transition from a state to itself, so the state holds those conditions.
    const node = text.resource('AnimationNodeAnimation', [
      ['animation', `&${quoted(state.animation)}`],
      ...metadata(state.exits.get(index)),
    ]);
    const angle = (2 * Math.PI * (index - initialState)) / states.length;
    return placed(
      `states/${names[index]}`,
      node,
      1 + radius * (1 - Math.cos(angle)),
      radius * (1 - Math.sin(angle)),
    );
  });

  const node = text.resource('AnimationNodeStateMachine', [
    ...placed('states/Start', undefined, 0, radius),
    ...placed('states/End', undefined, 0, radius + 0.5),
    ...nodes,
    ['transitions', list(transitions)],
  ]);
  return { node, initial: names[initialState] };
}

/** The pack gives the old state's weight over seconds, and Godot takes the new one's over the fade's share. */
function fadeProperties(text: SceneText, fade: Polyline | undefined): Property[] {
  if (!fade) return [];
  const seconds = fade[fade.length - 1][0];
  const isPlain = fade.length === 2 && fade[0][0] === 0 && fade[0][1] === 1 && fade[1][1] === 0;
  const points = fade.map(([time, weight]) => [Math.max(time, 0) / seconds, 1 - weight] as const);
  // The curve's last value stays in force after the fade, so it has to be the whole weight.
  const last = points[points.length - 1][1];
  if (last !== 1) points.splice(-1, 1, [0.999, last], [1, 1]);
  return [
    ['xfade_time', fewNumbersText([seconds])],
    ['xfade_curve', isPlain ? undefined : addCurve(text, points)],
  ];
}

function addCurve(text: SceneText, points: Polyline): string {
  const slope = (from: number): string => {
    const [start, end] = [points[from], points[from + 1]];
    const rise = start && end && end[0] > start[0] ? (end[1] - start[1]) / (end[0] - start[0]) : 0;
    // Godot refuses a tangent that reads as an integer.
    return rise.toFixed(7);
  };
  const data = points.map(
    (point, index) =>
      `${construct('Vector2', point)}, ${slope(index - 1)}, ${slope(index)}, ${TANGENT_LINEAR}, ${TANGENT_LINEAR}`,
  );
  return text.resource('Curve', [['_data', list(data)]]);
}

/** A graph's node and its place. Those that Godot makes itself have only the place. */
function placed(path: string, node: string | undefined, column: number, row: number): Property[] {
  return [
    [`${path}/node`, node],
    [`${path}/position`, construct('Vector2', [Math.round(column * SPACING), Math.round(row * SPACING)])],
  ];
}
