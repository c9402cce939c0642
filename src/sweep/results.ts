import type { Result } from '../run/result/result.js';

export const SWEEP_RESULTS_VERSION = 1;

/** A value as the user wrote it: `8MiB` stays text, and a path stays relative. */
export type PointValue =
  string | number | boolean | null | readonly PointValue[] | { readonly [key: string]: PointValue };

/** A value for each swept key, such as `machine.caches.llc.size`. */
export type Point = Readonly<Record<string, PointValue>>;

export interface Axis {
  readonly key: string;
  /** The end of the key that tells it from the others, such as `llc.size`. */
  readonly label: string;
  /** Settings are ranked; workloads and seeds are averaged over, with any key that moves together with them. */
  readonly role: 'setting' | 'workload' | 'seed';
  /** Distinct, in the order written. */
  readonly values: readonly PointValue[];
  /** A short text for each value, each different. */
  readonly labels: readonly string[];
}

/** A point against the baseline and the optimum, at the same workload and seed. Each is absent where it is not defined. */
interface Comparison {
  /** IPC over the baseline's. */
  readonly speedup?: number;
  /** Of the last level. */
  readonly mpkiOverBaseline?: number;
  /** 0 at the MPKI of `lru`, and 1 at that of `opt`. */
  readonly gapClosed?: number;
}

export type SweepRow = Comparison &
  (
    | { readonly point: Point; readonly result: Result; readonly error?: undefined }
    | { readonly point: Point; readonly result?: undefined; readonly error: string }
  );

/** The content of a sweep's results.json. */
export interface SweepResults {
  readonly version: number;
  readonly axes: readonly Axis[];
  /** Values of settings. A point is compared with the one that has these, and is otherwise the same. */
  readonly baseline: Point;
  /** The last axis varies fastest. */
  readonly rows: readonly SweepRow[];
}

/** Equal for equal values, so that it can be the key of a map. */
export function identityOf(value: PointValue | undefined): string {
  return JSON.stringify(value);
}

export function valueLabel(axis: Axis, point: Point): string {
  const value = point[axis.key];
  if (typeof value !== 'object') return axis.labels[axis.values.indexOf(value)];
  const identity = identityOf(value);
  return axis.labels[axis.values.findIndex((each) => identityOf(each) === identity)];
}

/** Such as `llc.policy=lru, llc.size=8MiB`. */
export function pointLabel(axes: readonly Axis[], point: Point): string {
  return axes.map((axis) => `${axis.label}=${valueLabel(axis, point)}`).join(', ');
}
