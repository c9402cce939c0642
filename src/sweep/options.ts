import { InputError } from '../support/errors.js';
import { oneOf } from '../support/nearest.js';
import { quote } from '../support/values.js';

export interface SweepProgress {
  readonly total: number;
  /** Points that have ended, with those that failed and those that the folder held already. */
  readonly done: number;
  readonly failed: number;
  readonly reused: number;
  /** An estimate, from the first point that ends. */
  readonly secondsLeft?: number;
}

/** What each task asks Slurm for. The cluster's defaults apply to the rest. */
export interface SlurmOptions {
  readonly partition?: string;
  /** As `sbatch` takes it: minutes, `H:MM:SS` or `D-H`. */
  readonly time?: string | number;
  /** A size, such as `4GiB`. */
  readonly memory?: string | number;
}

export interface SweepOptions {
  /** The folder for the results. Points that it holds already are not run again. */
  readonly out: string;
  /** Worker threads, by default one for each core; or the cap on running Slurm tasks, by default none. */
  readonly jobs?: number;
  /** `false` makes every point decode its traces and simulate all its levels. The results are the same. */
  readonly share?: boolean;
  /** Runs the points as Slurm job arrays, and waits for them. */
  readonly slurm?: SlurmOptions;
  /** Called at the start, and as each point ends. */
  readonly onProgress?: (progress: SweepProgress) => void;
  /** Stops the sweep, which then rejects with the signal's reason. Finished points are kept. */
  readonly signal?: AbortSignal;
}

const OPTION_NAMES = ['out', 'jobs', 'share', 'slurm', 'onProgress', 'signal'];

/** For scripts without types. */
export function checkOptions(options: SweepOptions | undefined): void {
  const { out, jobs, share } = options ?? {};
  const refuse = (name: string, found: unknown, expected: string): InputError =>
    new InputError(`${name}: found ${quote(found)}, expected ${expected}`);
  refuseUnknownOptions(options ?? {}, OPTION_NAMES);
  if (typeof out !== 'string') throw refuse('out', out, 'the path of a folder for the results');
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1)) {
    throw refuse('jobs', jobs, 'a whole number of at least 1');
  }
  if (share !== undefined && typeof share !== 'boolean') throw refuse('share', share, 'true or false');
}

export function refuseUnknownOptions(options: object, names: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`found the option ${quote(unknown)}, expected ${oneOf(unknown, names)}`);
}
