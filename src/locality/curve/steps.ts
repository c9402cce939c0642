import type { DistanceHistogram } from '../stack/histogram.js';

/** Misses by cache size in lines, kept as the sizes at which they fall. */
export class Steps {
  /** Ascending. */
  readonly sizes: Float64Array;
  /** One more than `sizes`: the misses before each, and then from the last on. */
  readonly misses: Float64Array;

  /** `distanceOf` gives the distance that an index of the histogram stands for, if that is not the index. */
  constructor({ counts, cold }: DistanceHistogram, distanceOf = (index: number): number => index) {
    let step = 0;
    for (let index = 0; index < counts.length; index++) if (counts[index] !== 0) step++;
    this.sizes = new Float64Array(step);
    this.misses = new Float64Array(step + 1);
    this.misses[step] = cold;
    for (let index = counts.length - 1; step > 0; index--) {
      if (counts[index] === 0) continue;
      this.sizes[--step] = distanceOf(index) + 1;
      this.misses[step] = this.misses[step + 1] + counts[index];
    }
  }

  missesAt(lines: number): number {
    let low = 0;
    for (let high = this.sizes.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.sizes[middle] <= lines) low = middle + 1;
      else high = middle;
    }
    return this.misses[low];
  }
}
