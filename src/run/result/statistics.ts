import type { Histogram } from '../../machine/time/histogram.js';
import type { Latencies } from './result.js';

/** A rate over nothing is 0, so that results stay valid JSON. */
export function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

export function latenciesOf(histogram: Histogram, mean: number): Latencies {
  const [p50, p90, p99] = [50, 90, 99].map((percent) => histogram.percentile(percent));
  return { mean, p50, p90, p99, max: histogram.max };
}
