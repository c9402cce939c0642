// Zhong, Dropsho, Shen, Studer and Ding, "Miss Rate Prediction Across Program Inputs and Cache Configurations",
// IEEE Transactions on Computers, 2007. Inputs, caches and distances are in lines.
import type { Distribution } from './run.js';

/** The power of the input's size by which a distance grows. */
export const POWERS = { constant: 0, '1/3': 1 / 3, '1/2': 1 / 2, '2/3': 2 / 3, linear: 1 } as const;
export type Pattern = keyof typeof POWERS;

/** A program's data has two dimensions or three, so their patterns are not mixed. */
export const PATTERNS_BY_DIMENSIONS = {
  1: ['constant', 'linear'],
  2: ['constant', '1/2', 'linear'],
  3: ['constant', '1/3', '2/3', 'linear'],
} as const satisfies Record<number, readonly Pattern[]>;
export type Dimensions = keyof typeof PATTERNS_BY_DIMENSIONS;

export const PREDICT_METHODS = ['single', 'multi'] as const;
export type PredictMethod = (typeof PREDICT_METHODS)[number];

/** A share of the reuses, at the distance offset + factor * input^power. The factor is 0 only for a constant. */
export interface Term {
  readonly share: number;
  readonly pattern: Pattern;
  readonly offset: number;
  readonly factor: number;
}

export interface Model {
  readonly method: PredictMethod;
  readonly dimensions: Dimensions;
  readonly terms: readonly Term[];
  /** The share of accesses that are the first to their line is exp(offset + slope * ln input). */
  readonly firstTouches: { readonly offset: number; readonly slope: number };
}

/** A distance is a whole number, so a fitted one counts as the nearest. */
const HALF_LINE = 0.5;

/** No distance is negative, or reaches the size of the data. */
function distanceOf({ pattern, offset, factor }: Term, input: number): number {
  return Math.max(0, Math.min(input - 1, offset + factor * input ** POWERS[pattern]));
}

/** Rounded, so that a thousand thousandths are 1. */
export function shareOf(terms: readonly Term[]): number {
  return Math.min(1, Math.round(1e12 * terms.reduce((sum, { share }) => sum + share, 0)) / 1e12);
}

export function predictedDistribution({ terms }: Model, input: number): Distribution {
  return { distances: terms.map((term) => distanceOf(term, input)), shares: terms.map(({ share }) => share) };
}

/** Of the reuses alone, as in the paper's figure 5. */
export function reuseMissRate({ terms }: Model, input: number, cache: number): number {
  return shareOf(terms.filter((term) => distanceOf(term, input) > cache - HALF_LINE));
}

/** Of all accesses. */
export function missRate(model: Model, input: number, cache: number): number {
  const { offset, slope } = model.firstTouches;
  const first = Math.min(1, Math.exp(offset + slope * Math.log(input)));
  return first + (1 - first) * reuseMissRate(model, input, cache);
}

/**
 * The highest reuse miss ratio on any input, and the least input that has it (figure 6). The input is undefined
 * if no reuse ever misses.
 */
export function maximumOf({ terms }: Model, cache: number): { reuseMissRate: number; input?: number } {
  const missing = terms.filter(({ factor, offset }) => factor > 0 || offset > cache - HALF_LINE);
  if (missing.length === 0) return { reuseMissRate: 0 };
  const crossingOf = ({ pattern, offset, factor }: Term): number =>
    offset > cache - HALF_LINE ? 0 : ((cache - HALF_LINE - offset) / factor) ** (1 / POWERS[pattern]);
  const last = missing.reduce((latest, term) => Math.max(latest, crossingOf(term)), cache);
  return { reuseMissRate: shareOf(missing), input: Math.floor(last) + 1 };
}
