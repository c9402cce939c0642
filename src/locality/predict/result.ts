import type { Dimensions, Pattern, PredictMethod } from './model.js';

export const PREDICTION_VERSION = 1;

/** Sizes are in bytes: `size` is a cache's, and `dataSize` an input's, which is all the lines that a run touches. */
export interface PredictResult {
  readonly version: typeof PREDICTION_VERSION;
  readonly line: number;
  readonly method: PredictMethod;
  readonly dimensions: Dimensions;
  /** The share of the reuses whose distance grows by each power of the data size. */
  readonly patterns: Readonly<Partial<Record<Pattern, number>>>;
  /** By ascending size. */
  readonly runs: readonly {
    readonly name: string;
    readonly accesses: number;
    readonly dataSize: number;
    /** With three runs or more: this one as the others predict it. */
    readonly leftOut?: LeftOut;
  }[];
  readonly rows: readonly {
    readonly dataSize: number;
    readonly size: number;
    readonly missRate: number;
    /** Leaves out the first access to each line, from the misses and from the accesses. */
    readonly reuseMissRate: number;
  }[];
  /** The highest reuse miss ratio of each cache, and the least input with it: null if it is 0, or past 2^53 bytes. */
  readonly maxima: readonly {
    readonly size: number;
    readonly reuseMissRate: number;
    readonly dataSize: number | null;
  }[];
  readonly warnings: readonly string[];
}

export interface LeftOut {
  /** How far the predicted and the measured histogram of distances overlap, in bins by powers of two. */
  readonly accuracy: number;
  /** Miss ratios. */
  readonly rows: readonly { readonly size: number; readonly measured: number; readonly predicted: number }[];
}
