import { type Batch, Head, Op } from './batch.js';
import { type Footprint, FootprintCounter, type Sharing } from './footprint.js';
import { joinHalves } from './records.js';
import type { AccessSource } from './source.js';
import { ThreadCounter } from './thread-counter.js';

/** How many records there are of each kind. */
interface Mix {
  /** Fetches and computation. If the trace has no fetch at all, each access or flush counts as one too. */
  instructions: number;
  loads: number;
  stores: number;
  atomics: number;
  fetches: number;
  prefetches: number;
  flushes: number;
  barriers: number;
  records: number;
}

export interface TraceSummary extends Mix {
  threads: number;
  footprint: Footprint;
  sharing: Sharing;
  /** By ascending thread number. */
  byThread: ({ thread: number } & Mix)[];
}

/** A tally has the records of each operation, and after them the instructions of the computation records. */
const COMPUTED = Head.OpMask + 1;

/** Counts what a source holds, in one pass. `line` is a power of two from 2. */
export async function summarize(source: AccessSource, line = 64): Promise<TraceSummary> {
  const threads = new ThreadCounter(source.name);
  const footprint = new FootprintCounter(line);
  /** Sparse, by thread number. */
  const tallies: Float64Array[] = [];
  const stream = source.inOrder();
  try {
    for (let batch = await stream.next(); batch; batch = await stream.next()) {
      threads.add(batch);
      footprint.add(batch);
      tally(batch, tallies);
    }
  } finally {
    await stream.close();
  }
  const numbers = [...threads.counts().keys()];
  const total = new Float64Array(COMPUTED + 1).map((_, at) =>
    numbers.reduce((sum, thread) => sum + tallies[thread][at], 0),
  );
  const hasFetches = total[Op.Fetch] > 0;
  return {
    threads: numbers.length,
    ...mixOf(total, hasFetches),
    ...footprint.result(),
    byThread: numbers.map((thread) => ({ thread, ...mixOf(tallies[thread], hasFetches) })),
  };
}

function tally({ heads, threads, low, high, length }: Batch, tallies: Float64Array[]): void {
  for (let index = 0; index < length; ) {
    const thread = threads[index];
    tallies[thread] ??= new Float64Array(COMPUTED + 1);
    for (const counts = tallies[thread]; index < length && threads[index] === thread; index++) {
      const op = heads[index] & Head.OpMask;
      counts[op]++;
      if (op === Op.Compute) counts[COMPUTED] += joinHalves(low[index], high[index]);
    }
  }
}

function mixOf(counts: Float64Array, hasFetches: boolean): Mix {
  const accesses = counts.subarray(0, Op.Compute).reduce((sum, count) => sum + count);
  return {
    instructions: counts[COMPUTED] + (hasFetches ? counts[Op.Fetch] : accesses),
    loads: counts[Op.Load],
    stores: counts[Op.Store],
    atomics: counts[Op.Atomic],
    fetches: counts[Op.Fetch],
    prefetches: counts[Op.Prefetch],
    flushes: counts[Op.Flush] + counts[Op.Clean] + counts[Op.Discard],
    barriers: counts[Op.Barrier],
    records: accesses + counts[Op.Compute] + counts[Op.Barrier],
  };
}
