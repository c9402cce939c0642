import type { CoreResult, Result, ThreadResult } from '../run/result/result.js';
import { sum } from '../support/collections.js';

/** The name of the last cache that holds data. */
export function lastLevel({ experiment }: Result): string {
  const levels = Object.entries(experiment.machine.caches).filter(
    ([, { holds }]) => holds !== 'instructions',
  );
  return levels[levels.length - 1][0];
}

/** The first program whose instructions are no measure of its work, or -1. No rate by instruction compares such runs. */
export function spinnerIn({ programs = [] }: Result): number {
  return programs.findIndex(({ spins }) => spins);
}

export function lastLevelMpki(result: Result): number {
  return spinnerIn(result) < 0 ? result.caches[lastLevel(result)].mpki : Number.NaN;
}

export interface ProgramWork {
  readonly instructions: number;
  /** Of its slowest core. */
  readonly cycles: number;
}

/** By the program's index in the workload. */
export function programsOf({ cores }: Result): Map<number, ProgramWork> {
  const programs = new Map<number, ProgramWork>();
  for (const { program, instructions, cycles } of cores.flatMap<CoreResult | ThreadResult>(
    (core) => core.threads ?? core,
  )) {
    if (program === null) continue;
    const others = programs.get(program) ?? { instructions: 0, cycles: 0 };
    programs.set(program, {
      instructions: others.instructions + instructions,
      cycles: Math.max(others.cycles, cycles),
    });
  }
  return programs;
}

/**
 * The geometric mean over the programs of each one's instructions a cycle; NaN in functional mode. The run's
 * `cycles` would tell of only the slowest program of a mix.
 */
export function programIpc(result: Result): number {
  if (spinnerIn(result) >= 0) return Number.NaN;
  return geometricMean(
    [...programsOf(result).values()].map(({ instructions, cycles }) => instructions / cycles),
  );
}

/** For a timed result; undefined if every program was measured. */
export function whyNoIpc(result: Result): string | undefined {
  if (spinnerIn(result) >= 0) return `program ${spinnerIn(result)} spins`;
  const idle = [...programsOf(result)].find(
    ([, { instructions, cycles }]) => instructions === 0 || cycles === 0,
  );
  return (
    idle &&
    `program ${idle[0]} ${result.experiment.warmup ? 'ended during the warm-up' : 'has no instructions'}`
  );
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** NaN where one of several values is 0 or infinite, since that one would decide the mean alone. */
export function geometricMean(values: readonly number[]): number {
  if (values.every((value) => value === values[0]))
    return Number.isFinite(values[0]) ? values[0] : Number.NaN;
  const logarithm = mean(values.map(Math.log));
  return Number.isFinite(logarithm) ? Math.exp(logarithm) : Number.NaN;
}
