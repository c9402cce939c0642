import type { SizeCurve } from './workload.js';

/** What the generalised Pareto distribution of scale 1 exceeds with probability `tail`. */
export function paretoAbove(tail: number, shape: number): number {
  return shape === 0 ? -Math.log(tail) : Math.expm1(-shape * Math.log(tail)) / shape;
}

/** The inverse of `paretoAbove`, continued below 0, which is where the extreme value distribution needs it. */
export function paretoTail(x: number, shape: number): number {
  if (shape === 0) return Math.exp(-x);
  if (shape * x <= -1) return shape > 0 ? Number.POSITIVE_INFINITY : 0;
  return Math.exp(-Math.log1p(shape * x) / shape);
}

/**
 * The probability that a draw from the uncut curve is `size` or more. A Pareto draw is rounded down, so that its
 * location is the first size, and an extreme value to the nearest, so that its mode stays in place.
 */
export function sizeTail({ distribution, location, scale, shape }: SizeCurve, size: number): number {
  if (distribution === 'pareto') return paretoTail(Math.max(0, size - location) / scale, shape);
  return -Math.expm1(-paretoTail((size - 0.5 - location) / scale, shape));
}

/** The size at which `sizeTail` falls below `tail`, within the curve's range. */
export function sizeAt({ distribution, location, scale, shape, min, max }: SizeCurve, tail: number): number {
  const above = distribution === 'pareto' ? tail : -Math.log1p(-tail);
  const size = location + scale * paretoAbove(above, shape) + (distribution === 'pareto' ? 0 : 0.5);
  return Math.min(max, Math.max(min, Math.floor(size)));
}
