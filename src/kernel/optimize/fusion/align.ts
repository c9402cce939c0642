import { formatNumber } from '../../../support/units.js';
import type { Affine } from '../../program.js';
import type { Domain } from '../../sets/domain.js';
import { counterForm, isConstant, scaled, sumOf } from '../../sets/forms.js';
import type { Dependence } from '../result.js';
import { domainIn, type Nest } from '../tree.js';
import type { Dependences, Overlap } from './dependences.js';
import { startOf } from './reshape.js';

export interface Alignment {
  /** Added to the counter of the second loop. */
  readonly shift: number;
  readonly arrays: readonly string[];
}

export interface Obstacle {
  readonly reason: string;
  readonly dependence?: Dependence;
}

/**
 * The least delay of the second loop that keeps every dependence and lets each reuse follow its first use
 * (Ding and Kennedy's Algorithm 1). They ask for a constant; with the sizes known, that becomes a delay
 * which leaves the loops more than half of the shorter one's iterations in common. Undefined if they share
 * no element.
 */
export function align(
  first: Nest,
  second: Nest,
  outer: Domain,
  dependences: Dependences,
): Alignment | Obstacle | undefined {
  const overlaps = [...dependences.overlaps(first, second, outer, true)];
  if (!overlaps.some(({ from, to }) => from.subscripts.length > 0 && to.variable)) return undefined;
  const mismatch = mismatchOf(first, second);
  if (mismatch) return { reason: mismatch };

  // From here on, counters are mirrored where the loops run downward.
  const direction = Math.sign(first.step);
  const stride = Math.abs(first.step);
  const lead = (overlap: Overlap): Affine => scaled(overlap.lead(outer.depth), direction);
  const [a, b] = [first, second].map((nest) => extentOf(nest, outer));
  const half = Math.min(a.length, b.length) / 2;
  const tooLate = Math.ceil(a.start - b.start + a.length - half);
  const tooEarly = Math.floor(a.start - b.start - b.length + half);
  const reaches = (overlap: Overlap, delay: number): boolean =>
    overlap.pairs.allows(scaled(lead(overlap), 1, -delay));
  const fallsTo = (overlap: Overlap, delay: number): boolean =>
    overlap.pairs.allows(scaled(lead(overlap), -1, delay));
  const delayFor = (some: readonly Overlap[]): number =>
    some.reduce(
      (delay, overlap) =>
        delay === -Infinity || reaches(overlap, delay + 1) ? overlap.pairs.greatest(lead(overlap)) : delay,
      -Infinity,
    );

  // A flow of values is what a reader understands best, so it is the first to be named.
  const ordered = overlaps
    .filter(({ isDependence }) => isDependence)
    .sort((x, y) => Number(y.isFlow) - Number(x.isFlow));
  const preventing = ordered.find((overlap) => reaches(overlap, tooLate));
  if (preventing) {
    const [wait, all] = [delayFor([preventing]) - (a.start - b.start) + stride, a.length].map((length) =>
      Math.floor(length / stride),
    );
    const counts =
      wait >= all
        ? 'all of the first'
        : `${formatNumber(wait)} of the first's ${formatNumber(all)} iterations`;
    return blockedBy(preventing, `the second loop would have to wait for ${counts}`);
  }
  const close = overlaps.filter(
    (overlap) =>
      overlap.from.subscripts.length > 0 &&
      overlap.to.variable &&
      !reaches(overlap, tooLate) &&
      !fallsTo(overlap, tooEarly),
  );
  if (close.length === 0) return { reason: 'they go through their shared data in different orders' };

  let delay = delayFor(first.parallel && ordered.length > 0 ? ordered : [...ordered, ...close]);
  if (stride > 1) {
    const offset = direction * ((startOf(first) as Affine).constant - (startOf(second) as Affine).constant);
    delay = offset + Math.ceil((delay - offset) / stride) * stride;
  }
  const carried = first.parallel && ordered.find((overlap) => fallsTo(overlap, delay - 1));
  if (carried) return blockedBy(carried, 'it would cross iterations of the fused parallel loop');
  return {
    shift: direction * delay + 0,
    arrays: [...new Set(close.map(({ from }) => from.variable?.name ?? ''))],
  };
}

export function blockedBy(overlap: Overlap, consequence: string): Obstacle {
  const dependence = overlap.describe();
  const { kind, name, from, to } = dependence;
  const verbs = {
    flow: ['writes', 'reads'],
    anti: ['reads', 'overwrites'],
    output: ['writes', 'overwrites'],
  };
  const what =
    kind === 'call'
      ? `the call of ${name} may have side effects`
      : `${kind} dependence on ${name} (line ${from.sourceLine} ${verbs[kind][0]} ${from.text}, line ${to.sourceLine} ${verbs[kind][1]} ${to.text})`;
  return { reason: `${what}: ${consequence}`, dependence };
}

function mismatchOf(first: Nest, second: Nest): string | undefined {
  if (first.step !== second.step) return `their steps differ: ${first.step} and ${second.step}`;
  const [a, b] = [first, second].map(({ origins }) =>
    origins[0].pragma?.words.map(({ text }) => text).join(' '),
  );
  if (a !== b) return a && b ? 'their OpenMP clauses differ' : 'only one of them is parallel';
  if (first.parallel?.collapse) return 'they are parallel loops with collapse';
  if (Math.abs(first.step) === 1) return undefined;
  const [x, y] = [first, second].map(startOf);
  return x && y && isConstant(sumOf(1, x, -1, y))
    ? undefined
    : 'they step from starts that are no fixed distance apart';
}

/** The earliest value of the mirrored counter, and the longest stretch that one run of the loop covers. */
function extentOf(nest: Nest, outer: Domain): { start: number; length: number } {
  const { depth } = outer;
  const domain = domainIn(nest, outer);
  const apart = (level: number): Affine => sumOf(1, counterForm(level), -1, counterForm(depth + 1 + level));
  const together = Array.from({ length: depth }, (_, level) => [
    apart(level),
    scaled(apart(level), -1),
  ]).flat();
  return {
    start: domain.least(scaled(counterForm(depth), Math.sign(nest.step))),
    length: domain.times(domain).where([together]).greatest(apart(depth)) + Math.abs(nest.step),
  };
}
