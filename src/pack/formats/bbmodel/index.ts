import { UniqueNames } from '../../../util/unique-names.js';
import type { Description } from '../../definitions/entity.js';
import { describeLooseModel, distinctShortNames } from '../../definitions/loose-model.js';
import type { Reader } from '../../definitions/reader.js';
import type { Playable, PlayEntry } from '../../model.js';
import type { InputFormat, ProjectFile } from '../input-format.js';
import { AnimationReader } from './animations.js';
import { ControllerReader } from './controllers.js';
import { Skeleton } from './geometry.js';
import { decompress } from './lz.js';
import { Placeholders } from './placeholders.js';
import { entriesOf, openProject, textOf, type Project } from './project.js';
import { Textures } from './textures.js';

/** Blockbench's project files, of versions 3.0 to 5.0. */
export const BBMODEL: InputFormat = { extension: '.bbmodel', unpack: decompress, read };

function read(reader: Reader, file: ProjectFile): Description {
  const project = openProject(reader, file);
  const textures = new Textures(project);
  const skeleton = new Skeleton(project, textures);
  const placeholders = new Placeholders(project);
  const playables = readPlayables(project, skeleton, placeholders);
  const loose = describeLooseModel(file.place, skeleton.geometry, undefined, playables);
  const controllers = outermostControllers(playables);
  const { material, renderController } = textures;
  return {
    ...loose,
    animate: controllers.length > 0 ? controllers : loose.animate,
    textures: textures.paths,
    ownTextures: textures.images,
    materials: new Map(material ? [['default', material]] : []),
    renderControllers: renderController ? [{ definition: renderController, condition: 1 }] : [],
    placeholders: placeholders.values,
  };
}

function readPlayables(project: Project, skeleton: Skeleton, placeholders: Placeholders): Playable[] {
  const animations = entriesOf(project.reader, project, 'animations');
  const entries = [...animations, ...entriesOf(project.reader, project, 'animation_controllers')];
  const unique = new UniqueNames();
  const ids = entries.map(({ json }) => unique.claim(textOf(json.name) ?? 'unnamed'));
  const names = distinctShortNames(ids);
  const lookup = new Map<unknown, string>(names.map((name) => [name.toLowerCase(), name]));
  entries.forEach(({ json }, index) => textOf(json.uuid) && lookup.set(json.uuid, names[index]));

  const animationReader = new AnimationReader(project, skeleton, placeholders);
  const controllerReader = new ControllerReader(project, placeholders, lookup);
  return entries.flatMap((entry, index) => {
    const definition = (index < animations.length ? animationReader : controllerReader).read(
      ids[index],
      entry,
    );
    return definition ? { name: names[index], definition } : [];
  });
}

/** A project does not say which controllers its entity plays, so it plays all that no other controller does. */
function outermostControllers(playables: readonly Playable[]): PlayEntry[] {
  const states = playables.flatMap(({ definition }) =>
    definition.kind === 'controller' ? definition.states : [],
  );
  const nested = new Set(states.flatMap(({ entries }) => entries.map(({ name }) => name)));
  return playables.flatMap(({ name, definition: { kind, place } }) =>
    kind === 'controller' && !nested.has(name) ? { name, weight: 1, place } : [],
  );
}
