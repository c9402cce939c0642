import type { Experiment } from '../experiment/experiment.js';
import { usesOpt } from './lookahead.js';
import { checkCounters, partLookupOf } from './parts.js';
import { PassRunner } from './passes.js';
import { withRepeatable } from './repeatable.js';
import type { Result } from './result/result.js';
import type { Tapping } from './taps.js';
import {
  closeWorkload,
  openPrograms,
  type Program,
  type TraceOpener,
  withHintRules,
  workloadWarnings,
} from './workload.js';

export interface Progress {
  /** Simulated so far, by all cores, with the warm-up and any earlier pass. */
  readonly accesses: number;
  readonly seconds: number;
}

export interface RunOptions {
  /** Called up to twenty times a second, and not at all in a shorter run. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** @internal For a sweep, which chooses where a trace is decoded and may hold a copy of it. */
  readonly openTrace?: TraceOpener;
}

/** Runs a resolved experiment on its own workload. */
export async function runExperiment(experiment: Experiment, options: RunOptions = {}): Promise<Result> {
  const programs = await openPrograms(experiment, options.openTrace, options.signal);
  try {
    return await runPrograms(experiment, programs, options);
  } finally {
    await closeWorkload(programs);
  }
}

/** Runs a resolved experiment, with its hint rules, on programs that the caller opens and closes. */
export async function runPrograms(
  experiment: Experiment,
  unhinted: readonly Program[],
  options: RunOptions = {},
): Promise<Result> {
  options.signal?.throwIfAborted();
  const runner = new PassRunner(await partLookupOf(experiment), options);
  const measure = async (repeatable: readonly Program[], tapping?: Tapping): Promise<Result> => {
    const programs = await withHintRules(experiment, repeatable);
    const pass = await runner.run(experiment, programs, { tapping });
    const { warnings, ...figures } = pass.result;
    checkCounters(figures);
    const allWarnings = [...warnings, ...workloadWarnings(programs)];
    const mix =
      experiment.alone && (await (await import('./alone/alone.js')).compareWithAlone(programs, pass, runner));
    return { ...figures, ...(mix && { mix }), warnings: allWarnings, host: runner.host() };
  };
  const work = async (programs: readonly Program[]): Promise<Result> =>
    experiment.taps === undefined
      ? measure(programs)
      : (await import('./taps.js')).withTaps(experiment, (tapping) => measure(programs, tapping));
  return experiment.alone || usesOpt(experiment)
    ? withRepeatable(unhinted, work, options.signal)
    : work(unhinted);
}
