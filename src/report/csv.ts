import { stringify } from 'csv-stringify/sync';
import type { Result } from '../run/result/result.js';
import { parseSize } from '../support/units.js';
import { programsOf } from '../sweep/figures.js';
import { Grid } from '../sweep/grid.js';
import { type Axis, type Point, pointLabel, type SweepResults, valueLabel } from '../sweep/results.js';
import { summarizeSweep } from '../sweep/summary.js';

type Cells = Record<string, string | number | boolean | undefined>;

/** One row a point: its values, its figures against the baseline, and every single number of its result. */
export function sweepCsv(results: SweepResults): string {
  const grid = new Grid(results);
  const { unequalWork } = summarizeSweep(results);
  const unequal = new Set(unequalWork?.points);
  const sizes = results.axes.filter(({ values }) =>
    values.every((value) => /b$/i.test(String(value)) && parseSize(value) !== undefined),
  );
  const records = results.rows.map(({ point, result, error }): Cells => {
    const { speedup, missRatio, gapClosed, ipc } = grid.figures([point]);
    const first = unequal.has(pointLabel(results.axes, point)) ? [unequalWork?.text] : [];
    return {
      ...Object.fromEntries(results.axes.map((axis) => [axis.key, cellOf(axis, point)])),
      ...Object.fromEntries(sizes.map(({ key }) => [`${key}.bytes`, parseSize(point[key])])),
      speedup,
      mpkiOverBaseline: missRatio,
      gapClosed,
      rankingIpc: ipc,
      ...(result && programIpcs(result)),
      ...(result && numbersOf(result)),
      warnings: result && [...first, ...result.warnings].join('; '),
      error,
    };
  });
  const prose = ['warnings', 'error'];
  const columns = new Set<string>();
  for (const record of records) for (const key in record) if (!prose.includes(key)) columns.add(key);
  const text = stringify(
    records.map((record) => [...columns, ...prose].map((column) => record[column])),
    { header: true, columns: [...columns, ...prose], escape_formulas: true, cast: { boolean: String } },
  );
  // Excel takes a file for UTF-8 only with this mark, which some other readers stumble over.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

function cellOf(axis: Axis, point: Point): Cells[string] {
  const value = point[axis.key];
  return typeof value === 'object' ? valueLabel(axis, point) : value;
}

function programIpcs(result: Result): Cells {
  return Object.fromEntries(
    [...programsOf(result)].map(([program, { instructions, cycles }]) => [
      `programs.${program}.ipc`,
      cycles > 0 ? instructions / cycles : undefined,
    ]),
  );
}

/** By dotted name. Lists, such as the breakdowns by core, are left to the JSON. */
function numbersOf({ version: _version, experiment: _experiment, host: _host, ...figures }: Result): Cells {
  const { cycles, instructions } = figures;
  const cells: Cells = { cycles, instructions, ipc: cycles > 0 ? instructions / cycles : undefined };
  const visit = (value: unknown, name: string): void => {
    if (typeof value === 'number') cells[name] = value;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return;
    for (const [key, item] of Object.entries(value)) visit(item, name === '' ? key : `${name}.${key}`);
  };
  visit({ ...figures, programs: { ...figures.programs } }, '');
  return cells;
}
