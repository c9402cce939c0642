/** What a record does. The first four are the demand accesses. */
export const enum Op {
  Load = 0,
  Store = 1,
  Fetch = 2,
  Atomic = 3,
  Prefetch = 4,
  /** Write the lines to memory if dirty, and drop every copy. Size 0 means all lines, as for the next two. */
  Flush = 5,
  /** Write the lines to memory if dirty, and keep them. */
  Clean = 6,
  /** Drop every copy without writing it. */
  Discard = 7,
  /** Instructions that touch no memory. Their number, below 2^53, is in the address columns. */
  Compute = 8,
  /** Wait for the program's other threads. The barrier's number is in `low`. */
  Barrier = 9,
  /**
   * The thread's operation under way ends, and number `low` of its source's `operations` begins; -1 is none. It
   * takes no time, and no file holds it.
   */
  Mark = 10,
}

export const enum Hint {
  None = 0,
  EvictMe = 1,
  Bypass = 2,
  Trespass = 3,
  /** The position is in the `priorities` column. */
  Priority = 4,
}

/** The bit fields of an entry of `Batch.heads`. */
export const enum Head {
  OpMask = 0xf,
  HintShift = 4,
  HintMask = 0x70,
  /** The PC columns are filled. Otherwise the PC is the address of the thread's latest fetch, if any. */
  HasPc = 0x80,
  /** The `dependencies` column is filled. */
  Dependent = 0x100,
  /** The size in bytes takes the upper 16 bits. */
  SizeShift = 16,
}

export const MAX_ACCESS_SIZE = 0xffff;

/** How many loads back a dependency can reach. */
export const MAX_DEPENDENCY_DISTANCE = 1023;

/** The order of the columns in `Batch.words`. */
export const enum Column {
  Heads,
  Threads,
  Low,
  High,
  PcLow,
  PcHigh,
  Dependencies,
  Priorities,
  Count,
}

/**
 * A run of trace records, one typed array a field. Everything that yields accesses yields these.
 * A 64-bit value is split into two signed 32-bit halves, so that no hot loop meets a double or a BigInt.
 * The last four columns hold leftovers unless the record's head says that they are filled.
 */
export class Batch {
  length = 0;
  readonly capacity: number;
  /** All the columns, for the hottest loops: V8 checks each array that a loop uses again in every iteration. */
  readonly words: Int32Array;
  readonly heads: Int32Array;
  /** The trace's own thread numbers, from 0 to 2^31 - 1. */
  readonly threads: Int32Array;
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly pcLow: Int32Array;
  readonly pcHigh: Int32Array;
  /**
   * Up to two earlier loads (or atomics) of the thread that the record waits for, 16 bits each, as distances
   * in loads: 1 is the previous load and 0 is none. The lower half is filled first.
   */
  readonly dependencies: Int32Array;
  readonly priorities: Int32Array;

  static bytesFor(capacity: number): number {
    return capacity * Column.Count * Int32Array.BYTES_PER_ELEMENT;
  }

  constructor(
    capacity: number,
    buffer: ArrayBufferLike = new ArrayBuffer(Batch.bytesFor(capacity)),
    byteOffset = 0,
  ) {
    this.capacity = capacity;
    this.words = new Int32Array(buffer, byteOffset, Column.Count * capacity);
    const column = (index: Column): Int32Array =>
      this.words.subarray(index * capacity, (index + 1) * capacity);
    this.heads = column(Column.Heads);
    this.threads = column(Column.Threads);
    this.low = column(Column.Low);
    this.high = column(Column.High);
    this.pcLow = column(Column.PcLow);
    this.pcHigh = column(Column.PcHigh);
    this.dependencies = column(Column.Dependencies);
    this.priorities = column(Column.Priorities);
  }
}
