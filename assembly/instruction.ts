import { INSTRUCTION_WORDS } from './generated';
import { image } from './memory';

@unmanaged
export class Instruction {
  op: i32 = 0;
  target: i32 = 0;
  a: i32 = 0;
  b: i32 = 0;
  c: i32 = 0;

  static at(index: i32): Instruction {
    return changetype<Instruction>(image.code + index * INSTRUCTION_WORDS * 4);
  }

  get next(): Instruction {
    return changetype<Instruction>(changetype<usize>(this) + INSTRUCTION_WORDS * 4);
  }
}
