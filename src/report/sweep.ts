import { counted } from '../support/units.js';
import { spinnerIn } from '../sweep/figures.js';
import type { Figures } from '../sweep/grid.js';
import type { Plan } from '../sweep/plan.js';
import { type SweepResults, valueLabel } from '../sweep/results.js';
import { exceedsGap, type Standing, type SweepSummary, summarizeSweep } from '../sweep/summary.js';
import { formatFigure, programColumns } from './programs.js';
import {
  beyondOptNote,
  MEANS_CAN_DISAGREE,
  MIX_FIGURES,
  meansOver,
  meanTitle,
  pendingNote,
  shortfalls,
} from './sweep-wording.js';
import { type Cell, formatNumber, formatPercent, formatTable } from './table.js';

const MOST_LISTED = 20;
const MOST_POINTS_SHOWN = 64;

interface Column<Row> {
  readonly title: string;
  cell(row: Row): Cell;
}

/** The ranked table, with the lines that say how to read it. */
export function formatSweep(results: SweepResults, summary: SweepSummary = summarizeSweep(results)): string {
  const settings = results.axes.filter(({ role }) => role === 'setting');
  const table =
    settings.length > 0
      ? tabulate<Standing>(summary.standings, [
          { title: 'rank', cell: ({ rank }) => rank },
          ...settings.map((axis) => ({
            title: axis.label,
            cell: (standing: Standing) => valueLabel(axis, standing.settings),
          })),
          ...relativeColumns(summary),
          ...absoluteColumns(summary),
          {
            title: meanTitle(summary, 'gap closed', 'mean'),
            cell: ({ gapClosed }) => optional(gapClosed, formatPercent),
          },
          ...MIX_COLUMNS,
          { title: '', cell: remarkOn },
        ])
      : formatWorkloads(summary);
  const failures = summary.failures.map(({ point, error }) => `failed: ${point}: ${error}`);
  const pending = summary.pending > 0 ? [pendingNote(summary)] : [];
  const allSpin = results.rows.every(({ result }) => result === undefined || spinnerIn(result) >= 0);
  const programs = formatPrograms(results);
  const ranking = allSpin && programs !== '' ? [] : [table, legend(summary).join('\n')];
  return [...ranking, programs, [...abridged(failures, 'results.csv'), ...pending].join('\n')]
    .filter(Boolean)
    .join('\n\n');
}

/** Each kind of warning once, with the points that gave it. */
export function sweepWarnings({ rows }: SweepResults, { warnings }: SweepSummary): readonly string[] {
  const lines = warnings.map(({ text, points, others }) => {
    const where = points.length === 1 ? points[0] : `${points.length} of ${rows.length} points`;
    const alike = others > 0 ? `, with ${formatNumber(others)} more like it in results.csv` : '';
    return `${text} (${where}${alike})`;
  });
  return abridged(lines, 'results.csv');
}

/** The points that a sweep would run. `finished` tells for each whether the folder has its result. */
export function formatPlan({ axes, rows }: Plan, finished?: readonly boolean[]): string {
  const table = formatTable(
    ['point', ...axes.map(({ label }) => label), ''],
    rows.map(({ point }, index) => [
      index + 1,
      ...axes.map((axis) => valueLabel(axis, point)),
      finished?.[index] ? 'finished' : '',
    ]),
  );
  const left = finished ? `, ${formatNumber(finished.filter((each) => !each).length)} to run` : '';
  return `${table}\n\n${counted(rows.length, 'point')}${left}`;
}

const MIX_COLUMNS: readonly Column<Figures>[] = MIX_FIGURES.map(({ key, title }) => ({
  title,
  cell: (figures) => optional(figures[key], threePlaces),
}));

function absoluteColumns(summary?: SweepSummary): Column<Figures>[] {
  return [
    { title: 'IPC', cell: ({ ipc }) => optional(ipc, threePlaces) },
    {
      title: summary ? meanTitle(summary, 'MPKI', 'mean') : 'MPKI',
      cell: ({ mpki }) => optional(mpki, threePlaces),
    },
  ];
}

function relativeColumns(summary: SweepSummary): Column<Standing>[] {
  const { measure } = summary;
  const isTimed = measure === 'speedup';
  const show = isTimed ? threePlaces : (ratio: number): string => formatPercent(1 - ratio);
  return [
    {
      title: meanTitle(summary, isTimed ? 'speedup' : 'fewer misses', 'geomean'),
      cell: (standing) => optional(standing[measure], show),
    },
    {
      title: 'over seeds',
      cell: ({ spread }) =>
        spread && (isTimed ? [spread.min, spread.max] : [spread.max, spread.min]).map(show).join(' to '),
    },
  ];
}

function remarkOn(standing: Standing): string {
  return [...(standing.isBaseline ? ['baseline'] : []), ...shortfalls(standing)].join(', ');
}

/** What generators report of themselves, point by point. */
function formatPrograms({ axes, rows }: SweepResults): string {
  const reports = rows.flatMap(({ point, result }) =>
    result ? [{ point, columns: programColumns(result) }] : [],
  );
  const titles = [...new Set(reports.flatMap(({ columns }) => [...columns.keys()]))];
  if (titles.length === 0) return '';
  if (reports.length > MOST_POINTS_SHOWN) return "The generators' own figures are in results.csv.";
  return formatTable(
    [...axes.map(({ label }) => label), ...titles],
    reports.map(({ point, columns }) => [
      ...axes.map((axis) => valueLabel(axis, point)),
      ...titles.map((title) => optional(columns.get(title) ?? undefined, formatFigure)),
    ]),
  );
}

/** With no setting to rank, the workloads stand side by side. */
function formatWorkloads({ workloads, standings: [only] }: SweepSummary): string {
  const rows = workloads.map((label, index) => ({ label: label || 'all', ...only.byWorkload[index] }));
  const mean = workloads.length > 1 ? [{ ...only, label: 'mean' }] : [];
  return tabulate<Figures & { label: string }>(
    [...rows, ...mean],
    [{ title: 'workload', cell: ({ label }) => label }, ...absoluteColumns(), ...MIX_COLUMNS],
  );
}

function legend(summary: SweepSummary): string[] {
  const { baseline, leftOut, standings, measure, covered } = summary;
  const over = covered.conditions > 0 ? meansOver(summary) : '';
  const arithmetic = standings.some(({ gapClosed }) => gapClosed !== undefined)
    ? 'MPKI and the gap closed'
    : 'MPKI';
  const mixesMeans = baseline !== '' && measure === 'missRatio' && covered.conditions > 1;
  return [
    baseline === ''
      ? 'MPKI is that of the last level.'
      : `Against ${baseline}. MPKI is that of the last level.`,
    ...(over === '' ? [] : [`Means over ${over}: arithmetic for ${arithmetic}, otherwise geometric.`]),
    ...(mixesMeans ? [MEANS_CAN_DISAGREE] : []),
    ...(standings.some(exceedsGap) ? [beyondOptNote(summary)] : []),
    ...abridged(leftOut, 'results.csv').map(
      (label) => `Left out of the means, for want of a baseline: ${label}`,
    ),
  ];
}

/** Leaves out the columns that have nothing to show. */
function tabulate<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const shown = columns.filter(({ cell }) => rows.some((row) => cell(row) !== undefined));
  return formatTable(
    shown.map(({ title }) => title),
    rows.map((row) => shown.map(({ cell }) => cell(row))),
  );
}

function abridged(lines: readonly string[], where: string): readonly string[] {
  if (lines.length <= MOST_LISTED) return lines;
  return [
    ...lines.slice(0, MOST_LISTED),
    `and ${formatNumber(lines.length - MOST_LISTED)} more; see ${where}`,
  ];
}

function optional(value: number | undefined, show: (value: number) => string): string | undefined {
  return value === undefined ? undefined : show(value);
}

function threePlaces(value: number): string {
  return formatNumber(value, 3);
}
