import { formatNumber } from '../../support/units.js';
import { type Batch, Head } from '../batch.js';

/** What a format may be unable to hold, and what is done about it. */
export const enum Loss {
  Pc,
  Dependency,
  Hint,
  Size,
  Atomic,
  Prefetch,
  Flush,
  SplitFlush,
  Compute,
  Barrier,
  NullAddress,
  AddedFetch,
}

const DESCRIPTIONS: Readonly<Record<Loss, string>> = {
  [Loss.Pc]: 'PCs left out',
  [Loss.Dependency]: 'dependencies left out',
  [Loss.Hint]: 'hints left out',
  [Loss.Size]: 'sizes above 1 left out',
  [Loss.Atomic]: 'atomics written as plain accesses',
  [Loss.Prefetch]: 'prefetches left out',
  [Loss.Flush]: 'flushes left out',
  [Loss.SplitFlush]: 'flushes written as a copy-back and an invalidation',
  [Loss.Compute]: 'records of computation left out',
  [Loss.Barrier]: 'barriers left out',
  [Loss.NullAddress]: 'records at address 0 left out',
  [Loss.AddedFetch]: 'instruction fetches added',
};

/** Counts what a writer for a format of one thread could not keep. */
export class Losses {
  private readonly counts = new Float64Array(Object.keys(DESCRIPTIONS).length);
  private firstThread: number | undefined;
  private mergesThreads = false;

  add(loss: Loss, count = 1): void {
    this.counts[loss] += count;
  }

  /** Notes what no such format holds: the records' threads and their hints. */
  addCommon({ heads, threads, length }: Batch): void {
    for (let index = 0; index < length; index++) {
      this.firstThread ??= threads[index];
      if (threads[index] !== this.firstThread) this.mergesThreads = true;
      if (heads[index] & Head.HintMask) this.counts[Loss.Hint]++;
    }
  }

  describe(): string[] {
    const counted = [...this.counts].flatMap((count, loss: Loss) =>
      count > 0 ? [`${DESCRIPTIONS[loss]} (${formatNumber(count)})`] : [],
    );
    return this.mergesThreads ? ['all threads written as one', ...counted] : counted;
  }
}
