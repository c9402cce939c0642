import type { BoundResult, BoundRow } from '../../locality/bound/bound.js';
import { groupBy } from '../../support/collections.js';
import type { Axis, LineChart, Page, Table } from '../html/page.js';
import { formatNumber, formatPercent, formatSize, formatTable } from '../table.js';
import { cacheText, opening } from './wording.js';

const ACHIEVABLE = 'extended-belady can be achieved, and is not proven to be the least.';
const BLOCK_AXIS: Axis = { title: 'Block size', format: 'bytes', log: true };
const MISS_AXIS: Axis = { title: 'Miss ratio', format: 'percent', log: true };
/** Traffic that varies by more than this gets a logarithmic axis. */
const WIDE_RANGE = 8;

export function boundTable({ input, size, word, ways, accesses, rows }: BoundResult): string {
  const table = formatTable(
    ['block', 'strategy', 'misses', 'ratio', 'words fetched', 'for each access'],
    rows.map(({ line, strategy, misses, wordsFetched }) => [
      formatSize(line),
      strategy,
      misses,
      formatPercent(misses / accesses, 2),
      wordsFetched,
      formatNumber(wordsFetched / accesses, 3),
    ]),
  );
  const heading = `${input}: ${formatNumber(accesses)} accesses to ${word}-byte words`;
  return [heading, table, `cache is LRU, ${cacheText(size, ways)}. ${caveat(rows)}`].join('\n\n');
}

/** The extension takes each word as it comes, and so can do worse than Belady's whole blocks. */
function caveat(rows: readonly BoundRow[]): string {
  // The extension's row follows Belady's.
  const isBeaten = rows.some(
    ({ strategy, misses }, at) => strategy === 'belady' && misses < rows[at + 1].misses,
  );
  return isBeaten
    ? `${ACHIEVABLE} It is greedy, and here belady misses less at some block sizes.`
    : ACHIEVABLE;
}

export function boundPage(result: BoundResult): Page {
  const { input, size, word, ways, accesses, warnings } = result;
  const figures = { Accesses: formatNumber(accesses), Word: formatSize(word), Cache: cacheText(size, ways) };
  const missRate = (row: BoundRow): number => row.missRate;
  const traffic = ({ wordsFetched }: BoundRow): number => wordsFetched / accesses;
  const blocks = [
    ...opening(figures, warnings),
    tradeOff(result, missRate, traffic),
    byBlock(result, 'Misses by block size', MISS_AXIS, missRate),
    byBlock(result, 'Traffic by block size', trafficAxis(result.rows), traffic),
    rowTable(result),
  ];
  return { title: 'Misses against traffic', subtitle: input, sections: [{ title: 'Strategies', blocks }] };
}

function trafficAxis(rows: readonly BoundRow[]): Axis {
  const words = rows.map(({ wordsFetched }) => wordsFetched);
  const log = Math.max(...words) > WIDE_RANGE * Math.min(...words);
  return { title: 'Words fetched for each access', format: 'decimal', log };
}

type Figure = (row: BoundRow) => number;

/** Each row has a place of its own along x, since two can have the same miss ratio. */
function tradeOff({ rows }: BoundResult, missRate: Figure, traffic: Figure): LineChart {
  const ordered = [...rows].sort((a, b) => a.misses - b.misses);
  return {
    kind: 'lines',
    title: 'Misses against traffic',
    caption: `A point for each block size; lower left is better. ${caveat(rows)}`,
    wide: true,
    xAxis: MISS_AXIS,
    x: ordered.map(missRate),
    axis: trafficAxis(rows),
    series: [...new Set(rows.map(({ strategy }) => strategy))].map((name) => ({
      name,
      values: ordered.map((row) => (row.strategy === name ? traffic(row) : null)),
      labels: ordered.map((row) => formatSize(row.line)),
    })),
    marks: 'points',
  };
}

function byBlock({ rows }: BoundResult, title: string, axis: Axis, figure: Figure): LineChart {
  const x = [...new Set(rows.map(({ line }) => line))];
  const series = [...groupBy(rows, ({ strategy }) => strategy)].map(([name, own]) => ({
    name,
    values: x.map((size) => own.filter(({ line }) => line === size).map(figure)[0] ?? null),
  }));
  return { kind: 'lines', title, xAxis: BLOCK_AXIS, x, axis, series, marks: 'line and points' };
}

function rowTable({ rows, accesses }: BoundResult): Table {
  return {
    kind: 'table',
    title: 'All figures',
    wide: true,
    columns: [
      { title: 'Block', format: 'bytes' },
      { title: 'Strategy' },
      { title: 'Misses', format: 'count' },
      { title: 'Miss ratio', format: 'percent' },
      { title: 'Words fetched', format: 'count' },
    ],
    rows: rows.map(({ line, strategy, misses, wordsFetched }) => [
      line,
      strategy,
      misses,
      misses / accesses,
      wordsFetched,
    ]),
  };
}
