// What saved profiles and saved models have in common.
import * as z from 'zod';
import { InputError } from '../support/errors.js';
import { checkStored, describe } from '../support/stored.js';

/** More than there are bins for all numbers below 2^53. */
export const MAX_BINS = 2 ** 14;

export const count = z.int().positive();
export const amount = z.number().min(0).max(Number.MAX_SAFE_INTEGER);
export const lineSize = count.max(2 ** 30).refine((bytes) => Number.isInteger(Math.log2(bytes)));
export const histogram = { distances: z.array(amount).max(MAX_BINS), counts: z.array(count).max(MAX_BINS) };

/** A fact about a field, and what to say if it does not hold. */
export type Fact = readonly [field: string, holds: boolean, found: unknown, expected: string];

export function checkKind(
  value: unknown,
  place: string,
  stored: { kind: string; what: string; version: number; shape: z.ZodType },
): void {
  const kind = (value as { kind?: unknown } | null)?.kind;
  if (kind !== stored.kind)
    throw new InputError(`${place}: kind: found ${describe(kind)}, expected ${stored.what}`);
  checkStored(value, place, stored);
}

export function checkFacts(place: string, facts: readonly Fact[]): void {
  const [field, , found, expected] = facts.find(([, holds]) => !holds) ?? [];
  if (field !== undefined)
    throw new InputError(`${place}${field}: found ${describe(found)}, expected ${expected}`);
}

export function ascent(field: string, values: readonly number[], { strictly }: { strictly: boolean }): Fact {
  const at = values.findIndex(
    (value, at) => value < values[at - 1] || (strictly && value === values[at - 1]),
  );
  return [`${field}.${at}`, at < 0, values[at], `${strictly ? 'more than' : 'at least'} the one before`];
}

export function histogramFacts(
  prefix: string,
  { distances, counts }: { distances: readonly number[]; counts: readonly number[] },
  lines: number,
): Fact[] {
  const longest = distances.at(-1) ?? 0;
  return [
    [`${prefix}counts.length`, counts.length === distances.length, counts.length, 'one for each distance'],
    ascent(`${prefix}distances`, distances, { strictly: true }),
    [`${prefix}distances`, longest < lines, longest, `less than the ${lines} lines`],
  ];
}

/** Every access is the first to its line or a reuse. */
export function accessesFact(accesses: number, lines: number, counts: readonly number[]): Fact {
  const total = counts.reduce((sum, each) => sum + each, lines);
  return ['accesses', accesses === total, accesses, `${total}, the lines and the reuses together`];
}
