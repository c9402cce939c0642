import type { Path } from '../support/values.js';
import type { Experiment } from './experiment.js';
import { childOf, closestTree, plainFromTree, type Tree, treeAt } from './tree.js';

interface Source {
  readonly tree: Tree;
  /** The experiment as it was resolved, in JSON: a script may have changed the object since. */
  readonly resolved: string;
}

// Kept beside the experiment, which stays plain data.
const sources = new WeakMap<object, Source>();

export function rememberSource(experiment: Experiment, tree: Tree): void {
  sources.set(experiment, { tree, resolved: JSON.stringify(experiment) });
}

/** Gives `experiment` the lines of `input`, if that was loaded from a file and still says the same. */
export function inheritSource(experiment: Experiment, input: object): void {
  const source = sources.get(input);
  if (source?.resolved === JSON.stringify(experiment)) sources.set(experiment, source);
}

/**
 * Where a key was written, as `my.yaml:7` or `--set machine.cores=2`; for a default, where the mapping that
 * would hold it was. Undefined for what a script supplied, and for a copy of the loaded experiment.
 */
export function locate(experiment: Experiment, path: Path): string | undefined {
  const source = sources.get(experiment);
  return source && closestTree(source.tree, path).origin.place;
}

/** What a script wrote at `path`: its own part or accesses, which the resolved experiment only mentions. */
export function suppliedAt(experiment: Experiment, path: Path): unknown {
  const source = sources.get(experiment);
  return source && plainFromTree(treeAt(source.tree, path));
}

/** Whether the experiment was written with a `sweep`, which resolving leaves out. */
export function hadSweep(experiment: Experiment): boolean {
  return childOf(sources.get(experiment)?.tree, 'sweep')?.kind === 'mapping';
}
