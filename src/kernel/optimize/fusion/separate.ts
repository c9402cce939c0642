import { boundOf } from '../../lower/values.js';
import type { Affine } from '../../program.js';
import type { Domain } from '../../sets/domain.js';
import { counterForm, fitted, scaled, sumOf } from '../../sets/forms.js';
import { domainIn, everyItem, type Item, type Nest, withBodies } from '../tree.js';
import { iterationOf, startOf, withNeededBounds, withoutImplied } from './reshape.js';

const MAX_CUTS = 8;

/** Without items that never run, or guards that always hold. It looks at this level only. */
export function tidied(items: readonly Item[], domain: Domain): Item[] {
  return items
    .filter((item) => !(item.kind === 'loop' ? domainIn(item, domain) : domain.where([item.guard])).isEmpty)
    .map((item) => ({ ...item, guard: withoutImplied(item.guard, (form) => form, domain) }));
}

/** Cuts each fused loop where a guard in it changes, so that the long middle part runs without tests. */
export function separated(items: readonly Item[], domain: Domain): Item[] {
  return tidied(items, domain).flatMap((item) => {
    const isFused = item.kind === 'loop' && item.origins.length > 1;
    const pieces = isFused ? piecesOf(item, domain) : [item];
    return pieces
      .flatMap((piece) => {
        const only = isFused && onlyIterationOf(piece as Nest, domain);
        return only ? separated(only, domain) : [withBodies(piece, domain, separated)];
      })
      .filter((piece) => piece.kind !== 'loop' || piece.body.length > 0);
  });
}

function piecesOf(nest: Nest, outer: Domain): Nest[] {
  const cuts = Math.abs(nest.step) === 1 ? cutsOf(nest, outer) : [];
  const pieces = [undefined, ...cuts].map((from, index) => ({
    ...nest,
    lower: from ? [boundOf(from, 1), ...nest.lower] : nest.lower,
    upper: index < cuts.length ? [boundOf(scaled(cuts[index], 1, -1), 1), ...nest.upper] : nest.upper,
  }));
  return (nest.step > 0 ? pieces : pieces.toReversed())
    .filter((piece) => !domainIn(piece, outer).isEmpty)
    .map((piece) => withNeededBounds(piece, outer));
}

/** The values of the counter at which a guard differs from what it is at one less, rising; none if they have no fixed order. */
function cutsOf(nest: Nest, outer: Domain): Affine[] {
  const { depth } = outer;
  const runs = outer.where([nest.guard]);
  const isAtMost = (a: Affine, b: Affine): boolean => runs.ensures(sumOf(1, b, -1, a));
  const cuts: Affine[] = [];
  for (const form of everyItem(tidied(nest.body, domainIn(nest, outer))).flatMap(({ guard }) => guard)) {
    const slope = form.coefficients[depth];
    if (Math.abs(slope) !== 1 || form.coefficients.findLastIndex(Boolean) > depth) continue;
    const cut = scaled(fitted(form, depth), -slope, slope > 0 ? 0 : 1);
    const place = cuts.findLastIndex((other) => isAtMost(other, cut)) + 1;
    if (place > 0 && isAtMost(cut, cuts[place - 1])) continue;
    if (cuts.length === MAX_CUTS || (place < cuts.length && !isAtMost(cut, cuts[place]))) return [];
    cuts.splice(place, 0, cut);
  }
  return cuts;
}

function onlyIterationOf(nest: Nest, outer: Domain): Item[] | undefined {
  const start = startOf(nest);
  if (!start || nest.parallel) return undefined;
  const onward = scaled(sumOf(1, counterForm(outer.depth), -1, start), Math.sign(nest.step), -1);
  return domainIn(nest, outer).allows(onward) ? undefined : iterationOf(nest, start, outer.depth);
}
