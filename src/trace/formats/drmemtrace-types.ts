// The numbers of DynamoRIO's clients/drcachesim/common/trace_entry.h.
import { Head, Hint, Op } from '../batch.js';

export const LATEST_VERSION = 7;

/** What the decoder does with an entry. */
export const enum Kind {
  Unknown,
  Access,
  Instruction,
  /** Later rounds of a `rep` instruction. */
  NotFetched,
  /** Not fetched if it repeats the instruction before. */
  MaybeFetched,
  Bundle,
  Flush,
  FlushEnd,
  Thread,
  ThreadExit,
  Process,
  Header,
  Footer,
  Marker,
  Skipped,
}

export const enum Marker {
  Timestamp = 2,
  FileType = 9,
}

/** The file is the schedule of one core, which runs many threads in turn. */
export const CORE_SHARDED = 0x1_0000;

const PREFETCHES = [2, 3, 4, 5, 7, 8, 41, 43, 45];
const NON_TEMPORAL_PREFETCHES = [6, 32, 33, 34, 42, 44, 46];
/** No record acts on the instruction cache alone, and these must not touch the data cache. */
const INSTRUCTION_PREFETCHES_AND_FLUSHES = [9, 35, 36, 37, 38, 39, 40, 18, 19];
const HARDWARE_PREFETCH = 27;
const ENCODING = 47;

const TYPES: readonly (readonly [types: readonly number[], kind: Kind, head?: number])[] = [
  [[0], Kind.Access, Op.Load],
  [[1], Kind.Access, Op.Store],
  [PREFETCHES, Kind.Access, Op.Prefetch],
  [NON_TEMPORAL_PREFETCHES, Kind.Access, Op.Prefetch | (Hint.EvictMe << Head.HintShift)],
  [[10, 11, 12, 13, 14, 15, 16, 31, 48, 49], Kind.Instruction],
  [[17], Kind.Bundle],
  [[20], Kind.Flush],
  [[21], Kind.FlushEnd],
  [[22], Kind.Thread],
  [[23], Kind.ThreadExit],
  [[24], Kind.Process],
  [[25], Kind.Header],
  [[26], Kind.Footer],
  [[28], Kind.Marker],
  [[29], Kind.NotFetched],
  [[30], Kind.MaybeFetched],
  [[...INSTRUCTION_PREFETCHES_AND_FLUSHES, HARDWARE_PREFETCH, ENCODING], Kind.Skipped],
];

export const TYPE_COUNT = 50;

/** By an entry's type: its kind, and for an access the head of its record. */
export const KINDS = new Uint8Array(TYPE_COUNT);
export const HEADS = new Int32Array(TYPE_COUNT);
for (const [types, kind, head = 0] of TYPES) {
  for (const type of types) {
    KINDS[type] = kind;
    HEADS[type] = head;
  }
}
