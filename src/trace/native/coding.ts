// How records are coded inside a block. docs/native-format.md gives the layout byte by byte.
import { Head, Op } from '../batch.js';

/** A byte below these is a record: a code in its upper six bits, and the width of its delta in the lower two. */
export const enum Prefix {
  Thread = 0xfc,
  High = 0xfd,
  Dependencies = 0xfe,
  Detail = 0xff,
}

/** Codes 0 to 14 are fetches of 1 to 15 bytes. The rest count through sizes, then stores, then bases. */
export const FETCH_CODES = 15;
/** Data sizes are the powers of two from 1 to 32. */
export const DATA_SIZES = 6;
const DATA_BASES = 4;

/** An address is a delta from one of its thread's bases: base 0 for fetches, 1 to 4 for data. */
export const BASES_PER_BANK = 1 + DATA_BASES;
const BANKS = 64;
export const ALL_BASES = BANKS * BASES_PER_BANK;

export function firstBaseOf(thread: number): number {
  return (thread & (BANKS - 1)) * BASES_PER_BANK;
}

export function dataCode(base: number, isStore: boolean, sizeLog: number): number {
  return FETCH_CODES + ((base - 1) * 2 + (isStore ? 1 : 0)) * DATA_SIZES + sizeLog;
}

/** The head and the base that each code stands for. */
export const CODE_HEADS = new Int32Array(64);
export const CODE_BASES = new Uint8Array(64);

for (let code = 0; code < FETCH_CODES; code++) CODE_HEADS[code] = Op.Fetch | ((code + 1) << Head.SizeShift);
for (let base = 1; base <= DATA_BASES; base++) {
  for (let sizeLog = 0; sizeLog < DATA_SIZES; sizeLog++) {
    for (const op of [Op.Load, Op.Store]) {
      const code = dataCode(base, op === Op.Store, sizeLog);
      CODE_HEADS[code] = op | (1 << (sizeLog + Head.SizeShift));
      CODE_BASES[code] = base;
    }
  }
}

/** More than one record can take with all its prefixes, and than a decoder reads beyond it. */
export const MAX_RECORD_BYTES = 48;
