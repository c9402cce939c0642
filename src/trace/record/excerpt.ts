import { type Batch, Head, Op } from '../batch.js';
import { copyRecord } from '../records.js';

export interface Length {
  readonly count: number;
  /** Accesses are loads, stores and fetches, as in an experiment's `limit`. */
  readonly unit: 'accesses' | 'instructions';
}

export type Counts = Record<Length['unit'], number>;

/** Keeps the records that come after `skip`, up to `limit`. An instruction is a fetch and the accesses after it. */
export class Excerpt {
  readonly skipped: Counts = { accesses: 0, instructions: 0 };
  readonly kept: Counts = { accesses: 0, instructions: 0 };
  readonly threads = new Set<number>();
  /** A record has come that is past the limit. */
  isFull = false;
  private isSkipping: boolean;

  constructor(
    private readonly skip: Length | undefined,
    private readonly limit: Length | undefined,
  ) {
    this.isSkipping = skip !== undefined;
  }

  /** Removes from the batch what is outside the excerpt. */
  cut(batch: Batch): void {
    const { length, heads, threads } = batch;
    const { skip, limit, skipped, kept } = this;
    let thread = -1;
    batch.length = 0;
    for (let index = 0; index < length && !this.isFull; index++) {
      const isFetch = (heads[index] & Head.OpMask) === Op.Fetch;
      if (this.isSkipping && isReached(skip, skipped, isFetch)) this.isSkipping = false;
      this.isFull = !this.isSkipping && isReached(limit, kept, isFetch);
      if (this.isFull) return;
      const counts = this.isSkipping ? skipped : kept;
      counts.accesses++;
      if (isFetch) counts.instructions++;
      if (this.isSkipping) continue;
      if (threads[index] !== thread) this.threads.add(threads[index]);
      thread = threads[index];
      copyRecord(batch, index, batch);
    }
  }
}

function isReached(length: Length | undefined, counts: Counts, isFetch: boolean): boolean {
  if (length === undefined) return false;
  return length.unit === 'accesses'
    ? counts.accesses >= length.count
    : isFetch && counts.instructions >= length.count;
}
