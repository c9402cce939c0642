import { sum } from '../../support/collections.js';

/** A generalised Pareto or generalised extreme value distribution, cut to the sizes from `min` to `max`. */
export interface SizeCurve {
  readonly distribution: 'pareto' | 'gev';
  readonly location: number;
  readonly scale: number;
  readonly shape: number;
  readonly min: number;
  readonly max: number;
}

/** The probability of single sizes, by size in bytes. */
export type SizeTable = Readonly<Record<string, number>>;

/** The curve has the probability that the table leaves. */
export type Sizes = { readonly table: SizeTable } | ({ readonly table: SizeTable } & SizeCurve);

/** Microseconds between requests: none with probability `zeros`, else generalised Pareto. */
export interface Gaps {
  readonly zeros: number;
  readonly scale: number;
  readonly shape: number;
}

/** Gaps that change with the hour of the day. */
interface Hourly {
  readonly start: number;
  /** How long an hour lasts. */
  readonly seconds: number;
  readonly gaps: readonly Gaps[];
}

/** What sets a pool apart. docs/kv-generate.md explains each parameter. */
export interface Pool {
  readonly keys: number;
  readonly clients: number;
  readonly ttl: number;
  readonly mix: { readonly get: number; readonly set: number; readonly delete: number };
  readonly popular: {
    readonly keys: number;
    readonly gets: number;
    readonly sets: number;
    readonly skew: number;
  };
  readonly recent: { readonly age: number; readonly decay: number; readonly skew: number };
  readonly absent: { readonly gets: number };
  readonly invalidation: { readonly deletes: number; readonly misses: number };
  readonly keySize: Sizes;
  readonly valueSize: Sizes;
  readonly gaps: Gaps;
}

/** A generated workload with every parameter settled. Exactly one of `gaps` and `hourly` is there. */
export interface Workload extends Omit<Pool, 'gaps'> {
  readonly pool: string;
  readonly requests: number;
  readonly prefill: boolean;
  readonly gaps?: Gaps;
  readonly hourly?: Hourly;
}

export function sumOf(numbers: Readonly<Record<string, number>>): number {
  return sum(Object.values(numbers));
}
