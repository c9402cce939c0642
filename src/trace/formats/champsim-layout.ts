// The records of ChampSim's inc/trace_instruction.h. A register or an address of 0 is an empty slot, and slots
// after it may be filled.

/** The offsets that all layouts share. */
export const enum Field {
  Address = 0,
  IsBranch = 8,
  WasTaken = 9,
  Destinations = 10,
}

export const enum Register {
  None = 0,
  StackPointer = 6,
  Flags = 25,
  InstructionPointer = 26,
}

/** The other offsets. The source registers follow the destinations, and the loads follow the stores. */
export interface Layout {
  readonly sources: number;
  readonly stores: number;
  readonly loads: number;
  readonly bytes: number;
}

export const STANDARD: Layout = { sources: 12, stores: 16, loads: 32, bytes: 64 };
export const CLOUDSUITE: Layout = { sources: 14, stores: 24, loads: 56, bytes: 96 };

/** Of registers, and of addresses to load. */
export const SOURCE_SLOTS = 4;
export const ADDRESS_BYTES = 8;

export function isInstruction(view: DataView, at: number): boolean {
  const hasAddress =
    (view.getInt32(at + Field.Address, true) | view.getInt32(at + Field.Address + 4, true)) !== 0;
  return hasAddress && (view.getUint8(at + Field.IsBranch) | view.getUint8(at + Field.WasTaken)) <= 1;
}
