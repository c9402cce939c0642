import type { ProgramResult, Result } from '../run/result/result.js';
import { formatNumber, formatTable } from './table.js';

/** The sites with the most misses in the last level; the JSON has them all. */
const MAX_SITES = 16;

/** The tables of what generators and kernels report of themselves. */
export function programTables({ programs = [] }: Result): string[] {
  return programs.flatMap((program, index) => {
    const of = programs.length === 1 ? '' : ` of program ${index}`;
    return [siteTable(program, of), operationTable(program, of), figureTable(program, of)];
  });
}

/** What a sweep shows of each point's programs, by title: their own figures, and the cycles of their operations. */
export function programColumns({ programs = [] }: Result): Map<string, number> {
  const reporting = programs.filter(({ figures, operations }) => figures ?? operations).length;
  const columns = new Map<string, number>();
  programs.forEach(({ figures = {}, operations = {} }, index) => {
    const prefix = reporting > 1 ? `program ${index} ` : '';
    for (const [name, { count, cycles }] of Object.entries(operations)) {
      if (count === 0 || cycles === undefined) continue;
      columns.set(`${prefix}${name} cycles`, cycles.mean).set(`${prefix}${name} p99`, cycles.p99);
    }
    for (const [name, value] of Object.entries(figures)) columns.set(prefix + name, value);
  });
  return columns;
}

export function formatFigure(value: number): string {
  return formatNumber(value, Number.isInteger(value) ? 0 : 2);
}

function siteTable({ sites = {} }: ProgramResult, of: string): string {
  const all = Object.entries(sites);
  const levels = Object.keys(all[0]?.[1].misses ?? {}).filter((level) =>
    all.some(([, { misses }]) => misses[level] > 0),
  );
  if (levels.length === 0) return '';
  const last = levels[levels.length - 1];
  const worst = all.toSorted(([, a], [, b]) => b.misses[last] - a.misses[last]).slice(0, MAX_SITES);
  const rows = all
    .filter((site) => worst.includes(site))
    .map(([name, { misses }]) => [name, ...levels.map((level) => misses[level])]);
  const table = formatTable([`misses${of}`, ...levels], rows);
  return all.length > MAX_SITES
    ? `${table}\n(the worst ${MAX_SITES} of ${all.length}; --json has them all)`
    : table;
}

function operationTable({ operations = {} }: ProgramResult, of: string): string {
  const done = Object.entries(operations).filter(([, { count }]) => count > 0);
  if (done.length === 0) return '';
  const rows = done.map(([name, { count, cycles }]) => [
    name,
    count,
    ...(cycles ? [formatNumber(cycles.mean, 1), cycles.p50, cycles.p99] : []),
  ]);
  return formatTable(
    [`operation${of}`, 'count', ...(done[0][1].cycles ? ['mean cycles', 'p50', 'p99'] : [])],
    rows,
  );
}

function figureTable({ figures = {} }: ProgramResult, of: string): string {
  const rows = Object.entries(figures).map(([name, value]) => [name, formatFigure(value)]);
  return rows.length === 0 ? '' : formatTable([`figure${of}`, 'value'], rows);
}
