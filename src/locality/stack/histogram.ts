import { withRoom } from '../lines/arrays.js';

/** The distance of an access that misses at every size, such as the first to a line. */
export const COLD = -1;

/** Accesses by stack distance, counted from 0: a cache of n lines hits those at a distance below n. */
export class DistanceHistogram {
  /** By distance. It may end in zeros, and is replaced as it grows. */
  counts = new Float64Array(1024);
  cold = 0;

  add(distance: number, weight = 1): void {
    if (distance === COLD) this.cold += weight;
    else {
      if (distance >= this.counts.length) this.counts = withRoom(this.counts, distance + 1);
      this.counts[distance] += weight;
    }
  }

  addAll(distances: Int32Array, length: number): void {
    for (let i = 0; i < length; i++) this.add(distances[i]);
  }

  /** The misses of a cache of 0 lines, 1 line and so on, up to the first that has only the cold ones. */
  missesBySize(): Float64Array {
    const { counts } = this;
    const longest = counts.findLastIndex((count) => count !== 0);
    const misses = new Float64Array(longest + 2);
    misses[longest + 1] = this.cold;
    for (let size = longest; size >= 0; size--) misses[size] = misses[size + 1] + counts[size];
    return misses;
  }
}
