import { isRemoved, plainFromTree, refusal, type Tree } from '../experiment/tree.js';
import { oneOf } from '../support/nearest.js';
import { parseSize } from '../support/units.js';
import { type Path, quote } from '../support/values.js';
import { type Dimension, pointValueOf } from './axes.js';
import { type Axis, identityOf, type Point, type PointValue, pointLabel } from './results.js';

/** Reads `exclude`: rules, each of which rules out the points that have all of its values. */
export function readExclusions(tree: Tree | undefined, axes: readonly Axis[]): (point: Point) => boolean {
  if (tree === undefined || isRemoved(tree)) return () => false;
  const path = ['sweep', 'exclude'];
  const rules = (tree.kind === 'list' ? tree.items : [tree]).map((rule) =>
    readChoices(rule, axes, path).map(([axis, choice]) => {
      const isOneValue = choice.kind !== 'list' || findValue(axis, choice) !== undefined;
      const values = (isOneValue ? [choice] : choice.items).map((item) => requireValue(axis, item, path));
      return { key: axis.key, identities: new Set(values.map(identityOf)) };
    }),
  );
  return (point) =>
    rules.some((rule) => rule.every(({ key, identities }) => identities.has(identityOf(point[key]))));
}

/** Reads `baseline`: values of some settings, or a lone value. By default it is the first point's settings. */
export function readBaseline(
  tree: Tree | undefined,
  dimensions: readonly Dimension[],
  axes: readonly Axis[],
  points: readonly Point[],
): Point {
  const settings = axes.filter(({ role }) => role === 'setting');
  const valuesOf = (point: Point, keys: readonly { key: string }[]): Point =>
    Object.fromEntries(keys.map(({ key }) => [key, point[key]]));
  if (tree === undefined || isRemoved(tree)) return valuesOf(points[0], settings);

  const path = ['sweep', 'baseline'];
  const choices =
    tree.kind === 'mapping' ? readChoices(tree, axes, path) : [loneChoice(tree, settings, path)];
  const named: Record<string, PointValue> = {};
  for (const [axis, choice] of choices) {
    if (axis.role !== 'setting') {
      throw refusal(choice.origin, path, `found ${axis.key}, which is averaged over; expected a setting`);
    }
    named[axis.key] = requireValue(axis, choice, path);
  }
  const example = points.find((point) =>
    Object.entries(named).every(([key, value]) => identityOf(point[key]) === identityOf(value)),
  );
  if (example === undefined) {
    const label = pointLabel(
      choices.map(([axis]) => axis),
      named,
    );
    throw refusal(tree.origin, path, `found no point with ${label}, expected one that the sweep runs`);
  }
  // Naming one of the axes that move together names them all.
  return valuesOf(
    example,
    dimensions.filter((each) => each.some(({ key }) => Object.hasOwn(named, key))).flat(),
  );
}

function readChoices(tree: Tree, axes: readonly Axis[], path: Path): [Axis, Tree][] {
  if (tree.kind !== 'mapping' || tree.entries.size === 0) {
    throw refusal(tree.origin, path, `found ${quote(plainFromTree(tree))}, expected swept keys with values`);
  }
  return [...tree.entries].map(([key, choice]) => {
    const axis = axes.find((each) => each.key === key);
    if (axis) return [axis, choice];
    const keys = axes.map((each) => each.key);
    throw refusal(choice.origin, path, `found ${quote(key)}, expected a swept key: ${oneOf(key, keys)}`);
  });
}

function loneChoice(tree: Tree, settings: readonly Axis[], path: Path): [Axis, Tree] {
  const holders = settings.filter((axis) => findValue(axis, tree) !== undefined);
  if (holders.length === 1) return [holders[0], tree];
  const found = `${quote(plainFromTree(tree))} among the values of ${holders.length} swept settings`;
  throw refusal(tree.origin, path, `found ${found}, expected it in one; or write { KEY: VALUE }`);
}

function requireValue(axis: Axis, tree: Tree, path: Path): PointValue {
  const value = findValue(axis, tree);
  if (value !== undefined) return value;
  const written = plainFromTree(tree);
  const choices = oneOf(String(written), axis.labels);
  throw refusal(tree.origin, path, `found ${quote(written)}, expected a value of ${axis.key}: ${choices}`);
}

/** The value as written, by its label, or as another spelling of the same size. */
function findValue({ values, labels }: Axis, tree: Tree): PointValue | undefined {
  const written = pointValueOf(tree);
  const bytes = /b$/i.test(String(written)) ? parseSize(written) : undefined;
  const indices = [
    values.findIndex((value) => identityOf(value) === identityOf(written)),
    typeof written === 'string' ? labels.indexOf(written) : -1,
    values.findIndex((value) => bytes !== undefined && parseSize(value) === bytes),
  ];
  return values[indices.find((index) => index >= 0) ?? values.length];
}
