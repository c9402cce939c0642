import type { KvAnalysis } from '../kv/analyze/analyze.js';
import { formatDuration, formatSpan } from '../kv/analyze/span.js';
import type { Summary } from '../kv/analyze/spread.js';
import { counted } from '../support/units.js';
import { formatNumber, formatPercent, formatTable } from './table.js';

/** One view as text, for the terminal and for the page. */
export interface View {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const SUMMARY_HEADER = ['mean', 'p50', 'p90', 'p99', 'max'] as const;

export function describeAnalysis({ requests, keys, microseconds }: KvAnalysis): string {
  const time = microseconds > 0 ? ` in ${formatDuration(microseconds)}` : '';
  return `${counted(requests, 'request')} for ${counted(keys, 'key')}${time}`;
}

/** The count of each operation that occurs. */
export function mixOf({ operations, writesByKind }: KvAnalysis): [op: string, count: number][] {
  const all = { get: operations.gets, ...writesByKind, delete: operations.deletes };
  return Object.entries(all).filter(([, count]) => count > 0);
}

export function viewsOf(
  analysis: KvAnalysis,
): Record<'mix' | 'sizes' | 'popularity' | 'unique' | 'reuse', View> {
  const { operations, requests, keySizes, valueSizes, popularity, uniqueKeys, reuse } = analysis;
  const once = popularity.counts.find(({ gets }) => gets === 1)?.keys ?? 0;
  const size = (bytes: number): string => formatNumber(bytes, Number.isInteger(bytes) ? 0 : 1);
  return {
    mix: {
      header: ['operation', 'requests', 'share'],
      rows: mixOf(analysis).map(([op, count]) => [op, formatNumber(count), formatPercent(count / requests)]),
    },
    sizes: {
      header: ['bytes', ...SUMMARY_HEADER],
      rows: [
        ...summaryRow('key, by key', keySizes?.byKey, size),
        ...summaryRow('key, by request', keySizes?.byRequest, size),
        ...summaryRow('value, by key', valueSizes?.byKey, size),
        ...summaryRow('value, by request', valueSizes?.byRequest, size),
      ],
    },
    popularity: {
      header: ['popularity', 'of keys read', 'of gets'],
      rows: [
        ...popularity.top.map(({ keys, gets }) => ['most read', formatPercent(keys), formatPercent(gets)]),
        ...(once > 0
          ? [['read once', formatPercent(once / popularity.keys), formatPercent(once / operations.gets)]]
          : []),
      ],
    },
    unique: {
      header: ['unique keys', 'windows', 'of gets'],
      rows: uniqueKeys.map((each) => [
        `in ${formatSpan(each)}`,
        formatNumber(each.gets.length),
        formatPercent(each.share),
      ]),
    },
    reuse: {
      header: ['reuse period', ...SUMMARY_HEADER],
      rows: [
        ...summaryRow('in time', reuse.microseconds, formatDuration),
        ...summaryRow('in requests', reuse.requests, formatNumber),
      ],
    },
  };
}

export function formatKvAnalysis(analysis: KvAnalysis): string {
  const views = Object.values(viewsOf(analysis)).filter(({ rows }) => rows.length > 0);
  return [describeAnalysis(analysis), ...views.map(({ header, rows }) => formatTable(header, rows))].join(
    '\n\n',
  );
}

function summaryRow(
  name: string,
  summary: Summary | null | undefined,
  format: (value: number) => string,
): string[][] {
  return summary ? [[name, ...SUMMARY_HEADER.map((figure) => format(summary[figure]))]] : [];
}
