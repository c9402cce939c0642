import type { CorunModel } from './shared-cache.js';

export const CORUN_VERSION = 1;

/** Sizes are in bytes. A miss ratio of several programs is their misses over their accesses, at their rates. */
export interface CorunResult {
  readonly version: typeof CORUN_VERSION;
  readonly line: number;
  readonly model: CorunModel;
  readonly programs: readonly {
    readonly name: string;
    readonly accesses: number;
    /** Of all the lines that it touches. */
    readonly dataSize: number;
    readonly rate: number;
  }[];
  readonly rows: readonly CorunRow[];
  readonly warnings: readonly string[];
}

/** Miss ratios with a whole cache for each program, with one for all, and with that one divided at best. */
interface MissRates {
  readonly alone: number;
  readonly shared: number;
  readonly partitioned: number;
}

export interface CorunRow extends MissRates {
  readonly size: number;
  readonly programs: readonly (MissRates & {
    /** What it holds of the shared cache, on average. */
    readonly occupancy: number;
    /** What the best partition gives it. */
    readonly partition: number;
  })[];
  /** With the option `caches`. Unless `exhaustive`, better and worse ones may exist. */
  readonly grouping?: { readonly exhaustive: boolean; readonly best: Grouping; readonly worst: Grouping };
}

export interface Grouping {
  readonly missRate: number;
  /** For each program, its cache from 0 and its own miss ratio there. */
  readonly programs: readonly { readonly cache: number; readonly missRate: number }[];
}
