import type { Inputs } from './inputs/inputs.js';
import type { Stopwatch } from './stopwatch.js';

/** What the rows of one run share. */
export interface Bench {
  readonly inputs: Inputs;
  readonly stopwatch: Stopwatch;
  /** The paths of the peers' programs, where given. */
  readonly dinero?: string;
  readonly champsim?: string;
  readonly champsim4?: string;
  /** The folder of libCacheSim's programs, and that of PolyBench/C. */
  readonly libcachesim?: string;
  readonly polybench?: string;
  /** The length of a trace, and the folder in which inputs are kept. */
  readonly accesses: number;
  readonly cache: string;
}

export interface Measurement {
  /** Our own time, speed or size, and that of whatever the row compares it with, each with its unit. */
  readonly ours: string;
  readonly other?: string;
  /** What the target applies to. Absent without the peer. */
  readonly figure?: number;
}

export interface Row {
  readonly name: string;
  /** Of the figure and the target. */
  readonly unit: 'x speed' | 'x time' | ' MB' | ' s' | 'M a second';
  readonly target?: { readonly atLeast: number } | { readonly atMost: number };
  measure(bench: Bench): Promise<Measurement>;
}

export function formatSeconds(seconds: number): string {
  return `${seconds.toFixed(seconds < 1 ? 3 : 2)} s`;
}

/** For a row whose figure is one time as a multiple of another. */
export function relativeTime(seconds: number, baseName: string, baseSeconds: number): Measurement {
  return {
    ours: formatSeconds(seconds),
    other: `${baseName} ${formatSeconds(baseSeconds)}`,
    figure: seconds / baseSeconds,
  };
}
