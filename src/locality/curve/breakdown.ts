import { withRoom } from '../lines/arrays.js';
import { COLD } from '../stack/histogram.js';
import type { ReuseHistogram } from './result.js';

/** The first accesses, and a count for each power of two up to 2^31. */
const COLUMNS = 33;

/** Reuse histograms in powers of two, for each of some numbered threads or PCs. */
export class Breakdown {
  private counts = new Float64Array(COLUMNS);

  add(owner: number, distance: number, weight: number): void {
    if ((owner + 1) * COLUMNS > this.counts.length)
      this.counts = withRoom(this.counts, (owner + 1) * COLUMNS);
    this.counts[owner * COLUMNS + (distance === COLD ? 0 : 33 - Math.clz32(distance))] += weight;
  }

  histogramOf(owner: number): ReuseHistogram {
    const [compulsory = 0, ...reuses] = this.counts
      .subarray(owner * COLUMNS, (owner + 1) * COLUMNS)
      .map(Math.round);
    reuses.length = reuses.findLastIndex((count) => count > 0) + 1;
    return { accesses: reuses.reduce((sum, count) => sum + count, compulsory), compulsory, reuses };
  }
}
