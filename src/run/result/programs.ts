import type { Operations } from '../../machine/core/operations.js';
import type { SiteMisses } from '../../machine/core/site-misses.js';
import type { Machine } from '../../machine/machine.js';
import type { Threads } from '../threads.js';
import type { OperationResult, ProgramResult, Result } from './result.js';
import { latenciesOf, ratio } from './statistics.js';

type Totals = Pick<Result, 'experiment' | 'cycles' | 'network' | 'coherence' | 'memory'>;

/** What computed programs report of themselves; undefined if none reports anything. */
export function programResultsOf(
  machine: Machine,
  threads: Threads,
  totals: Totals,
): ProgramResult[] | undefined {
  const { warmup, limit } = totals.experiment;
  const results = threads.programs.map(({ traces: [{ source, cores }], replay }): ProgramResult => {
    const { sites, operations } = cores[0].trace;
    const measured = operations && operationsOf(operations, machine.clock !== null);
    const figures = source.figures?.({
      ...totals,
      isWhole: warmup === 0 && limit === undefined && !replay,
      isAlone: threads.programs.length === 1,
      operations: Object.fromEntries(
        Object.entries(measured ?? {}).map(([name, { count }]) => [name, count]),
      ),
      cacheBytes: machine.layout.dataPath[machine.layout.dataPath.length - 1].spec.size,
    });
    return {
      ...(source.followsTime && { spins: true }),
      ...(sites && { sites: sitesOf(sites, machine) }),
      ...(measured && { operations: measured }),
      ...(figures && { figures }),
    };
  });
  return results.some((result) => Object.keys(result).length > 0) ? results : undefined;
}

function sitesOf({ names, misses }: SiteMisses, { layout: { levels } }: Machine): ProgramResult['sites'] {
  const rows = names.map((name, row) => {
    const own = levels.map((level) => [level.name, misses[row * levels.length + level.index]] as const);
    return [name, { misses: Object.fromEntries(own) }] as const;
  });
  const isOtherUsed = misses.subarray(-levels.length).some((count) => count > 0);
  return Object.fromEntries(isOtherUsed ? rows : rows.slice(0, -1));
}

function operationsOf(operations: Operations, timed: boolean): Record<string, OperationResult> {
  const { names, counts, cycles, histograms } = operations;
  const resultOf = (index: number): OperationResult => ({
    count: counts[index],
    ...(timed && { cycles: latenciesOf(histograms[index], ratio(cycles[index], counts[index])) }),
  });
  return Object.fromEntries(names.map((name, index) => [name, resultOf(index)]));
}
