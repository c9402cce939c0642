import { InputError } from '../../support/errors.js';
import type { Access } from '../access.js';
import type { OptionDeclaration, PartContext } from '../part.js';
import { EMPTY, type Owners } from './partition.js';

export type OwnerKind = 'program' | 'core';

export const BY: OptionDeclaration = {
  type: 'choice',
  default: 'program',
  choices: ['program', 'core'],
  summary: 'What owns a share of the cache',
};

/** Tells whose a line is. Owners have their numbers in the whole machine. */
export class Ownership {
  /** Of the whole workload. */
  readonly count: number;
  /** Those that reach this instance of the cache, ascending. An idle cluster has none. */
  readonly present: readonly number[];
  private readonly ownerOfCore: Int32Array;

  constructor(
    { programOfCore, firstCore, cores }: PartContext,
    readonly kind: OwnerKind,
  ) {
    this.ownerOfCore = Int32Array.from(programOfCore, (program, core) =>
      kind === 'core' && program >= 0 ? core : program,
    );
    this.count = Math.max(-1, ...this.ownerOfCore) + 1;
    this.present = [...new Set(this.ownerOfCore.slice(firstCore, firstCore + cores))]
      .filter((owner) => owner >= 0)
      .sort((a, b) => a - b);
  }

  ofAccess(access: Access): number {
    return this.ownerOfCore[access.core];
  }

  /** EMPTY for an empty way. */
  ofWay(owners: Owners, set: number, way: number): number {
    const core = owners.coreOf(set, way);
    return core === EMPTY ? EMPTY : this.ownerOfCore[core];
  }

  /** Refuses an option that has entries for owners that do not exist. */
  checkList(partition: string, option: string, list: readonly number[]): void {
    if (list.length <= this.count) return;
    throw misfit(
      partition,
      `found ${list.length} entries in ${option}, expected at most ${this.count}: one for each ${this.kind} that the workload runs`,
    );
  }
}

/** For what only the workload shows, and `refuse` therefore cannot. */
export function misfit(partition: string, problem: string): InputError {
  return new InputError(`partition ${partition}: ${problem}`);
}
