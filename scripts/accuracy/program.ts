const RECORD_BYTES = 64;
const CODE_START = 0x40_1000;
const INSTRUCTION_BYTES = 4;

/** ChampSim's numbers for the two registers that tell a conditional branch; the others are arbitrary. */
export const enum Register {
  Counter = 3,
  Pointer = 4,
  Value = 5,
  Sum = 7,
  Flags = 25,
  InstructionPointer = 26,
}

export interface Instruction {
  readonly writes?: readonly Register[];
  readonly reads?: readonly Register[];
  readonly load?: number;
  readonly store?: number;
}

/** Adds 1 to the counter, which sets the flags, and branches back. */
const LOOP_END: readonly Instruction[] = [
  { writes: [Register.Counter, Register.Flags], reads: [Register.Counter] },
  { writes: [Register.InstructionPointer], reads: [Register.InstructionPointer, Register.Flags] },
];

/** An endless loop around `body`, cut off after so many instructions, as ChampSim records. */
export function encodeLoop(
  body: (iteration: number) => readonly Instruction[],
  instructions: number,
): Buffer {
  const bytes = Buffer.alloc(instructions * RECORD_BYTES);
  let at = 0;
  for (let iteration = 0; ; iteration++) {
    for (const [index, instruction] of [...body(iteration), ...LOOP_END].entries()) {
      if (at === bytes.length) return bytes;
      const { writes = [], reads = [], load = 0, store = 0 } = instruction;
      bytes.writeUInt32LE(CODE_START + index * INSTRUCTION_BYTES, at);
      if (instruction === LOOP_END[1]) bytes.fill(1, at + 8, at + 10);
      bytes.set(writes, at + 10);
      bytes.set(reads, at + 12);
      bytes.writeUInt32LE(store, at + 16);
      bytes.writeUInt32LE(load, at + 32);
      at += RECORD_BYTES;
    }
  }
}
