import { boundOf } from '../../lower/values.js';
import type { Affine, Bound } from '../../program.js';
import { type Domain, fromLower, fromUpper } from '../../sets/domain.js';
import { constantForm, counterForm, scaled, sumOf } from '../../sets/forms.js';
import { domainIn, formsOf, guardedBy, type Item, type Nest, rewritten, substituted } from '../tree.js';

// These change the shape of loops. Whether the new order keeps the dependences is for the caller to ask.

/** The first value of the counter, if one form gives it. */
export function startOf({ lower, upper, step }: Nest): Affine | undefined {
  return soleForm(step > 0 ? lower : upper);
}

export function endOf({ lower, upper, step }: Nest): Affine | undefined {
  return Math.abs(step) === 1 ? soleForm(step > 0 ? upper : lower) : undefined;
}

function soleForm(bounds: readonly Bound[]): Affine | undefined {
  return bounds.length === 1 && bounds[0].divisor === 1 ? bounds[0] : undefined;
}

/** One loop over both ranges. In each iteration the first body runs before the second. */
export function merged(first: Nest, second: Nest, shift: number, outer: Domain): Nest {
  const { depth } = outer;
  const moved = (bound: Bound): Bound => ({ ...bound, constant: bound.constant + shift * bound.divisor });
  const back = (level: number): Affine => scaled(counterForm(level), 1, level === depth ? -shift : 0);
  const body = second.body.map((item) => rewritten(item, back));
  const parts = [first, { ...second, lower: second.lower.map(moved), upper: second.upper.map(moved), body }];
  const domains = parts.map((part) => domainIn(part, outer));
  const holdsInBoth = (form: Affine): boolean => domains.every((domain) => domain.ensures(form));
  const hull = (end: 'lower' | 'upper'): Bound[] => {
    const sign = end === 'lower' ? -1 : 1;
    const own = parts.flatMap((part) => part[end]);
    // A longer step must go on from the earlier of the two starts, which are a constant apart.
    if (sign * first.step < -1)
      return [own.reduce((a, b) => (sign * a.constant >= sign * b.constant ? a : b))];
    const shared = own.filter((bound) =>
      holdsInBoth((end === 'lower' ? fromLower : fromUpper)(bound, depth)),
    );
    if (shared.length > 0) return shared;
    const farthest = Math.max(...domains.map((domain) => domain.greatest(scaled(counterForm(depth), sign))));
    return [boundOf(constantForm(sign * farthest), 1)];
  };
  return withNeededBounds(
    {
      ...first,
      guard: parts.flatMap(({ guard }) => guard).filter(holdsInBoth),
      lines: [...first.lines, ...second.lines],
      origins: [...first.origins, ...second.origins],
      lower: hull('lower'),
      upper: hull('upper'),
      body: parts.flatMap((part) => guardedBy([...part.guard, ...formsOf(part, depth)], part.body)),
    },
    outer,
  );
}

/** Without bounds that the others imply. */
export function withNeededBounds(nest: Nest, outer: Domain): Nest {
  const { depth } = outer;
  const open = outer.where([nest.guard]).widened();
  const needed = (bounds: readonly Bound[], formOf: typeof fromLower): Bound[] =>
    withoutImplied(bounds, (bound) => formOf(bound, depth), open);
  return { ...nest, lower: needed(nest.lower, fromLower), upper: needed(nest.upper, fromUpper) };
}

export function withoutImplied<Entry>(
  entries: readonly Entry[],
  formOf: (entry: Entry) => Affine,
  domain: Domain,
): Entry[] {
  const kept = [...entries];
  for (let index = kept.length - 1; index >= 0; index--) {
    const others = kept.toSpliced(index, 1).map(formOf);
    if (domain.where([others]).ensures(formOf(kept[index]))) kept.splice(index, 1);
  }
  return kept;
}

/** The iteration in which the counter is `value`, as items beside the loop. The value must be on a step. */
export function iterationOf(nest: Nest, value: Affine, depth: number): Item[] {
  const fixed = (level: number): Affine =>
    level === depth ? value : counterForm(level < depth ? level : level - 1);
  const exists = formsOf(nest, depth).map((form) => substituted(form, fixed));
  return guardedBy(
    [...nest.guard, ...exists],
    nest.body.map((item) => rewritten(item, fixed)),
  );
}

/** Splits off the first or the last iteration. */
export function peeled(
  nest: Nest,
  which: 'first' | 'last',
  depth: number,
): { rest: Nest; piece: Item[] } | undefined {
  const value = which === 'first' ? startOf(nest) : endOf(nest);
  if (!value || nest.parallel) return undefined;
  const inward = which === 'first' ? nest.step : -nest.step;
  const bounds = [boundOf(scaled(value, 1, inward), 1)];
  return {
    rest: { ...nest, [inward > 0 ? 'lower' : 'upper']: bounds },
    piece: iterationOf(nest, value, depth),
  };
}

/** The loop with the item at the end of the iteration in which the counter is `value`, if there always is one. */
export function embedded(nest: Nest, item: Item, value: Affine, outer: Domain): Nest | undefined {
  const { depth } = outer;
  const fixed = (level: number): Affine => (level === depth ? value : counterForm(level));
  const exists = [...nest.guard, ...formsOf(nest, depth).map((form) => substituted(form, fixed))];
  const runs = outer.where([item.guard]);
  if (Math.abs(nest.step) !== 1 || nest.parallel || !exists.every((form) => runs.ensures(form)))
    return undefined;
  const here = sumOf(1, counterForm(depth), -1, value);
  const inner = rewritten(item, (level) => counterForm(level < depth ? level : level + 1));
  return { ...nest, body: [...nest.body, ...guardedBy([here, scaled(here, -1)], [inner])] };
}

/** The loop and the only one in it, the other way round, if their ranges are independent. */
export function interchanged(nest: Nest, depth: number): Nest | undefined {
  const [inner, ...others] = nest.body;
  if (inner?.kind !== 'loop' || others.length > 0 || nest.parallel || inner.parallel) return undefined;
  if ([...inner.lower, ...inner.upper].some(({ coefficients }) => coefficients[depth])) return undefined;
  const swapped = (level: number): Affine =>
    counterForm(level === depth ? depth + 1 : level === depth + 1 ? depth : level);
  const body = guardedBy(inner.guard, inner.body).map((item) => rewritten(item, swapped));
  return { ...inner, guard: nest.guard, body: [{ ...nest, guard: [], body }] };
}
