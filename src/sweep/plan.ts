import { assign, parseAssignment } from '../experiment/assignment.js';
import type { Experiment } from '../experiment/experiment.js';
import { applyOverrides, type Overrides } from '../experiment/overrides.js';
import { spellOutPrograms } from '../experiment/program-argument.js';
import { resolveTree } from '../experiment/resolve.js';
import {
  childOf,
  isRemoved,
  type Mapping,
  mappingOf,
  type Origin,
  plainFromTree,
  refusal,
  type Tree,
  treeAt,
  withoutKey,
} from '../experiment/tree.js';
import { InputError } from '../support/errors.js';
import { type Path, quote } from '../support/values.js';
import { type Dimension, describeAxes, RESERVED_KEYS, readDimensions, type WrittenAxis } from './axes.js';
import { type Axis, type Point, pointLabel } from './results.js';
import { checkRunnable, refuseCode } from './runnable.js';
import { readBaseline, readExclusions } from './selection.js';

export interface Plan {
  readonly axes: readonly Axis[];
  readonly baseline: Point;
  readonly rows: readonly { readonly point: Point; readonly experiment: Experiment }[];
}

/** Above the file and the command line, so that a key which a value leaves without effect lapses. */
const AXIS_LAYER = 1;

/** Expands the `sweep` of a merged tree, and checks every point. Rejects with an `InputError`. */
export async function planSweep(tree: Tree, overrides: Overrides = {}): Promise<Plan> {
  refuseCode(tree);
  const commandLine: Origin = { directory: process.cwd(), layer: 0 };
  const assignments = (overrides.set ?? []).map((argument) => ({
    argument,
    ...parseAssignment(argument, { ...commandLine, place: `--set ${argument}` }),
  }));
  const changesSweep = ({ key }: { key: Path }): boolean => key[0] === 'sweep';
  const sweep = sweepOf(
    assignments.filter(changesSweep).reduce((all, { key, value }) => assign(all, inSweep(key), value), tree),
  );
  const dimensions = readDimensions(sweep);
  const axes = describeAxes(dimensions);
  const isExcluded = readExclusions(childOf(sweep, 'exclude'), axes);
  const combinations = combine(dimensions).filter(({ point }) => !isExcluded(point));
  if (combinations.length === 0) {
    const { origin } = childOf(sweep, 'exclude') as Tree;
    throw refusal(origin, ['sweep', 'exclude'], 'found every point excluded, expected at least one to run');
  }
  const points = combinations.map(({ point }) => point);
  const baseline = readBaseline(childOf(sweep, 'baseline'), dimensions, axes, points);

  // An assignment within a swept value, such as workload.0.replay under workload, has to come after it.
  const isWithinAxis = ({ key }: { key: Path }): boolean =>
    dimensions
      .flat()
      .some(({ path }) => key.length > path.length && path.every((step, at) => step === key[at]));
  const argumentsOf = (within: boolean): string[] =>
    assignments
      .filter((each) => !changesSweep(each) && isWithinAxis(each) === within)
      .map((each) => each.argument);
  const early = { traces: overrides.traces, set: argumentsOf(false) };
  const late = { format: overrides.format, set: argumentsOf(true) };
  const base = await applyOverrides(withoutKey(tree, 'sweep'), early, commandLine);
  for (const axis of dimensions.flat()) refuseOverride(base, axis);

  const rows: Plan['rows'][number][] = [];
  const foundTraces = new Set<string>();
  for (const { point, values } of combinations) {
    try {
      let assigned = base;
      for (const [{ path }, value] of values.toSorted(([a], [b]) => a.path.length - b.path.length))
        assigned = await spellOutPrograms(assign(assigned, path, spellOut(path, raised(value))));
      const experiment = await resolveTree(
        await applyOverrides(assigned, late, { ...commandLine, layer: AXIS_LAYER }),
      );
      await checkRunnable(experiment, foundTraces);
      rows.push({ point, experiment });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${error.message} (at the point ${pointLabel(axes, point)})`);
    }
  }
  return { axes, baseline, rows };
}

/** Within `sweep`, a dotted key is one key. */
function inSweep(key: Path): Path {
  const depth = RESERVED_KEYS.includes(String(key[1])) ? 2 : 1;
  return key.length > depth ? [...key.slice(0, depth), key.slice(depth).join('.')] : key;
}

function sweepOf(tree: Tree): Mapping {
  const sweep = childOf(tree, 'sweep');
  if (sweep?.kind === 'mapping') return sweep;
  const found = sweep === undefined || isRemoved(sweep) ? 'nothing' : quote(plainFromTree(sweep));
  const problem = `found ${found}, expected keys with their values, as in sweep: { seed: 1..3 }`;
  throw refusal((sweep ?? tree).origin, ['sweep'], problem);
}

interface Combination {
  readonly point: Point;
  readonly values: readonly (readonly [WrittenAxis, Tree])[];
}

function combine(dimensions: readonly Dimension[]): Combination[] {
  let combinations: Combination[] = [{ point: {}, values: [] }];
  for (const dimension of dimensions) {
    combinations = combinations.flatMap(({ point, values }) =>
      dimension[0].values.map((_, index) => ({
        point: { ...point, ...Object.fromEntries(dimension.map((axis) => [axis.key, axis.values[index]])) },
        values: [...values, ...dimension.map((axis) => [axis, axis.trees[index]] as const)],
      })),
    );
  }
  return combinations;
}

/** An option that an axis would overwrite at every point would have no effect. */
function refuseOverride(base: Tree, { key, path, origin }: WrittenAxis): void {
  const visit = (tree: Tree | undefined): void => {
    if (tree?.kind === 'scalar' && tree.origin.layer === 0 && tree.origin.place?.startsWith('--')) {
      const problem = `found ${key} swept at ${origin.place}, expected it set or swept, not both`;
      throw refusal(tree.origin, [], `${problem}; --set sweep.${key}=null drops the axis`);
    }
    if (tree?.kind === 'list') tree.items.forEach(visit);
    if (tree?.kind === 'mapping') tree.entries.forEach(visit);
  };
  visit(treeAt(base, path));
}

function raised(tree: Tree): Tree {
  const origin = { ...tree.origin, layer: AXIS_LAYER };
  if (tree.kind === 'scalar') return { ...tree, origin };
  if (tree.kind === 'list') return { ...tree, origin, items: tree.items.map(raised) };
  return mappingOf(
    origin,
    [...tree.entries].map(([key, item]) => [key, raised(item)]),
  );
}

/** A path stands for a program that runs this trace, and a program for a workload of that one. */
function spellOut(path: Path, value: Tree): Tree {
  if (path[0] !== 'workload' || path.length > 2 || isRemoved(value)) return value;
  const program = (tree: Tree): Tree =>
    tree.kind === 'mapping' ? tree : mappingOf(tree.origin, [['trace', tree]]);
  if (path.length === 2) return program(value);
  return {
    kind: 'list',
    origin: value.origin,
    items: (value.kind === 'list' ? value.items : [value]).map((item) =>
      item.kind === 'scalar' ? item : program(item),
    ),
  };
}
