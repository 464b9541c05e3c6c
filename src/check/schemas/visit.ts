import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Expression, Place, Script, Version } from '../../pack/model.js';
import { locate, locateKey } from '../../pack/place.js';
import { Names } from '../names.js';

/** What a name is the name of. The last three are ids, and the others short names. */
export type NameKind =
  | 'geometry'
  | 'texture'
  | 'material'
  | 'array'
  | 'sound'
  | 'particle'
  | 'locator'
  | 'animation'
  | 'state'
  | 'playableId'
  | 'geometryId'
  | 'renderControllerId';

export interface Mention {
  readonly kind: NameKind;
  /** As written. */
  readonly name: string;
  readonly place: Place;
}

/** Whose variables a script reads and writes. */
export type Owner = 'entity' | 'holder' | 'particle';

/** What one walk over raw JSON finds. */
export class Visit {
  readonly diagnostics: Diagnostic[] = [];
  /** A lone expression is a script of one line. */
  readonly scripts: { readonly lines: Script; readonly owner: Owner }[] = [];
  readonly declared = new Map<NameKind, Names>();
  readonly mentioned: Mention[] = [];
  /** The variables that states give values to, as written. */
  readonly stateVariables: string[] = [];

  constructor(
    /** 0 where the file gives none. */
    readonly formatVersion: Version,
    /** False in the mods' dialect, where the game's wishes do not count. */
    readonly isForGame: boolean,
  ) {}

  warn(code: string, message: string, place: Place): void {
    this.diagnostics.push(warning(code, message, locate(place)));
  }

  /** Points at the member's key, where `warn` points at its value. */
  warnOfKey(code: string, message: string, place: Place): void {
    this.diagnostics.push(warning(code, message, locateKey(place)));
  }

  declare(kind: NameKind, name: string): void {
    this.declared.set(kind, (this.declared.get(kind) ?? new Names()).add(name));
  }

  addScript(lines: readonly Expression[], owner: Owner = 'entity'): void {
    if (lines.length > 0) this.scripts.push({ lines, owner });
  }
}
