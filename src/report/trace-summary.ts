import type { TraceSummary } from '../trace/summary.js';
import { type Cell, formatNumber, formatPercent, formatSize, formatTable } from './table.js';

const MAX_THREAD_ROWS = 32;
const KINDS = ['fetches', 'loads', 'stores', 'atomics', 'prefetches', 'flushes', 'barriers'] as const;
const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

/** What `trace info` prints. */
export function formatTraceSummary(summary: TraceSummary & { readonly format: string }): string {
  const { format, threads, instructions, records } = summary;
  const kinds = KINDS.filter((kind) => summary[kind] > 0 || kind === 'loads' || kind === 'stores');
  const mix = formatTable(
    [],
    [
      ['format', format],
      ['threads', threads],
      ['instructions', instructions],
      ['records', records],
      ...kinds.map((kind) => [kind, summary[kind], formatPercent(summary[kind] / records)]),
    ],
  );
  return [mix, ...footprintParts(summary), ...(threads > 1 ? [threadTable(summary, kinds)] : [])].join(
    '\n\n',
  );
}

function footprintParts({ footprint, sharing, threads }: TraceSummary): string[] {
  const row = (name: string, lines: number): Cell[] => [name, lines, roughSize(lines * footprint.line)];
  const table = formatTable(
    [
      footprint.exact ? 'footprint' : 'footprint, estimated',
      `lines of ${formatSize(footprint.line)}`,
      'size',
    ],
    [
      row('all', footprint.lines),
      ...(footprint.instructionLines > 0 ? [row('instructions', footprint.instructionLines)] : []),
      row('data', footprint.dataLines),
      row('written', footprint.writtenLines),
      ...(threads > 1 ? [row('shared', sharing.lines), row('shared and written', sharing.writtenLines)] : []),
    ],
  );
  if (threads === 1 || footprint.dataLines === 0) return [table];
  const lineShare = formatPercent(sharing.lines / footprint.dataLines);
  return [
    table,
    `Threads share ${lineShare} of the data lines, which get ${formatPercent(sharing.accessShare)} of the data accesses.`,
  ];
}

function threadTable({ byThread }: TraceSummary, kinds: readonly (typeof KINDS)[number][]): string {
  const columns = ['instructions', ...kinds.filter((kind) => kind !== 'fetches')] as const;
  const rows = byThread
    .slice(0, MAX_THREAD_ROWS)
    .map((mix) => [`${mix.thread}`, ...columns.map((column) => mix[column])]);
  const rest = byThread.length - rows.length;
  const table = formatTable(['thread', ...columns], rows);
  return rest > 0 ? `${table}\nand ${formatNumber(rest)} more, which --json lists` : table;
}

function roughSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${formatNumber(bytes / 1024 ** power, power === 0 ? 0 : 1)} ${UNITS[power]}`;
}
