import type { Executor } from '../sweep/execution.js';
import { SweepFolder } from '../sweep/folder.js';
import { withComparisons } from '../sweep/grid.js';
import type { SweepOptions } from '../sweep/options.js';
import type { Plan } from '../sweep/plan.js';
import type { SweepResults } from '../sweep/results.js';
import { completeSweep } from '../sweep/sweep.js';
import { sweepCsv } from './csv.js';

/** Completes a sweep in its folder, and writes the three files of results. Undefined if points still run. */
export function sweepToFiles(
  plan: Plan,
  execute: Executor,
  options: Omit<SweepOptions, 'slurm'>,
): Promise<SweepResults | undefined> {
  const folder = new SweepFolder(options.out);
  return folder.occupy(async () => {
    const completed = await completeSweep(plan, folder, execute, options);
    if (completed === undefined) return undefined;
    const results = withComparisons(completed);
    await folder.write('results.json', sweepJson(results));
    await folder.write('results.csv', [sweepCsv(results)]);
    const { sweepReport } = await import('./html/sweep.js');
    await folder.write('report.html', [await sweepReport(results)]);
    return results;
  });
}

/** A line for each row, piece by piece: a large sweep exceeds the longest string. */
export function* sweepJson({ rows, ...head }: SweepResults): Generator<string> {
  yield `${JSON.stringify(head).slice(0, -1)},"rows":[\n`;
  for (const [index, row] of rows.entries())
    yield `${JSON.stringify(row)}${index < rows.length - 1 ? ',' : ''}\n`;
  yield ']}\n';
}
