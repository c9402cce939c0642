import type { Batch } from './batch.js';

/** One pass over some records. */
export interface BatchStream {
  /**
   * The next batch, never an empty one, or undefined at the end. It is valid until the next call and must not
   * be changed. Bad input rejects with an InputError.
   */
  next(): Promise<Batch | undefined>;
  /** Releases what the pass holds. It may be called before the end, and more than once. */
  close(): Promise<void>;
}

/** An instruction of a computed program, with the name under which its misses are reported. Several may share one. */
export interface Site {
  /** From 1 to 2^31 - 1. */
  readonly pc: number;
  readonly name: string;
}

/** What a run measured, for a source's own figures. All but `operations` are of the whole machine. */
export interface RunFacts {
  /** Whether this source was measured once from its start to its end. */
  readonly isWhole: boolean;
  readonly isAlone: boolean;
  /** How many of each of this source's operations were measured. */
  readonly operations: Readonly<Record<string, number>>;
  /** 0 in functional mode. */
  readonly cycles: number;
  readonly network: { readonly messages: number; readonly flits: number };
  readonly coherence: Readonly<
    Record<'reads' | 'readsForWriting' | 'upgrades' | 'transfers' | 'invalidations', number>
  >;
  readonly memory: { readonly reads: number; readonly writes: number };
  /** Of one instance of the last cache that holds data. */
  readonly cacheBytes: number;
}

/** What a computed source can tell about itself. */
export interface Annotations {
  readonly sites?: readonly Site[];
  /** The names of what its `Op.Mark` records begin. */
  readonly operations?: readonly string[];
  /** Whether the records of `byThread` depend on the order in which they are asked for. */
  readonly followsTime?: boolean;
  /** Asked after a run. */
  figures?(run: RunFacts): Readonly<Record<string, number>>;
  warnings?(): string[];
}

/** Anything that yields accesses: a file, a generator, a script. */
export interface AccessSource extends Annotations {
  /** What to call it in a message. */
  readonly name: string;
  /** Whether it can be read more than once. */
  readonly repeatable: boolean;
  /**
   * The thread numbers, ascending. Finding them can take a pass over the records, so a source may stop looking
   * once it has seen `room` of them. Its streams then reject with a TooManyThreads if another turns up.
   */
  threads(room: number): Promise<readonly number[]>;
  /** All records in the source's own order. */
  inOrder(): BatchStream;
  /** A stream for each of the threads that `threads` found, in that order. Each can be read at its own pace. */
  byThread(): BatchStream[];
  /** Closes every stream that is still open, and releases the source. */
  close(): Promise<void>;
}

/** A thread turned up for which the caller of `AccessSource.threads` had no room. */
export class TooManyThreads extends Error {
  override name = 'TooManyThreads';

  constructor(
    readonly source: AccessSource,
    /** How many threads the source has in all. */
    readonly threads: number,
  ) {
    super(`${source.name} has ${threads} threads`);
  }
}
