import type { MachineSpec } from '../machine/spec.js';
import type { HintRule } from './hint-rule.js';

/** Stands in a resolved experiment for accesses that no file holds, and ends the name of such a part. */
export const FROM_A_SCRIPT = '(from a script)';

/** A number of accesses, or of the unit named. */
export type Span<Unit extends string = 'instructions'> = number | `${number} ${Unit}`;

/** Of all programs together, where they share cores. */
export const MAX_THREADS = 1024;

/** What every kind of program has. */
interface AnyProgram {
  /** The core of each thread, in the order of their numbers. Absent where they take the next free ones. */
  readonly cores?: readonly number[];
  /** Start again at the end, for as long as the run goes on. */
  readonly replay: boolean;
}

/** One program: an address space, and the files that hold its threads. */
export interface TraceProgram extends AnyProgram {
  /** Absolute paths, or `-` for standard input. */
  readonly trace: string | readonly string[];
  /** Absent where it is to be detected. */
  readonly format?: string;
}

/** A program whose accesses a script supplied. */
export interface ScriptProgram extends AnyProgram {
  readonly accesses: typeof FROM_A_SCRIPT;
  readonly trace?: undefined;
  /** They are numbered from 0. Absent where they are to be found from the records. */
  readonly threads?: number;
}

/** A program that is computed. Its other keys are those of its generator, or of a kernel. */
export type ComputedProgram = ({ readonly generator: string } | { readonly kernel: string }) &
  AnyProgram & {
    readonly [key: string]: unknown;
  };

export type ProgramSpec = TraceProgram | ScriptProgram | ComputedProgram;

export function isComputed(program: ProgramSpec): program is ComputedProgram {
  return 'generator' in program || 'kernel' in program;
}

/** A level's demand accesses, or those that miss, to be written as a trace. */
export interface TapSpec {
  readonly cache: string;
  readonly stream: 'accesses' | 'misses';
  /** An absolute path. */
  readonly out: string;
}

/** An experiment with every default filled in. Saved as YAML or JSON, it loads again as the same. */
export interface Experiment {
  readonly seed: number;
  readonly mode: 'timing' | 'functional';
  readonly warmup: Span;
  readonly limit?: Span;
  readonly classify: boolean;
  /** The distance between samples; accesses and instructions are summed over the cores. */
  readonly interval?: Span<'instructions' | 'cycles'>;
  /** Also run each program of a mix by itself. */
  readonly alone: boolean;
  /** Lets threads share cores: how long each runs in its turn. */
  readonly timeSlice?: Span;
  readonly machine: MachineSpec;
  readonly workload: readonly ProgramSpec[];
  /** The first that matches an access decides its hint. */
  readonly hints: readonly HintRule[];
  readonly taps?: readonly TapSpec[];
}
