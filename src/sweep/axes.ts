import {
  isRemoved,
  MAX_NESTING,
  type Mapping,
  type Origin,
  plainFromTree,
  refusal,
  type Tree,
} from '../experiment/tree.js';
import { expandRange } from '../support/range.js';
import { formatNumber } from '../support/units.js';
import { quote } from '../support/values.js';
import { keyLabels, valueLabels } from './labels.js';
import { EXPECTED_FEWER_POINTS, MAX_POINTS } from './limits.js';
import { type Axis, identityOf, type PointValue } from './results.js';

/** The keys of `sweep` that are no axes. */
export const RESERVED_KEYS = ['together', 'exclude', 'baseline'];

/** An axis as it was written. In a `together`, its values may repeat. */
export interface WrittenAxis {
  readonly key: string;
  readonly path: readonly string[];
  readonly origin: Origin;
  readonly trees: readonly Tree[];
  readonly values: readonly PointValue[];
}

/** One axis, or several of equal length that move together. */
export type Dimension = readonly WrittenAxis[];

export function readDimensions(sweep: Mapping): Dimension[] {
  const dimensions = presentEntries(sweep).flatMap(([key, tree]) => {
    if (key === 'together') return (tree.kind === 'list' ? tree.items : [tree]).map(readTogether);
    return RESERVED_KEYS.includes(key) ? [] : [[readAxis(key, tree)]];
  });
  if (dimensions.length === 0) {
    throw refusal(sweep.origin, ['sweep'], 'found no axis, expected a key with its values, as in seed: 1..3');
  }
  const axes = dimensions.flat();
  for (const axis of axes) {
    if (axes.find(({ path }) => path.join('.') === axis.path.join('.')) === axis) continue;
    throw refusal(axis.origin, ['sweep'], `found the axis ${axis.key} again, expected it once`);
  }
  const lengths = dimensions.map(([{ values }]) => values.length);
  const points = lengths.reduce((product, length) => product * length, 1);
  if (points > MAX_POINTS) {
    const found = `${lengths.map((length) => formatNumber(length)).join(' x ')} combinations`;
    throw refusal(sweep.origin, ['sweep'], `found ${found}, ${EXPECTED_FEWER_POINTS}`);
  }
  dimensions.forEach(refuseRepeats);
  return dimensions;
}

/** The axes as the results give them. */
export function describeAxes(dimensions: readonly Dimension[]): Axis[] {
  const labels = keyLabels(dimensions.flat().map(({ key }) => key));
  return dimensions
    .flatMap((dimension) => dimension.map((axis) => ({ ...axis, role: roleOf(dimension) })))
    .map(({ key, role, values: written }, index) => {
      const values = [...new Map(written.map((value) => [identityOf(value), value])).values()];
      return { key, label: labels[index], role, values, labels: valueLabels(values, key) };
    });
}

/** JSON has no place for an address beyond 2^53, except as text. */
export function pointValueOf(tree: Tree): PointValue {
  if (tree.kind === 'list') return tree.items.map(pointValueOf);
  if (tree.kind === 'mapping')
    return Object.fromEntries([...tree.entries].map(([key, item]) => [key, pointValueOf(item)]));
  return typeof tree.value === 'bigint' ? `0x${tree.value.toString(16)}` : (tree.value as PointValue);
}

/** Without those that `null` has removed. */
function presentEntries({ entries }: Mapping): [string, Tree][] {
  return [...entries].filter(([, tree]) => !isRemoved(tree));
}

function roleOf(dimension: Dimension): Axis['role'] {
  const others = dimension.filter(({ path }) => path.at(-1) !== 'seed');
  if (others.length === 0) return 'seed';
  return others.some(({ path }) => path[0] === 'workload') ? 'workload' : 'setting';
}

function readTogether(tree: Tree): Dimension {
  const path = ['sweep', 'together'];
  const axes = tree.kind === 'mapping' ? presentEntries(tree).map(([key, item]) => readAxis(key, item)) : [];
  if (axes.length === 0) {
    throw refusal(
      tree.origin,
      path,
      `found ${quote(plainFromTree(tree))}, expected keys, each with its values`,
    );
  }
  const [{ key, values }] = axes;
  const uneven = axes.find((axis) => axis.values.length !== values.length);
  if (uneven === undefined) return axes;
  const problem = `found ${uneven.values.length} values for ${uneven.key}, expected ${values.length} as for ${key}`;
  throw refusal(uneven.origin, path, problem);
}

function readAxis(key: string, tree: Tree): WrittenAxis {
  const refuse = (problem: string, { origin }: Tree = tree): Error =>
    refusal(origin, ['sweep', key], problem);
  const path = key.replace(/\[(\d+)\]/g, '.$1').split('.');
  if (path.includes('') || path.length > MAX_NESTING || ['extends', 'sweep'].includes(path[0])) {
    throw refuse(`found ${quote(key)}, expected a key that can be swept, such as machine.cores`);
  }
  const rangeOf = (item: Tree): Tree[] | undefined => {
    if (item.kind !== 'scalar' || typeof item.value !== 'string') return undefined;
    const expected = (what: string): Error => refuse(`found ${quote(item.value)}, expected ${what}`, item);
    const isSize = /(size|line|bytes)$/i.test(key);
    return expandRange(item.value, { isSize }, expected)?.map((value) => ({ ...item, value }));
  };

  const trees = rangeOf(tree) ?? [];
  for (const item of tree.kind === 'list' ? tree.items : []) {
    trees.push(...(rangeOf(item) ?? [item]));
    if (trees.length > MAX_POINTS) throw refuse(`found too many values, ${EXPECTED_FEWER_POINTS}`);
  }
  if (trees.length === 0) {
    const advice = tree.kind === 'mapping' ? '; write a key in one piece, as in machine.caches.llc.size' : '';
    throw refuse(`found ${quote(plainFromTree(tree))}, expected a list of values or a range${advice}`);
  }
  return { key, path, origin: tree.origin, trees, values: trees.map(pointValueOf) };
}

/** A repeated value would count twice in every mean. */
function refuseRepeats(dimension: Dimension): void {
  const [{ key, trees, values }] = dimension;
  const seen = new Set<string>();
  trees.forEach(({ origin }, index) => {
    const identity = identityOf(dimension.map((axis) => axis.values[index]));
    if (seen.has(identity)) {
      throw refusal(origin, ['sweep', key], `found ${quote(values[index])} again, expected each value once`);
    }
    seen.add(identity);
  });
}
