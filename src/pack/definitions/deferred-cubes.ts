import type { Bone, Cube } from '../model.js';

// Cubes are most of a model's text, and only the formats with meshes ask for them. So a geometry is first read
// without them. Only cubes that are plainly sound are passed over, so that every fault is still reported.

/** The text is known to be JSON, so a comma is no more than a space. */
const GAP = String.raw`[\s,]*`;
const NUMBER = String.raw`-?\d{1,9}(?:\.\d+)?(?![\d.eE])${GAP}`;
const numbers = (count: number): string => String.raw`\[\s*(?:${NUMBER}){${count}}\]${GAP}`;
const member = (keys: string, value: string): string => String.raw`"(?:${keys})"\s*:\s*${value}`;
const object = (...members: string[]): string => String.raw`\{\s*(?:${members.join('|')}){0,8}\}${GAP}`;

const FACE = object(member('uv|uv_size', numbers(2)));
const CUBE = object(
  member('origin|size|pivot|rotation', numbers(3)),
  member('uv', numbers(2)),
  member('uv', object(member('north|east|south|west|up|down', FACE))),
  member('inflate', NUMBER),
  member('mirror', `(?:true|false)${GAP}`),
);
/** The bound keeps the matcher's stack small. A longer list is read at once. */
const SOUND_CUBES = new RegExp(member('cubes', String.raw`\[\s*(?:${CUBE}){1,500}\]`), 'g');

export const withoutSoundCubes = (text: string): string => text.replace(SOUND_CUBES, '"cubes":null');

class DeferredCubes {
  /** An own property, so that a copy of the bone has its cubes too. All bones share it, and so keep one shape. */
  private static readonly PROPERTY = {
    enumerable: true,
    get(this: DeferredCubes) {
      return this.#read();
    },
  };
  declare readonly cubes: readonly Cube[];
  readonly #read: () => readonly Cube[];

  constructor(read: () => readonly Cube[]) {
    this.#read = read;
    Object.defineProperty(this, 'cubes', DeferredCubes.PROPERTY);
  }
}

export function withDeferredCubes(bone: Omit<Bone, 'cubes'>, read: () => readonly Cube[]): Bone {
  return Object.assign(new DeferredCubes(read), bone);
}
