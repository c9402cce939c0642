import { formatValue } from './format.js';
import type { Block, Cell, Choice, HeatChart, LineChart, Series, Text, Value } from './page.js';

/** More series than this cannot be told apart in one chart. */
export const MAX_SERIES = 12;

export const note = (text: string): Text => ({ kind: 'note', text });
/** The line that stands for a chart whose data the run lacks. */
export const turnedOff = (what: string, setting: string): Text => note(`For ${what}, run with “${setting}”.`);
export const warning = (text: string): Text => ({ kind: 'warning', text });

/** A rate over nothing is missing, not 0. */
export const rate = (part: number, whole: number): Value => (whole === 0 ? null : part / whole);

/** A menu, unless there is nothing to choose. */
export function choice(label: string, options: Choice['options']): Block[] {
  const filled = options.filter(({ blocks }) => blocks.length > 0);
  return filled.length > 1 ? [{ kind: 'choice', label, options: filled }] : [...(filled[0]?.blocks ?? [])];
}

/** Drops the series that are 0 throughout. The others keep their colours. */
export function withoutEmpty(series: readonly Series[]): Series[] {
  return series.map((each, look) => ({ look, ...each })).filter(({ values }) => values.some(Boolean));
}

export function linesOrHeat(chart: LineChart, rowTitle: string): LineChart | HeatChart {
  const { marks: _, ...shared } = chart;
  return chart.series.length <= MAX_SERIES ? chart : { ...shared, kind: 'heat', rowTitle };
}

/** For a column whose rows are in different units. */
export function numberCell(value: number | undefined): Cell {
  return value === undefined ? null : { value, text: formatValue(value, 'count') };
}

/** The leaves of nested mappings, by their dotted paths. Lists are leaves. */
export function leavesOf(tree: object, prefix = ''): [path: string, leaf: unknown][] {
  return Object.entries(tree).flatMap(([key, value]): [string, unknown][] =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? leavesOf(value, `${prefix}${key}.`)
      : [[`${prefix}${key}`, value]],
  );
}

export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}
