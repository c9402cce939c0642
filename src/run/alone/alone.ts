import type { Experiment } from '../../experiment/experiment.js';
import { sum } from '../../support/collections.js';
import type { AccessSource, BatchStream } from '../../trace/source.js';
import type { Pass, PassRunner } from '../passes.js';
import { refusal } from '../refusal.js';
import type { MixResult, Result } from '../result/result.js';
import type { Program } from '../workload.js';
import { SameStretch, stretchesOf } from './same-stretch.js';

/** Runs each program of a finished mix by itself, and compares. The programs must be repeatable. */
export async function compareWithAlone(
  programs: readonly Program[],
  shared: Pass,
  runner: PassRunner,
): Promise<MixResult> {
  const { experiment } = shared.result;
  const unshared = withoutSharing(experiment);
  const running = shared.simulation.schedule.threads.programs;
  const sharedIpcs = programs.map((_, program) => ipcOf(shared.result, program, experiment));
  const compared: MixResult['programs'][number][] = [];
  for (const [program, ipcShared] of sharedIpcs.entries()) {
    // The others stay, with no records, so that this one keeps its cores and the place of its addresses.
    const company = running.map(({ traces }, other) =>
      other === program
        ? programs[program]
        : { sources: traces.map(({ threads }) => idle(threads)), replay: false },
    );
    const stretches = stretchesOf(shared.simulation, program, experiment);
    const { result } = await runner.run(unshared, company, {
      prepare: (simulation) => {
        simulation.schedule.measurement = new SameStretch(unshared, simulation, stretches);
      },
    });
    const ipcAlone = ipcOf(result, program, experiment);
    compared.push({ ipcAlone, ipcShared, slowdown: ipcAlone / ipcShared });
  }
  const slowdowns = compared.map(({ slowdown }) => slowdown);
  return {
    programs: compared,
    weightedSpeedup: sum(compared.map(({ ipcAlone, ipcShared }) => ipcShared / ipcAlone)),
    harmonicSpeedup: slowdowns.length / sum(slowdowns),
    unfairness: Math.max(...slowdowns) / Math.min(...slowdowns),
  };
}

/** The same machine with no partition, and none of what only the mix's own result reports. */
function withoutSharing(experiment: Experiment): Experiment {
  const { machine } = experiment;
  const caches = Object.entries(machine.caches).map(([name, { partition: _, ...cache }]) => [name, cache]);
  return {
    ...experiment,
    warmup: 0,
    limit: `${Number.MAX_SAFE_INTEGER} instructions`,
    interval: undefined,
    classify: false,
    machine: { ...machine, caches: Object.fromEntries(caches) },
  };
}

function idle(threads: readonly number[]): AccessSource {
  const close = async (): Promise<void> => {};
  const nothing: BatchStream = { next: async () => undefined, close };
  return {
    name: 'an idle program',
    repeatable: true,
    threads: async () => threads,
    inOrder: () => nothing,
    byThread: () => threads.map(() => nothing),
    close,
  };
}

/** The instructions of all its threads, over the cycles of the one that took longest. */
function ipcOf({ cores }: Pick<Result, 'cores'>, program: number, experiment: Experiment): number {
  const own = cores.filter((core) => core.program === program);
  const ipc = sum(own.map(({ instructions }) => instructions)) / Math.max(...own.map(({ cycles }) => cycles));
  if (ipc > 0 && Number.isFinite(ipc)) return ipc;
  const problem = `found no measured instruction of program ${program}, so it has no IPC to compare`;
  throw refusal(experiment, ['alone'], `${problem}; shorten the warm-up, or replay the program`);
}
