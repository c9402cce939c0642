import type { Measurement, Timekeeper } from '../measurement.js';
import type { Threads } from '../threads.js';

/** Decides which core runs next, and feeds the cores from their sources. */
export interface Schedule extends Timekeeper {
  readonly threads: Threads;
  /** It may be replaced before the first step. */
  measurement: Measurement;
  /** Simulates until it needs more records, and fetches them. Resolves to false when the run is over. */
  step(): Promise<boolean>;
}
