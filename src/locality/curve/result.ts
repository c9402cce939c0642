import type { PcName } from '../lines/pc-names.js';

export const CURVE_POLICIES = ['lru', 'opt', 'mru', 'lru-mru', 'footprint'] as const;
export type CurvePolicy = (typeof CURVE_POLICIES)[number];

export interface CurveRow {
  /** `smith` is the estimate for LRU with `ways`. */
  readonly policy: CurvePolicy | 'smith';
  /** Bytes. */
  readonly size: number;
  readonly accesses: number;
  readonly misses: number;
  readonly missRate: number;
  /** Of `footprint`, in accesses. Null for a cache that never fills. */
  readonly fillTime?: number | null;
  readonly interMissTime?: number;
}

interface Knee {
  /** Bytes. */
  readonly size: number;
  readonly missRateBefore: number;
  readonly missRateAfter: number;
}

export interface ReuseHistogram {
  readonly accesses: number;
  /** First accesses to a line. */
  readonly compulsory: number;
  /** Entry k has the reuses that hit in 2^k lines of LRU cache, and in no smaller power of two. */
  readonly reuses: readonly number[];
}

export interface CurveResult {
  readonly version: 1;
  readonly input: string;
  readonly line: number;
  readonly accesses: number;
  /** Distinct lines: an estimate where only lines are sampled, and null where only windows are. */
  readonly lines: number | null;
  /** For each policy in `rows`, `exact` or how it is estimated. */
  readonly methods: Readonly<Partial<Record<CurveRow['policy'], string>>>;
  readonly rows: readonly CurveRow[];
  /** With `lru`, as are the next three. */
  readonly knees?: readonly Knee[];
  readonly histogram?: ReuseHistogram;
  readonly threads?: readonly (ReuseHistogram & { readonly program: number; readonly thread: number })[];
  /** The busiest first. Accesses that have no PC are left out. */
  readonly pcs?: readonly (ReuseHistogram & PcName)[];
  /** With `footprint`: the mean number of distinct lines in a window of so many accesses. */
  readonly footprint?: readonly { readonly window: number; readonly lines: number }[];
  readonly warnings: readonly string[];
}

/** A result, and for its chart the same curves at eight sizes for each doubling. */
export interface DrawnCurves extends CurveResult {
  readonly fineRows: readonly CurveRow[];
}
