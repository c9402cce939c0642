import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as z from 'zod';
import { checkResult } from '../../run/result/read.js';
import { InputError } from '../../support/errors.js';
import { checkStored, readJson } from '../../support/stored.js';
import { SWEEP_RESULTS_VERSION, type SweepResults, valueLabel } from '../../sweep/results.js';
import { comparisonPage } from './comparison.js';
import { refuseOtherResult } from './other-results.js';
import type { Page } from './page.js';
import { runPage } from './run.js';
import { sweepPage } from './sweep.js';

const point = z.record(z.string(), z.unknown());
const axis = z.object({
  key: z.string(),
  label: z.string(),
  role: z.enum(['setting', 'workload', 'seed']),
  values: z.array(z.unknown()),
  labels: z.array(z.string()),
});
const sweepShape = z.object({
  axes: z.array(axis),
  baseline: point,
  rows: z.array(z.object({ point, error: z.string().optional() })).min(1),
});

/** The file that a RESULT on the command line stands for: itself, or the results of a sweep's folder. */
export async function resultFile(path: string): Promise<string> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ? join(path, 'results.json') : path;
}

/** The page of one run, of several runs or of one sweep. */
export async function storedPage(files: readonly string[]): Promise<Page> {
  const names = files.map((file) => basename(file, '.json'));
  const runs = [];
  for (const [index, file] of files.entries()) {
    const content = await readJson(file);
    refuseOtherResult(content, file);
    if (typeof content === 'object' && content !== null && 'rows' in content) {
      if (files.length === 1) return sweepPage(checkSweep(content, file));
      throw new InputError(
        `${file}: found a sweep among several results, expected one sweep alone or only runs`,
      );
    }
    runs.push({
      name: new Set(names).size === names.length ? names[index] : file,
      result: checkResult(content, file),
    });
  }
  return runs.length === 1 ? runPage(runs[0].result) : comparisonPage(runs);
}

function checkSweep(content: unknown, file: string): SweepResults {
  checkStored(content, file, {
    what: "a sweep's results",
    version: SWEEP_RESULTS_VERSION,
    shape: sweepShape,
  });
  const sweep = content as SweepResults;
  sweep.rows.forEach(({ point, result, error }, index) => {
    const place = `${file}: rows.${index}`;
    const stray = sweep.axes.find((axis) => valueLabel(axis, point) === undefined);
    if (stray) throw new InputError(`${place}.point: found no value of the axis ${stray.key}, expected one`);
    if (error === undefined || result !== undefined) checkResult(result, `${place}.result`);
  });
  return sweep;
}
