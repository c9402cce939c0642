import { Histogram } from '../../machine/time/histogram.js';

const EXACT_BITS = 6;
const EXACT = 1 << EXACT_BITS;
const STEPS = 4;
const BINS = EXACT + 1 + (54 - EXACT_BITS) * STEPS;

/** Percentiles are exact below 1,024, and at most 1% too high above. */
export interface Summary {
  readonly count: number;
  readonly mean: number;
  readonly p50: number;
  readonly p90: number;
  readonly p99: number;
  readonly max: number;
}

export interface Bin {
  /** The bin holds the values above the bound of the one before, up to and including this. */
  readonly upTo: number;
  readonly count: number;
  readonly sum: number;
}

export interface Distribution extends Summary {
  /** Those that are not empty: one for each value up to 64, and then four to a doubling. */
  readonly bins: readonly Bin[];
}

/** Collects the distribution of whole numbers. */
export class Spread {
  private readonly histogram = new Histogram();
  private readonly counts = new Float64Array(BINS);
  private readonly sums = new Float64Array(BINS);

  add(value: number): void {
    const bin = value <= EXACT ? value : binOf(value);
    this.counts[bin]++;
    this.sums[bin] += value;
    this.histogram.add(value);
  }

  /** Null if there are no values. */
  summary(): Summary | null {
    const { histogram } = this;
    const count = this.counts.reduce((total, each) => total + each);
    if (count === 0) return null;
    const [p50, p90, p99] = [50, 90, 99].map((percent) => histogram.percentile(percent));
    const mean = this.sums.reduce((total, each) => total + each) / count;
    return { count, mean, p50, p90, p99, max: histogram.max };
  }

  distribution(): Distribution | null {
    const summary = this.summary();
    const bins = Array.from(this.counts, (count, bin) => ({ upTo: topOf(bin), count, sum: this.sums[bin] }));
    return summary && { ...summary, bins: bins.filter(({ count }) => count > 0) };
  }
}

function binOf(value: number): number {
  const below = value - 1;
  const octave = below < 2 ** 32 ? 31 - Math.clz32(below) : 63 - Math.clz32(below / 2 ** 32);
  const step = Math.floor(below / OCTAVE_STEPS[octave]) - STEPS;
  return EXACT + 1 + (octave - EXACT_BITS) * STEPS + step;
}

const OCTAVE_STEPS = Float64Array.from({ length: 54 }, (_, octave) => 2 ** octave / STEPS);

function topOf(bin: number): number {
  if (bin <= EXACT) return bin;
  const place = bin - EXACT - 1;
  return OCTAVE_STEPS[EXACT_BITS + Math.floor(place / STEPS)] * (STEPS + 1 + (place % STEPS));
}
