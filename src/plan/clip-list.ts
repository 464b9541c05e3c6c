import type { InputMap } from '../game/inputs.js';
import { toInputMap } from '../game/inputs.js';
import { WALKING } from '../game/values.js';
import type { PlayerNode, Program } from '../link/program.js';
import { inputsUsedBy } from '../link/program.js';
import { clipMatcher } from './clip-names.js';
import type { ClipOptions, Scenario } from './options.js';

/** One clip that an entity gets. It has a scenario, or a subject; a controller's also has a state. */
export interface ClipRequest {
  readonly name: string;
  readonly scenario?: Omit<Scenario, 'inputs'> & { readonly inputs: InputMap };
  /** Whether it is the built-in walk, whose speed is the planner's to choose. */
  readonly isWalk?: boolean;
  readonly subject?: PlayerNode;
  readonly state?: number;
}

/** Scenarios first, then each short name in the order of the entity's file. */
export function listClips(
  program: Program,
  { scenarios, clips }: Pick<ClipOptions, 'scenarios' | 'clips'>,
): ClipRequest[] {
  const given = scenarios.map(scenarioRequest);
  const requests = new Map(
    [...builtInScenarios(program), ...given].map((request) => [request.name, request]),
  );
  for (const subject of program.subjects) {
    const own: ClipRequest[] = subject.animation
      ? [{ name: `animation/${subject.name}`, subject }]
      : subject.states.map(({ index }) => stateRequest(subject, index));
    for (const request of own) if (!requests.has(request.name)) requests.set(request.name, request);
  }
  const matches = clipMatcher(clips);
  return [...requests.values()].filter(({ name }) => matches(name));
}

export function builtInScenarios(program: Program): ClipRequest[] {
  return [
    { name: 'scenario/idle', scenario: { name: 'idle', inputs: new Map() } },
    {
      name: 'scenario/walk',
      scenario: { name: 'walk', inputs: new Map(inputsUsedBy(program, WALKING)) },
      isWalk: true,
    },
  ];
}

function scenarioRequest(scenario: Scenario): ClipRequest {
  return {
    name: `scenario/${scenario.name}`,
    scenario: { ...scenario, inputs: toInputMap(scenario.inputs) },
  };
}

export function stateRequest(subject: PlayerNode, state: number): ClipRequest {
  return { name: `controller/${subject.name}/${subject.states[state].definition.name}`, subject, state };
}
