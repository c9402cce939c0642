import type { Figures } from '../../../sweep/grid.js';
import { isPending } from '../../../sweep/outcome.js';
import { type Axis, type Point, valueLabel } from '../../../sweep/results.js';
import type { SweepSummary } from '../../../sweep/summary.js';
import { MEANS_CAN_DISAGREE, MIX_FIGURES, meanTitle, shortfalls } from '../../sweep-wording.js';
import type { Cell, Format, Table } from '../page.js';
import { amountOf, type SweepView } from './view.js';

const MAX_NAMED_POINTS = 3;

/** Sizes sort by their bytes. */
function axisCells(axes: readonly Axis[], point: Point): Cell[] {
  return axes.map((axis) => {
    const [text, value] = [valueLabel(axis, point), amountOf(axis, point)];
    return value === undefined ? text : { text, value };
  });
}

const axisColumns = (axes: readonly Axis[]): Table['columns'] => axes.map(({ label }) => ({ title: label }));

/** The figures that at least one row has. */
function figureColumns(
  { level, settings }: SweepView,
  rows: readonly Figures[],
): { key: keyof Figures; title: string; format: Format }[] {
  const relative = [
    { key: 'speedup', title: 'speedup', format: 'decimal' },
    { key: 'missRatio', title: "MPKI over the baseline's", format: 'decimal' },
    { key: 'gapClosed', title: 'gap from lru to opt closed', format: 'percent' },
  ] as const;
  const absolute = [
    { key: 'ipc', title: 'IPC', format: 'decimal' },
    { key: 'mpki', title: `${level} MPKI`, format: 'decimal' },
  ] as const;
  const mix = MIX_FIGURES.map((figure) => ({ ...figure, format: 'decimal' as const }));
  const columns = [...absolute, ...(settings.length > 0 ? relative : []), ...mix];
  return columns.filter(({ key }) => rows.some((row) => row[key] !== undefined));
}

export function rankingTable(view: SweepView): Table[] {
  const { settings, summary } = view;
  if (settings.length === 0) return [];
  const figures = figureColumns(view, summary.standings).map((column) => ({
    ...column,
    title: meanTitle(
      summary,
      column.title,
      column.key === 'mpki' || column.key === 'gapClosed' ? 'mean' : 'geomean',
    ),
  }));
  const hasRemarks = summary.standings.some(({ rank }) => rank === undefined);
  const means =
    summary.covered.conditions > 1
      ? ` MPKI and the gap closed are of arithmetic means, and the rest are geometric means. ${MEANS_CAN_DISAGREE}`
      : '';
  const measure = view.isTimed ? 'speedup' : 'MPKI ratio';
  const spread = summary.seeds > 1 ? (['min', 'max'] as const) : [];
  const table: Table = {
    kind: 'table',
    title: 'Ranking',
    caption: `Ranks count among the settings that share a baseline.${means} A heading sorts by its column.`,
    wide: true,
    columns: [
      ...axisColumns(settings),
      { title: 'rank', format: 'count' },
      ...figures,
      ...spread.map((end) => ({ title: `${end} ${measure} of a seed`, format: 'decimal' as const })),
      { title: 'failed', format: 'count' },
      ...(hasRemarks ? [{ title: 'why unranked' }] : []),
    ],
    rows: summary.standings.map((standing) => [
      ...axisCells(settings, standing.settings),
      standing.rank ?? null,
      ...figures.map(({ key }) => standing[key] ?? null),
      ...spread.map((end) => standing.spread?.[end] ?? null),
      standing.failed,
      ...(hasRemarks ? [standing.rank === undefined ? shortfalls(standing).join(', ') : ''] : []),
    ]),
  };
  return [table];
}

export function pointTable(view: SweepView): Table {
  const { axes, rows } = view.results;
  const values = rows.map(({ point }) => view.grid.figures([point]));
  const figures = figureColumns(view, values);
  return {
    kind: 'table',
    title: 'Every point',
    wide: true,
    columns: [
      ...axisColumns(axes),
      { title: 'status' },
      { title: 'instructions', format: 'count' },
      ...figures,
    ],
    rows: rows.map(({ point, result, error }, index) => [
      ...axisCells(axes, point),
      result ? 'done' : isPending(error) ? 'to run' : 'failed',
      result?.instructions ?? null,
      ...figures.map(({ key }) => values[index][key] ?? null),
    ]),
  };
}

export function failureTable(failures: SweepSummary['failures']): Table {
  const rows = failures.map(({ point, error }) => [point, error]);
  return {
    kind: 'table',
    title: 'Failed points',
    wide: true,
    columns: [{ title: 'point' }, { title: 'error' }],
    rows,
  };
}

export function warningTable({ summary: { warnings } }: SweepView): Table[] {
  const rows = warnings.map(({ text, points, others }) => [
    others > 0 ? `${text} (and ${others} more like it)` : text,
    points.length,
    points.slice(0, MAX_NAMED_POINTS).join('; ') + (points.length > MAX_NAMED_POINTS ? '; …' : ''),
  ]);
  const columns = [
    { title: 'warning' },
    { title: 'points', format: 'count' as const },
    { title: 'among them' },
  ];
  return rows.length === 0
    ? []
    : [{ kind: 'table', title: 'What the points warn of', wide: true, columns, rows }];
}
