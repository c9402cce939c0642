import { resolve } from 'node:path';
import type { InputError } from '../support/errors.js';
import type { Field } from '../support/fields.js';
import type { Path } from '../support/values.js';
import { closestTree, isRemoved, type Origin, plainFromTree, refusal, type Tree, treeAt } from './tree.js';

const NEVER_WRITTEN = Number.NEGATIVE_INFINITY;

/** The merged experiment as it was written: who wrote which key, and so who is to blame for a conflict. */
export class Written {
  constructor(private readonly root: Tree) {}

  has(path: Path): boolean {
    const tree = treeAt(this.root, path);
    return tree !== undefined && !isRemoved(tree);
  }

  /** Undefined for a list or a mapping too. */
  scalar(path: Path): unknown {
    const tree = treeAt(this.root, path);
    return tree?.kind === 'scalar' ? tree.value : undefined;
  }

  /** In the order written, removed ones included. */
  keys(path: Path): string[] {
    const tree = treeAt(this.root, path);
    return tree?.kind === 'mapping' ? [...tree.entries.keys()] : [];
  }

  origin(path: Path): Origin {
    return closestTree(this.root, path).origin;
  }

  /** A path that was written at `path`, made absolute. */
  absolute(path: Path, file: string): string {
    return resolve(this.origin(path).directory, file);
  }

  /** Checks the value at `path`, where an absent one is an empty mapping. `advice` ends a message on a key. */
  parse<Value>(schema: Field<Value>, path: Path, advice?: (key: Path) => string): Value {
    const result = schema.safeParse(plainFromTree(treeAt(this.root, path)) ?? {});
    if (result.success) return result.data;
    // A misspelt key also leaves the right one missing; the spelling is the news.
    const { issues } = result.error;
    const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
    const at = [...path, ...(issue.path as Path)];
    const culprit = issue.code === 'unrecognized_keys' ? [...at, issue.keys[0]] : at;
    throw refusal(this.origin(culprit), at, issue.message + (advice?.(culprit) ?? ''));
  }

  /** Names the place of `path`, or of the cause that was written over it later. */
  refuse(path: Path, problem: string, causes: readonly Path[] = []): InputError {
    let latest = this.origin(path);
    for (const cause of causes) if (this.layer(cause) > latest.layer) latest = this.origin(cause);
    return refusal(latest, path, problem);
  }

  /** Whether one of `causes` was written over the file that wrote `path`. */
  isOvertaken(path: Path, causes: readonly Path[]): boolean {
    return causes.some((cause) => this.layer(cause) > this.layer(path));
  }

  /**
   * For a key that `causes` leave without effect. It lapses if it was inherited from before one of them, and is
   * refused if it was written with them or after.
   */
  discard(path: Path, causes: readonly Path[], problem: string): undefined {
    if (this.has(path) && !this.isOvertaken(path, causes)) throw this.refuse(path, problem);
    return undefined;
  }

  /** Removing a key, or a mapping around it, counts as writing it. */
  private layer(path: Path): number {
    const tree = closestTree(this.root, path);
    return treeAt(this.root, path) || isRemoved(tree) ? tree.origin.layer : NEVER_WRITTEN;
  }
}
