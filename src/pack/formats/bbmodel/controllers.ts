import { anyCase, UniqueNames } from '../../../util/unique-names.js';
import { isMolang } from '../../definitions/reader.js';
import type { Controller, PlayEntry, Polyline, State, Transition } from '../../model.js';
import { childPlace } from '../../place.js';
import { readEffect } from './animations.js';
import type { Placeholders } from './placeholders.js';
import { entriesOf, textOf, type Entry, type Project } from './project.js';

export class ControllerReader {
  /** `shortNames` finds an animation or a controller by its uuid, or by its short name in lower case. */
  constructor(
    private readonly project: Project,
    private readonly placeholders: Placeholders,
    private readonly shortNames: ReadonlyMap<unknown, string>,
  ) {}

  /** Gives nothing for a controller without states. */
  read(id: string, controller: Entry): Controller | undefined {
    const { reader } = this.project;
    const { json, place } = controller;
    const entries = entriesOf(reader, controller, 'states');
    if (entries.length === 0) {
      reader.warn('empty-controller', `${id} has no states, so it plays nothing`, place);
      return undefined;
    }
    const unique = new UniqueNames(anyCase);
    const names = entries.map((state) => unique.claim(textOf(state.json.name) ?? 'state'));
    const indices = new Map<unknown, number>(names.map((name, index) => [name, index]));
    entries.forEach((state, index) => textOf(state.json.uuid) && indices.set(state.json.uuid, index));
    const initialState = indices.get(json.initial_state) ?? indices.get('default') ?? 0;
    const states = entries.map((state, index) => this.readState(names[index], state, indices));
    return { kind: 'controller', id, place, states, initialState };
  }

  private readState(name: string, state: Entry, indices: ReadonlyMap<unknown, number>): State {
    const { reader } = this.project;
    const { json, place } = state;
    const listed = (key: string) => entriesOf(reader, state, key);
    return {
      name,
      place,
      entries: listed('animations').flatMap((entry) => this.readEntry(entry) ?? []),
      transitions: listed('transitions').flatMap((entry) => this.readTransition(entry, indices) ?? []),
      variables: [],
      onEntry: this.placeholders.lines(state, 'on_entry').filter(isMolang),
      onExit: this.placeholders.lines(state, 'on_exit').filter(isMolang),
      effects: [
        ...listed('sounds').flatMap((entry) => readEffect('sound', entry)),
        ...listed('particles').flatMap((entry) => readEffect('particle', entry)),
      ],
      fade: this.readFade(state),
      fadeByShortestPath:
        reader.boolean(json.blend_via_shortest_path, place, 'blend_via_shortest_path') ?? false,
    };
  }

  private readEntry({ json, place }: Entry): PlayEntry | undefined {
    const key = textOf(json.key) ?? '';
    const name = this.shortNames.get(json.animation) ?? this.shortNames.get(key.toLowerCase());
    if (name !== undefined)
      return { name, weight: this.placeholders.molang(json.blend_value, place, 'blend_value') ?? 1, place };
    this.project.reader.warn(
      'missing-animation',
      `the project has no animation "${key}"; nothing plays for it`,
      place,
    );
    return undefined;
  }

  private readTransition(
    { json, place }: Entry,
    indices: ReadonlyMap<unknown, number>,
  ): Transition | undefined {
    const target = indices.get(json.target);
    if (target !== undefined)
      return { target, condition: this.placeholders.molang(json.condition, place, 'condition') ?? 0, place };
    this.project.reader.warn('missing-state', 'this transition leads to no state, and is never taken', place);
    return undefined;
  }

  /** The keys of the curve are fractions of the fade. */
  private readFade({ json, place }: Entry): Polyline | undefined {
    const { reader } = this.project;
    const seconds = reader.number(json.blend_transition, place, 'blend_transition') ?? 0;
    if (seconds <= 0) return undefined;
    const curve =
      reader.polyline(json.blend_transition_curve, childPlace(place, 'blend_transition_curve')) ?? [];
    const points = curve
      .filter(([fraction]) => fraction >= 0 && fraction <= 1)
      .map(([fraction, weight]) => [fraction * seconds, weight] as const);
    if (points.length === 0 || points[0][0] > 0) points.unshift([0, 1]);
    if (points[points.length - 1][0] < seconds) points.push([seconds, 0]);
    return points;
  }
}
