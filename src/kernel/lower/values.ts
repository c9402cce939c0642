import { gcd } from '../../support/gcd.js';
import { LIMITS } from '../limits.js';
import type { Affine, Bound, Condition } from '../program.js';
import {
  ALWAYS,
  atLeastZero,
  both,
  constantForm,
  either,
  isConstant,
  NEVER,
  scaled,
  sumOf,
} from '../sets/forms.js';
import { TooHard } from '../sets/omega.js';

/** An integer in terms of loop counters: the least or the greatest of its terms. With one term, `pick` is moot. */
export interface Value {
  readonly pick: 'min' | 'max';
  readonly terms: readonly Bound[];
}

// An operation gives undefined where its result has no such form.

export function valueOfForm(form: Affine): Value {
  return { pick: 'min', terms: [{ ...form, divisor: 1 }] };
}

export function valueOfNumber(constant: number): Value {
  return valueOfForm(constantForm(constant));
}

export function asForm({ terms }: Value): Affine | undefined {
  const [{ constant, coefficients, divisor }] = terms;
  return terms.length === 1 && divisor === 1 ? { constant, coefficients } : undefined;
}

export function asNumber(value: Value): number | undefined {
  const form = asForm(value);
  return form && isConstant(form) ? form.constant : undefined;
}

/** floor(form / divisor), in lowest terms. */
export function boundOf(form: Affine, divisor: number): Bound {
  const common = form.coefficients.reduce(gcd, divisor);
  return {
    constant: Math.floor(form.constant / common),
    coefficients: form.coefficients.map((coefficient) => coefficient / common),
    divisor: divisor / common,
  };
}

export function extremum(pick: Value['pick'], values: readonly Value[]): Value | undefined {
  if (values.some((value) => value.terms.length > 1 && value.pick !== pick)) return undefined;
  return picked(
    pick,
    values.flatMap(({ terms }) => terms),
  );
}

/** Of terms that differ by a constant, only one can win. */
export function picked(pick: Value['pick'], terms: readonly Bound[]): Value {
  const winners = new Map<string, Bound>();
  for (const term of terms) {
    const key = slopeOf(term);
    const rival = winners.get(key);
    if (!rival || term.constant < rival.constant === (pick === 'min')) winners.set(key, term);
  }
  if (winners.size > LIMITS.cases) throw new TooHard();
  return { pick, terms: [...winners.values()] };
}

export function plus(a: Value, b: Value): Value | undefined {
  if (a.terms.length > 1 && b.terms.length > 1 && a.pick !== b.pick) return undefined;
  if (isDivided(a) && isDivided(b)) return undefined;
  const sums = a.terms.flatMap((x) =>
    b.terms.map((y) => boundOf(sumOf(y.divisor, x, x.divisor, y), x.divisor * y.divisor)),
  );
  return picked(a.terms.length > 1 ? a.pick : b.pick, sums);
}

export function negated({ pick, terms }: Value): Value {
  return {
    pick: pick === 'min' ? 'max' : 'min',
    terms: terms.map((term) => boundOf(scaled(term, -1, term.divisor - 1), term.divisor)),
  };
}

export function times(value: Value, factor: number): Value | undefined {
  if (factor < 0) return times(negated(value), -factor);
  if (factor > 1 && isDivided(value)) return undefined;
  return picked(
    value.pick,
    value.terms.map((term) => boundOf(scaled(term, factor), term.divisor)),
  );
}

/** Rounds down. The divisor is positive. */
export function floorDivided(value: Value, divisor: number): Value {
  return picked(
    value.pick,
    value.terms.map((term) => boundOf(term, term.divisor * divisor)),
  );
}

export function ceilingDivided(value: Value, divisor: number): Value {
  return negated(floorDivided(negated(value), divisor));
}

/** The condition that the value is at least `least`. */
export function atLeast({ pick, terms }: Value, least: number): Condition {
  const each = terms.map((term) => atLeastZero(scaled(term, 1, -least * term.divisor)));
  return pick === 'min' ? each.reduce(both, ALWAYS) : each.reduce(either, NEVER);
}

/** Whether the two are written alike, but for the order of their terms. */
export function isSame(a: Value | undefined, b: Value | undefined): boolean {
  const textOf = ({ pick, terms }: Value): string =>
    `${terms.length > 1 ? pick : ''}${terms.map((term) => `${term.constant}+${slopeOf(term)}`).sort()}`;
  return a !== undefined && b !== undefined && textOf(a) === textOf(b);
}

function isDivided({ terms }: Value): boolean {
  return terms.some(({ divisor }) => divisor > 1);
}

function slopeOf({ coefficients, divisor }: Bound): string {
  return `${coefficients.slice(0, coefficients.findLastIndex(Boolean) + 1)}/${divisor}`;
}
