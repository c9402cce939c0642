import { paretoAbove, sizeAt, sizeTail } from './curves.js';
import type { Gaps, Sizes } from './workload.js';

const STEP_BITS = 13;
const STEP_SHIFT = 32 - STEP_BITS;
const VARIES = -1;

/** Turns 32 random bits into a whole number. Most draws are looked up, which spares them a power. */
export class Sampler {
  /** For each run of draws with the same upper bits, the number that they all give. */
  private readonly steps = new Int32Array(2 ** STEP_BITS);

  /** `quantile` must not come back to a number within a step, nor give one past 2^31 - 1. */
  constructor(private readonly quantile: (share: number) => number) {
    for (let step = 0; step < this.steps.length; step++) {
      const first = this.compute(step << STEP_SHIFT);
      this.steps[step] = first === this.compute(((step + 1) << STEP_SHIFT) - 1) ? first : VARIES;
    }
  }

  /** Leaves the step that holds this share to be computed, for a quantile that jumps back there. */
  breakAt(share: number): this {
    this.steps[Math.min(this.steps.length - 1, Math.floor(share * this.steps.length))] = VARIES;
    return this;
  }

  at(bits: number): number {
    const known = this.steps[bits >>> STEP_SHIFT];
    return known === VARIES ? this.compute(bits) : known;
  }

  private compute(bits: number): number {
    return this.quantile(((bits >>> 0) + 0.5) * 2 ** -32) | 0;
  }
}

/** The running sums of some numbers. */
function cumulative(weights: readonly number[]): number[] {
  let sum = 0;
  return weights.map((weight) => (sum += weight));
}

/** The place of the first sum above `share`, or the last place. */
function placeOf(sums: readonly number[], share: number): number {
  let low = 0;
  for (let high = sums.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (sums[middle] > share) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Picks a place in `weights`, in proportion to them. */
export function weightSampler(weights: readonly number[]): Sampler {
  const sums = cumulative(weights);
  return new Sampler((share) => placeOf(sums, share * sums[sums.length - 1]));
}

export function sizeSampler(sizes: Sizes): Sampler {
  const listed = Object.keys(sizes.table).map(Number);
  const sums = cumulative(Object.values(sizes.table));
  const inTable = sums.at(-1) ?? 0;
  if (!('distribution' in sizes)) return new Sampler((share) => listed[placeOf(sums, share * inTable)]);

  const first = sizeTail(sizes, sizes.min);
  const past = sizeTail(sizes, sizes.max + 1);
  return new Sampler((share) => {
    if (share < inTable) return listed[placeOf(sums, share)];
    return sizeAt(sizes, past + ((first - past) * (1 - share)) / (1 - inTable));
  }).breakAt(inTable);
}

/** A gap is rounded up, so that the zeros are exactly those asked for. */
export function gapSampler({ zeros, scale, shape }: Gaps): Sampler {
  return new Sampler((share) => {
    if (share < zeros) return 0;
    return Math.min(2 ** 31 - 1, Math.floor(scale * paretoAbove((1 - share) / (1 - zeros), shape)) + 1);
  });
}
