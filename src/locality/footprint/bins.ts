import { grown } from '../../support/collections.js';

// Whole numbers up to 511 have a bin each. Above, each power of two is cut into 256 equal bins, so that a bin
// is never wider than 0.4% of what it holds (Xiang et al., HOTL, section 4.1).

const STEP_BITS = 8;
const STEPS = 2 ** STEP_BITS;

/** For a whole number below 2^31. With fewer `bits`, there are 2^bits bins to a power of two. */
export function binOfSmall(value: number, bits = STEP_BITS): number {
  const shift = 31 - bits - Math.clz32(value | (1 << bits));
  return (shift << bits) + (value >> shift);
}

export function binOf(value: number, bits = STEP_BITS): number {
  return value < 2 ** 31
    ? binOfSmall(value | 0, bits)
    : (22 << bits) + binOfSmall((value / 2 ** 22) | 0, bits);
}

/** The least number in a bin. */
export function startOf(bin: number): number {
  const shift = Math.max(0, (bin >> STEP_BITS) - 1);
  return (bin - shift * STEPS) * 2 ** shift;
}

/** How many numbers fell in each bin, and their sum. */
export class Bins {
  counts = new Float64Array(0);
  sums = new Float64Array(0);

  /** Makes room for numbers up to `largest`. */
  reserve(largest: number): void {
    const needed = binOf(largest) + 1;
    if (needed > this.counts.length)
      [this.counts, this.sums] = [grown(this.counts, needed), grown(this.sums, needed)];
  }

  add(value: number): void {
    const bin = binOf(value);
    this.counts[bin]++;
    this.sums[bin] += value;
  }

  /** Takes the first `count`, but for those that are negative. */
  addAll(values: Int32Array, count: number): void {
    const { counts, sums } = this;
    for (let i = 0; i < count; i++) {
      if (values[i] < 0) continue;
      const bin = binOfSmall(values[i]);
      counts[bin]++;
      sums[bin] += values[i];
    }
  }

  /** The bins that hold anything. */
  filled(): { means: number[]; counts: number[] } {
    const { counts, sums } = this;
    const bins = [...counts.keys()].filter((bin) => counts[bin] > 0);
    return { means: bins.map((bin) => sums[bin] / counts[bin]), counts: bins.map((bin) => counts[bin]) };
  }
}

/** How many of the ascending `values` are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
