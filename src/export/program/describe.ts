import { skeletonOf } from '../../bake/bake-entity.js';
import { inputName } from '../../game/inputs.js';
import { GivenValues } from '../../link/given-values.js';
import type { LinkedEntity } from '../../link/link.js';
import type { PlayerNode } from '../../link/program.js';
import type { Output } from '../../link/render.js';
import type { Controller, Input } from '../../live/api.js';
import type { Description, DrawDescription, Resources } from '../../live/description.js';
import { bareName } from '../../molang/names.js';
import { FIRST_STRING } from '../../molang/symbols.js';
import { locate } from '../../pack/place.js';
import { matchesBone } from '../../util/bone-pattern.js';
import { wordsOf } from '../../vm/records.js';
import { shortNameIn, type Drawables, type PossibleDraw } from './drawables.js';
import type { EntityLayout } from './entity-layout.js';

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);

/** As the VM gives a result: what is not finite is 0, and so is -0. */
function bitsOf(value: number): number {
  asFloat[0] = Number.isFinite(value) ? value + 0 : 0;
  return asBits[0];
}

/** What `bonebake/live` needs to know of a program. It names no file, so that it is the same wherever it is baked. */
export function describe(
  linked: LinkedEntity,
  inputs: readonly Input[],
  drawables: Drawables,
  layout: EntityLayout,
): Description {
  const { entity, workspace, actors } = linked;
  const { symbols } = linked.compiler;
  const constants = new Map<number, number>();
  const outputOf = (output: Output): number => {
    if ('column' in output) return layout.outputsAt + layout.indexOf(output);
    const bits = bitsOf(output.constant);
    if (!constants.has(bits)) constants.set(bits, constants.size);
    return ~constants.get(bits)!;
  };
  const draws = drawables.draws.map((draw, index) =>
    describeDraw(draw, layout.drawnAt + index * wordsOf('Drawn'), outputOf),
  );
  const named = (namespace: string, table: ReadonlyMap<string, string>): Resources =>
    symbols.strings.flatMap((text, index) => {
      const resource = table.get(shortNameIn(namespace, text) ?? '');
      return resource === undefined ? [] : [[FIRST_STRING + index, resource] as const];
    });

  return {
    id: entity.id,
    kind: entity.kind,
    inputs,
    controllers: describeControllers(linked.players.filter(({ animation }) => !animation)),
    skeletons: drawables.all.map(({ geometry }) => ({ id: geometry.id, bones: skeletonOf(geometry) })),
    events: workspace.events,
    strings: symbols.strings,
    firstString: FIRST_STRING,
    variables: layout.variables
      .map((slot) => symbols.nameOf(slot) ?? '')
      .map((name) => (GivenValues.isInternal(name) ? '' : name)),
    firstVariable: layout.variablesAt,
    settable: settableNames(linked, inputs, layout),
    actors: actors.map(({ entity: { textures, materials } }) => ({
      textures: named('texture', textures),
      materials: named('material', materials),
    })),
    draws,
    constants: [...constants.keys()],
    loops: [...workspace.sources.loopPlaces].map(([entry, place]) => [
      entry,
      locate(place).path ?? 'a script',
    ]),
    stepLimit: Math.min(workspace.sources.limits.frameSteps, 2 ** 31 - 1),
  };
}

/** As with `--set`, a bare query name stands for all its forms with arguments. */
function settableNames(
  { given, compiler }: LinkedEntity,
  inputs: readonly Input[],
  layout: EntityLayout,
): Description['settable'] {
  const variableOf = new Map(layout.variables.map((slot, variable) => [slot, variable]));
  const settable = new Map<string, number[]>();
  for (const { name } of inputs) {
    // An input that only unplayed animations read has no slot.
    const variable = variableOf.get(given?.slots.get(name) ?? compiler.symbols.slots.get(name) ?? -1);
    const bare = bareName(name);
    const isMeantByBare = name.endsWith(')') && [bare, name].includes(inputName(bare) ?? '');
    for (const spelling of isMeantByBare ? [name, bare] : [name]) {
      if (!settable.has(spelling)) settable.set(spelling, []);
      if (variable !== undefined) settable.get(spelling)!.push(variable);
    }
  }
  return [...settable];
}

function describeControllers(players: readonly PlayerNode[]): Controller[] {
  const indices = new Map(players.map((player, index) => [player, index]));
  return players.map(({ name, definition, states, parent }) => ({
    name,
    id: definition.id,
    initialState: definition.kind === 'controller' ? definition.initialState : 0,
    states: states.map((state) => ({
      name: state.definition.name,
      plays: state.players.map((player) => player.name),
      transitions: state.definition.transitions.map(({ target, condition }) => ({
        target,
        condition: typeof condition === 'number' ? String(condition) : condition.text,
      })),
    })),
    parent: parent && { controller: indices.get(parent.controller)!, state: parent.index },
  }));
}

function describeDraw(
  { actor, outputs, choices }: PossibleDraw,
  drawn: number,
  outputOf: (output: Output) => number,
): DrawDescription {
  const parts = [...new Set(choices.map(({ drawable }) => drawable))].map(
    ({ index, choices: posed, holder }) => {
      // On a holder, the holder's bones come first, and rules go by the names that the attachable's had.
      const firstBone = holder?.slots.length ?? 0;
      const bones = posed[actor].geometry.bones.flatMap(({ name }, bone) => {
        const rule = outputs.partVisibility.findLast(({ pattern }) => matchesBone(pattern, name))?.value;
        const alwaysShows = !rule || ('constant' in rule && rule.constant !== 0);
        return alwaysShows ? [] : [[firstBone + bone, outputOf(rule)] as const];
      });
      return { skeleton: index, bones };
    },
  );
  return {
    controller: outputs.controller,
    actor,
    drawn,
    textures: outputs.textures.map(outputOf),
    materials: outputs.materials.map(({ pattern, value }) => ({ bones: pattern, material: outputOf(value) })),
    vectors: Object.fromEntries(
      outputs.vectors.map(([name, components]) => [name, components.map(outputOf)]),
    ),
    parts,
  };
}
