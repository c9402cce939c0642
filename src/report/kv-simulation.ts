import type { KvResult, KvRow } from '../kv/store/result.js';
import { formatCapacity } from '../kv/store/warnings.js';
import { counted } from '../support/units.js';
import { type Cell, formatPercent, formatSize, formatTable } from './table.js';

/** What was asked of the cache, after what, and by which rule it stored. */
export function describeOperations(
  result: Pick<KvResult, 'operations' | 'fill' | 'prefill' | 'warmup'>,
): string {
  const { operations, fill, prefill, warmup } = result;
  const before = [
    ...(prefill > 0 ? [`a prefill of ${counted(prefill, 'key')}`] : []),
    ...(warmup > 0 ? [`a warm-up of ${counted(warmup, 'request')}`] : []),
  ];
  const start = before.length > 0 ? `After ${before.join(' and ')}: ` : '';
  const { gets, writes, deletes } = operations;
  const rule = fill ? 'a get that misses stores its object' : 'only writes store (--fill changes that)';
  return `${start}${counted(gets, 'get')}, ${counted(writes, 'write')}, ${counted(deletes, 'delete')}; ${rule}`;
}

export const formatRatio = (ratio: number | null): string => formatPercent(ratio ?? Number.NaN, 2);

export function formatKvResult(result: KvResult): string {
  const { rows } = result;
  const columns: [title: string, cell: (row: KvRow) => Cell][] = [
    ['policy', ({ policy }) => policy],
    ['capacity', formatCapacity],
    ['misses', ({ misses }) => misses],
    ['hit ratio', ({ hitRatio }) => formatRatio(hitRatio)],
  ];
  if (rows[0].byteHitRatio !== null)
    columns.push(['by bytes', ({ byteHitRatio }) => formatRatio(byteHitRatio)]);
  for (const cause of rows[0].missCauses ? (['compulsory', 'invalidation', 'eviction'] as const) : []) {
    columns.push([cause, ({ missCauses, misses }) => formatPercent((missCauses?.[cause] ?? 0) / misses)]);
  }
  const table = formatTable(
    columns.map(([title]) => title),
    rows.map((row) => columns.map(([, cell]) => cell(row))),
  );
  return [describeOperations(result), table, ...slabTable(rows)].join('\n\n');
}

function slabTable(rows: readonly KvRow[]): string[] {
  const lines = rows.flatMap(({ capacity, slabs }) => {
    if (!slabs) return [];
    const shares = [slabs.itemBytes, slabs.wastedBytes, slabs.freeBytes].map(
      (bytes) => bytes / slabs.pageBytes,
    );
    const items = slabs.classes.reduce((total, slabClass) => total + slabClass.items, 0);
    const name = `memcached ${formatSize(capacity)}`;
    return [
      [
        name,
        formatSize(slabs.pageBytes),
        slabs.classes.length,
        items,
        ...shares.map((share) => formatPercent(share)),
      ],
    ];
  });
  return lines.length === 0
    ? []
    : [formatTable(['slabs', 'pages', 'classes', 'items', 'in items', 'wasted', 'free'], lines)];
}
