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
  readonly subject?: PlayerNode;
  readonly state?: number;
}

/** Scenarios first, then each short name in the order of the entity's file. */
export function listClips(
  program: Program,
  { scenarios, clips }: Pick<ClipOptions, 'scenarios' | 'clips'>,
): ClipRequest[] {
  const walking = Object.fromEntries(inputsUsedBy(program, WALKING));
  const requests = new Map<string, ClipRequest>();
  for (const scenario of [{ name: 'idle', inputs: {} }, { name: 'walk', inputs: walking }, ...scenarios]) {
    const name = `scenario/${scenario.name}`;
    requests.set(name, { name, scenario: { ...scenario, inputs: toInputMap(scenario.inputs) } });
  }
  for (const subject of program.subjects) {
    const own: ClipRequest[] = subject.animation
      ? [{ name: `animation/${subject.name}`, subject }]
      : subject.states.map(({ definition, index }) => ({
          name: `controller/${subject.name}/${definition.name}`,
          subject,
          state: index,
        }));
    for (const request of own) if (!requests.has(request.name)) requests.set(request.name, request);
  }
  const matches = clipMatcher(clips);
  return [...requests.values()].filter(({ name }) => matches(name));
}
