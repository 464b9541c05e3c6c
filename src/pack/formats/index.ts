import { BBMODEL } from './bbmodel/index.js';
import type { InputFormat } from './input-format.js';

/** The formats that are read beside the game's own files. A new one is a module, and an entry here. */
const INPUT_FORMATS: readonly InputFormat[] = [BBMODEL];

export function inputFormatOf(name: string): InputFormat | undefined {
  return INPUT_FORMATS.find(({ extension }) => name.slice(-extension.length).toLowerCase() === extension);
}

export const isProjectName = (name: string): boolean => inputFormatOf(name) !== undefined;
