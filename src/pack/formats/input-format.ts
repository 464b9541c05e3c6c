import type { Limits } from '../../diagnostics/limits.js';
import type { Description } from '../definitions/entity.js';
import type { Reader } from '../definitions/reader.js';
import type { JsonObject } from '../json/parse.js';
import type { Place } from '../model.js';

/** A project is one file that holds a whole entity: its model, its animations and maybe its textures. */
export interface ProjectFile {
  readonly json: JsonObject;
  /** The document. */
  readonly place: Place;
  /** In the input's tree, from which the paths of its textures start. */
  readonly path: string;
}

/** A kind of project. Finding the files, naming their entities and telling when they change is done for it. */
export interface InputFormat {
  /** In lower case, with its dot. */
  readonly extension: string;
  /** The file as JSON, which diagnostics point into. It refuses a file that it cannot unpack. */
  unpack(bytes: Buffer, file: string, limits: Limits): Buffer;
  /** Whatever the JSON holds, it gives an entity, and tells the reader what it left out. */
  read(reader: Reader, project: ProjectFile): Description;
}
