import { Histogram } from '../time/histogram.js';

export const NO_OPERATION = -1;

/** The operations that one source's marks delimit, such as a server's requests, summed over its threads. */
export class Operations {
  readonly counts: Float64Array;
  readonly cycles: Float64Array;
  readonly histograms: readonly Histogram[];

  constructor(readonly names: readonly string[]) {
    this.counts = new Float64Array(names.length);
    this.cycles = new Float64Array(names.length);
    this.histograms = names.map(() => new Histogram());
  }

  add(operation: number, cycles: number): void {
    this.counts[operation]++;
    this.cycles[operation] += cycles;
    this.histograms[operation].add(cycles);
  }

  reset(): void {
    this.counts.fill(0);
    this.cycles.fill(0);
    for (const histogram of this.histograms) histogram.reset();
  }
}
