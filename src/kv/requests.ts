/** What a request asks for. The last four are writes that depend on whether the key is stored. */
export const enum KvOp {
  Get = 0,
  Set = 1,
  Delete = 2,
  /** Stores the value only if the key is absent. */
  Add = 3,
  /** Stores the value only if the key is present: replace and cas. */
  Replace = 4,
  /** Lengthens a stored value by the request's value size: append and prepend. */
  Append = 5,
  /** Changes a stored number in place: incr and decr. */
  Increment = 6,
}

/** By the number of the operation. */
export const OP_NAMES = ['get', 'set', 'delete', 'add', 'replace', 'append', 'incr'] as const;

/** How many requests there are of each kind. Whatever is neither a get nor a delete is a write. */
export interface Operations {
  readonly gets: number;
  readonly writes: number;
  readonly deletes: number;
}

/** From a count for each KvOp. */
export function operationsOf(counts: Float64Array): Operations {
  const [gets, deletes] = [counts[KvOp.Get], counts[KvOp.Delete]];
  return { gets, writes: counts.reduce((sum, count) => sum + count) - gets - deletes, deletes };
}

export const MICROSECONDS = 1e6;

/** The most that a size, a TTL or a client number can be. */
export const MAX_FIELD = 2 ** 31 - 1;

/** Small enough for a batch to stay in the host's second-level cache. */
const BATCH_REQUESTS = 4096;

/** A run of key-value requests, one typed array a field. A field that a format lacks is 0. */
export class RequestBatch {
  length = 0;
  /** In whole microseconds. */
  readonly times: Float64Array;
  readonly ops: Uint8Array;
  /** The signed halves of the key's identity, which may be any 64 bits. */
  readonly keyLow: Int32Array;
  readonly keyHigh: Int32Array;
  readonly keySizes: Int32Array;
  /** A get carries the size that the key's value has. */
  readonly valueSizes: Int32Array;
  /** In seconds; 0 never expires. */
  readonly ttls: Int32Array;
  readonly clients: Int32Array;

  constructor(readonly capacity = BATCH_REQUESTS) {
    this.times = new Float64Array(capacity);
    this.ops = new Uint8Array(capacity);
    this.keyLow = new Int32Array(capacity);
    this.keyHigh = new Int32Array(capacity);
    this.keySizes = new Int32Array(capacity);
    this.valueSizes = new Int32Array(capacity);
    this.ttls = new Int32Array(capacity);
    this.clients = new Int32Array(capacity);
  }

  /** The filled part of every field. */
  columns(): (Float64Array | Int32Array | Uint8Array)[] {
    const { times, ops, keyLow, keyHigh, keySizes, valueSizes, ttls, clients, length } = this;
    const columns = [times, ops, keyLow, keyHigh, keySizes, valueSizes, ttls, clients];
    return columns.map((column) => column.subarray(0, length));
  }

  /** A copy of the requests from `start` up to `end`. */
  slice(start = 0, end = this.length): RequestBatch {
    const copy = new RequestBatch(end - start);
    copy.length = end - start;
    const columns = this.columns();
    for (const [index, column] of copy.columns().entries()) column.set(columns[index].subarray(start, end));
    return copy;
  }
}

/** Anything that yields key-value requests: a file or a generator. */
export interface RequestSource {
  /** What to call it in a message. */
  readonly name: string;
  /** Whether it can be read more than once. */
  readonly repeatable: boolean;
  /** Set where the requests have no sizes at all. */
  readonly lacksSizes?: boolean;
  /** Set where the format has nothing but gets, and no TTLs. */
  readonly onlyGets?: boolean;
  /** Set for the log of a production cache, whose writes refill only what that cache happened to miss. */
  readonly isProductionLog?: boolean;
  /** How many sets come first to fill the store. They count towards no warm-up and no limit. */
  readonly prefill?: number;
  /** What the user should know about the reading; complete after a pass. */
  readonly warnings?: readonly string[];
  /**
   * One pass from the start; leaving the loop early releases what it holds. A batch is never empty, is valid
   * until the next is asked for, and must not be changed. Bad input throws an InputError.
   */
  batches(): AsyncIterable<RequestBatch> | Iterable<RequestBatch>;
}
