import { counted, formatNumber, formatSize } from '../../support/units.js';
import { FILL_SAMPLE, Fill } from '../fill.js';
import type { KvRow } from './result.js';
import type { Tally } from './tally.js';

export function formatCapacity({ capacity, unit }: Pick<KvRow, 'capacity' | 'unit'>): string {
  return unit === 'bytes' ? formatSize(capacity) : counted(capacity, 'object');
}

/**
 * Where the figures could mislead. `guessedFill` says that gets fill because no write was in sight, and
 * `earlyEvictions` are each row's before the counting started.
 */
export function warningsFor(
  rows: readonly KvRow[],
  tally: Tally,
  fill: Fill,
  guessedFill: boolean,
  earlyEvictions: readonly number[],
): string[] {
  const roomy = new Set(rows.map(formatCapacity));
  for (const [index, row] of rows.entries()) {
    if (row.evictions + earlyEvictions[index] > 0) roomy.delete(formatCapacity(row));
  }
  const opts = rows.filter(({ policy }) => policy === 'opt');
  const isInexact =
    fill !== Fill.All || (tally.hasTtls && tally.hasTimes) || opts.some(({ unit }) => unit === 'bytes');
  const overdrawn = rows.flatMap(({ capacity, slabs }) =>
    slabs && slabs.pageBytes > capacity ? [`${formatSize(slabs.pageBytes)} for ${formatSize(capacity)}`] : [],
  );
  return [
    tally.gets === 0 && 'there is no get, so there is no hit ratio; --ignore-ops takes every request as one',
    guessedFill &&
      tally.writes > 0 &&
      `gets fill because the first ${formatNumber(FILL_SAMPLE)} requests hold no write, but later ones do; ` +
        'say --fill or --no-fill',
    tally.hasTtls && !tally.hasTimes && 'there are TTLs but time never advances, so nothing expires',
    roomy.size > 0 &&
      `nothing was evicted at ${[...roomy].join(', ')}, so the policy makes no difference there`,
    opts.length > 0 &&
      isInexact &&
      'opt evicts the furthest next use, which is a proven minimum only with a capacity in objects, ' +
        'gets that all fill, and no TTLs',
    overdrawn.length > 0 &&
      `memcached gives each slab class a first page even past its limit, and took ${overdrawn.join(', ')}`,
  ].filter((warning) => warning !== false);
}
