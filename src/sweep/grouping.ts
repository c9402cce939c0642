import { groupBy } from '../support/collections.js';
import { type Axis, identityOf, type Point } from './results.js';

export function identify(axes: readonly Axis[], point: Point): string {
  return identityOf(axes.map(({ key }) => point[key]));
}

export function pick(axes: readonly Axis[], point: Point): Point {
  return Object.fromEntries(axes.map(({ key }) => [key, point[key]]));
}

/** The combinations of values that the points have on these axes. */
export function distinct(axes: readonly Axis[], points: readonly Point[]): Point[] {
  return groupByAxes(axes, points).map(([first]) => pick(axes, first));
}

export function groupByAxes<Item>(
  axes: readonly Axis[],
  items: readonly Item[],
  pointOf: (item: Item) => Point = (item) => item as Point,
): Item[][] {
  return [...groupBy(items, (item) => identify(axes, pointOf(item))).values()];
}
