import type { ClipRequest } from './clip-list.js';
import type { ClipPlan } from './clip-plan.js';
import { sumsUpAnimations } from './essential-clips.js';
import { initialStateOf } from './inputs/paths.js';

/** Blender cuts a name at 63 bytes, after its importer has added the armature's. */
const MOST_BYTES = 36;
/** Words that every controller's or animation's name could hold. */
const FILLER = /(^|[._])(controller|animation|anim|root)(?=$|[._])/gi;
/** A state that is called so says nothing without its controller. */
const VAGUE_STATE =
  /^(default|init|initial|start|end|stop|on|off|none|use|hold|base|main|active|state_?\d*|\d+)$/i;

/** How well a clip's name tells what it shows, 0 being best. It settles which of two clips keeps a name. */
export function rankOfName(plan: ClipPlan): number {
  const { request, arrival } = plan.choice;
  const { subject, state } = request;
  if (!subject) return 0;
  if (state === undefined) return 2;
  // A state's name sums up several animations, but for a single one its own name says more.
  return !arrival?.failure && state !== initialStateOf(subject).index && sumsUpAnimations(plan) ? 1 : 3;
}

/** A name for each clip, unique but for case. Earlier clips get the better ones. */
export function shortNamesOf(requests: readonly ClipRequest[]): string[] {
  const taken = new Set<string>();
  const lastNumbers = new Map<string, number>();
  return requests.map((request) => {
    const choices = choicesFor(request).map((choice) => cut(choice.replaceAll('/', '.'), MOST_BYTES));
    let name = choices.find((choice) => !taken.has(choice.toLowerCase()));
    for (const stem = cut(choices[0], MOST_BYTES - 6); !name || taken.has(name.toLowerCase());) {
      lastNumbers.set(stem, (lastNumbers.get(stem) ?? 1) + 1);
      name = `${stem}_${lastNumbers.get(stem)}`;
    }
    taken.add(name.toLowerCase());
    return name;
  });
}

function choicesFor({ name, scenario, subject, state }: ClipRequest): string[] {
  if (!subject) return [scenario?.name || name];
  if (state === undefined) return [subject.name || name, `${subject.name}_animation`];
  const { definition, players } = subject.states[state];
  const own = definition.name;
  const controller = subject.name.replace(FILLER, '').replace(/^[._]/, '');
  const qualified = controller && !own.includes(controller) ? `${controller}_${own}` : `${own}_state`;
  if (controller && own.toLowerCase() === 'default') return [controller, qualified];
  // `gliding` of `look_at_target` doesn't glide, as the name of the animation that it plays gives away.
  const isVariation = players.length === 1 && players[0].name.startsWith(controller);
  return own && !VAGUE_STATE.test(own) && !(controller && isVariation) ? [own, qualified] : [qualified];
}

/** Keeps the end, where names differ most. */
function cut(name: string, bytes: number): string {
  if (Buffer.byteLength(name) <= bytes) return name;
  const letters = [...name].slice(-bytes);
  while (Buffer.byteLength(letters.join('')) > bytes) letters.shift();
  // From the start of a word, if one is left.
  return letters.join('').replace(/^[^._]*[._](?=.)/, '');
}
