const EXACT_BITS = 10;
const EXACT = 2 ** EXACT_BITS;
const STEPS = 128;

/** Counts latencies: exactly below 1,024 cycles, and in steps of under 1% above. */
export class Histogram {
  private readonly counts = new Float64Array(EXACT + (54 - EXACT_BITS) * STEPS);
  private largest = 0;

  static sum(parts: readonly Histogram[]): Histogram {
    if (parts.length === 1) return parts[0];
    const all = new Histogram();
    for (const { counts, largest } of parts) {
      for (let bin = 0; bin <= binOf(largest); bin++) all.counts[bin] += counts[bin];
      all.largest = Math.max(all.largest, largest);
    }
    return all;
  }

  add(cycles: number, times = 1): void {
    if (cycles > this.largest) this.largest = cycles;
    this.counts[binOf(cycles)] += times;
  }

  get max(): number {
    return this.largest;
  }

  /** The least latency that at least `percent` of those counted do not exceed; 0 if there are none. */
  percentile(percent: number): number {
    const bins = binOf(this.largest) + 1;
    let total = 0;
    for (let bin = 0; bin < bins; bin++) total += this.counts[bin];
    let seen = 0;
    for (let bin = 0; bin < bins; bin++) {
      seen += this.counts[bin];
      if (100 * seen >= percent * total) return Math.min(this.largest, bin < EXACT ? bin : topOf(bin));
    }
    return this.largest;
  }

  reset(): void {
    this.counts.fill(0);
    this.largest = 0;
  }
}

function binOf(cycles: number): number {
  return cycles < EXACT ? cycles | 0 : wideBinOf(cycles);
}

function wideBinOf(cycles: number): number {
  let octave = 0;
  let scaled = cycles / EXACT;
  for (; scaled >= 2; scaled /= 2) octave++;
  return EXACT + octave * STEPS + (((scaled - 1) * STEPS) | 0);
}

function topOf(bin: number): number {
  const octave = Math.floor((bin - EXACT) / STEPS);
  return EXACT * 2 ** octave * (1 + (((bin - EXACT) % STEPS) + 1) / STEPS) - 1;
}
