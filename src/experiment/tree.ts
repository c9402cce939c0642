import { InputError } from '../support/errors.js';
import { isPlainObject, type Path } from '../support/values.js';
import { isPartObject } from './part-kinds.js';
import { isIterable } from './script-access.js';

/** Where a value was written. */
export interface Origin {
  /** `my.yaml:7` or `--set seed=2`. Absent for an object from a script. */
  readonly place?: string;
  /** What a path written there is relative to. */
  readonly directory: string;
  /** Higher overrides lower: a file is one above the file it extends, and the command line is above all. */
  readonly layer: number;
}

/** `null` marks a removed key. It stays in the tree, to tell who removed it. */
interface Scalar {
  readonly kind: 'scalar';
  readonly origin: Origin;
  readonly value: unknown;
}

interface List {
  readonly kind: 'list';
  readonly origin: Origin;
  readonly items: readonly Tree[];
}

export interface Mapping {
  readonly kind: 'mapping';
  readonly origin: Origin;
  readonly entries: ReadonlyMap<string, Tree>;
}

/** An experiment as it was written, each value with its origin. */
export type Tree = Scalar | List | Mapping;

export const MAX_NESTING = 32;
export const MAX_VALUES = 20_000;
export const TOO_DEEP = `found values nested too deeply, expected at most ${MAX_NESTING} levels`;
export const TOO_MANY_VALUES = `found too many values, expected at most ${MAX_VALUES}`;

export function mappingOf(origin: Origin, entries: Iterable<readonly [string, Tree]>): Mapping {
  return { kind: 'mapping', origin, entries: new Map(entries) };
}

export function withoutKey(tree: Tree, key: string): Mapping {
  const entries = tree.kind === 'mapping' ? [...tree.entries] : [];
  return mappingOf(
    tree.origin,
    entries.filter(([name]) => name !== key),
  );
}

export function isRemoved(tree: Tree | undefined): boolean {
  return tree?.kind === 'scalar' && tree.value === null;
}

export function childOf(tree: Tree | undefined, key: string | number): Tree | undefined {
  if (tree?.kind === 'mapping') return tree.entries.get(String(key));
  return tree?.kind === 'list' ? tree.items[Number(key)] : undefined;
}

export function treeAt(root: Tree, path: Path): Tree | undefined {
  return path.reduce(childOf, root);
}

/** The value at `path`, or where there is none, the innermost that would hold it. */
export function closestTree(root: Tree, path: Path): Tree {
  return treeAt(root, path) ?? closestTree(root, path.slice(0, -1));
}

export function refusal(origin: Origin, path: Path, problem: string): InputError {
  return new InputError([origin.place, path.join('.'), problem].filter(Boolean).join(': '));
}

/** A check to call for each value as a tree is built. It stops one that holds itself, or multiplies. */
export function growthGuard(): (origin: Origin, depth: number) => void {
  let values = 0;
  return (origin, depth) => {
    if (depth > MAX_NESTING) throw refusal(origin, [], TOO_DEEP);
    if (++values > MAX_VALUES) throw refusal(origin, [], TOO_MANY_VALUES);
  };
}

/** A key whose value is `undefined` counts as not written. A script's own parts and accesses stay whole. */
export function treeFromPlain(plain: unknown, origin: Origin): Tree {
  const guard = growthGuard();
  function convert(value: unknown, depth: number, key?: string): Tree {
    guard(origin, depth);
    const isWhole = isPartObject(value) || (key === 'accesses' && isIterable(value));
    if (isWhole) return { kind: 'scalar', origin, value };
    if (Array.isArray(value)) {
      return { kind: 'list', origin, items: Array.from(value, (item) => convert(item, depth + 1)) };
    }
    if (!isPlainObject(value)) return { kind: 'scalar', origin, value };
    const written = Object.entries(value).filter(([, item]) => item !== undefined);
    return mappingOf(
      origin,
      written.map(([key, item]) => [key, convert(item, depth + 1, key)]),
    );
  }
  return convert(plain, 0);
}

export function plainFromTree(tree: Tree | undefined): unknown {
  if (tree?.kind === 'list') return tree.items.map(plainFromTree);
  if (tree?.kind !== 'mapping') return tree?.value;
  return Object.fromEntries([...tree.entries].map(([key, item]) => [key, plainFromTree(item)]));
}
