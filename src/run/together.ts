import { type Experiment, isComputed } from '../experiment/experiment.js';
import { Layout } from '../machine/layout.js';
import { opt } from '../policies/replacement/opt.js';
import { Lookahead } from './lookahead.js';
import { checkCounters, partLookupOf } from './parts.js';
import { PassRunner } from './passes.js';
import type { Result } from './result/result.js';
import { type RunOptions, runExperiment } from './run.js';
import { placeThreads } from './seating.js';
import { Simulation } from './simulation.js';
import { closeWorkload, openWorkload, workloadWarnings } from './workload.js';

/**
 * Experiments with the same key differ only in their last level and memory, and can share one simulation of the
 * levels above. There is none where the last level could change what happens above it.
 */
export function sharingKey(experiment: Experiment): string | undefined {
  const { mode, interval, machine, workload } = experiment;
  const { levels, dataPath, instructionPath } = new Layout(machine);
  const upper = levels.slice(0, -1);
  const last = levels[upper.length];
  const prefetchTarget = dataPath.find(({ spec }) => spec.hints === 'honour');
  const isApart =
    last.spec.inclusion === 'non-inclusive' &&
    ![dataPath[0], instructionPath[0], prefetchTarget].includes(last) &&
    upper.every(({ scope, spec }) => scope === 1 && spec.policy.name !== opt.name);
  const isRepeatable = workload.every(
    (program) => isComputed(program) || ('trace' in program && ![program.trace].flat().includes('-')),
  );
  if (mode !== 'functional' || interval !== undefined || !isApart || !isRepeatable) return undefined;
  const { holds, sharedBy } = last.spec;
  const caches = { ...machine.caches, [last.name]: { holds, sharedBy } };
  return JSON.stringify({ ...experiment, machine: { ...machine, caches, memory: undefined } });
}

/** Runs experiments that have the same `sharingKey`. Each outcome is that of a run of its own. */
export async function runTogether(
  experiments: readonly Experiment[],
  options: RunOptions = {},
): Promise<PromiseSettledResult<Result>[]> {
  // Whatever stops the shared run, a flush in the trace or one broken plug-in, each then meets it alone.
  const results = experiments.length > 1 && (await runShared(experiments, options).catch(() => undefined));
  if (results) return results.map((value) => ({ status: 'fulfilled', value }));
  const outcomes: PromiseSettledResult<Result>[] = [];
  for (const experiment of experiments) {
    options.signal?.throwIfAborted();
    outcomes.push(...(await Promise.allSettled([runExperiment(experiment, options)])));
  }
  options.signal?.throwIfAborted();
  return outcomes;
}

/** Rejects where the experiments cannot share after all. */
export async function runShared(
  experiments: readonly Experiment[],
  options: RunOptions = {},
): Promise<Result[]> {
  const lookups = await Promise.all(experiments.map(partLookupOf));
  const members = experiments.map((experiment, index) => ({
    experiment,
    lookahead: new Lookahead(experiment, lookups[index]),
  }));
  const runner = new PassRunner(lookups[0], options);
  const programs = await openWorkload(experiments[0], options.openTrace, options.signal);
  try {
    if (programs.some(({ sources }) => sources.some(({ repeatable }) => !repeatable))) {
      throw new Error('a trace that can be read only once leaves nothing to fall back on');
    }
    if (programs.some(({ sources }) => sources.some(({ sites }) => sites !== undefined))) {
      throw new Error("misses by site are counted for the leader's levels alone");
    }
    const placed = await placeThreads(experiments[0], programs);
    const figures = new Map<object, Omit<Result, 'host'>>();
    for (let pass = 0; figures.size < members.length; pass++) {
      const active = members.filter(({ lookahead }) => pass < lookahead.passes);
      const progress = (core: number): number => simulation.accessesOf(core);
      const [first, ...others] = active.map(({ experiment, lookahead }) => ({
        experiment,
        partFor: lookahead.partsFor(pass, progress),
      }));
      const simulation: Simulation = new Simulation(first.experiment, placed, first.partFor, others);
      await runner.complete(simulation);
      [simulation.finish(), ...simulation.finishVariants()].forEach((result, index) => {
        const { lookahead } = active[index];
        if (pass === lookahead.passes - 1) figures.set(active[index], lookahead.annotate(result));
      });
    }
    return members.map((member) => {
      const { warnings, ...rest } = figures.get(member) as Omit<Result, 'host'>;
      checkCounters(rest);
      return { ...rest, warnings: [...warnings, ...workloadWarnings(programs)], host: runner.host() };
    });
  } finally {
    await closeWorkload(programs);
  }
}
