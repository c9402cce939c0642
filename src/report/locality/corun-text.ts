import type { CorunResult, Grouping } from '../../locality/corun/result.js';
import { formatPercent, formatSize, formatTable } from '../table.js';
import { roughSize, shortNames } from './size-grid.js';

export const ALL_PROGRAMS = 'all';
export const NOT_EXHAUSTIVE =
  'There are too many groupings to try all: these are the best and the worst that swapping programs found.';

const percent = (share: number): string => formatPercent(share, 2);

/** The programs on each cache: `a + b | c + d`. */
export function groupingText({ programs }: Grouping, names: readonly string[]): string {
  const caches = [...new Set(programs.map(({ cache }) => cache))];
  return caches.map((cache) => names.filter((_, at) => programs[at].cache === cache).join(' + ')).join(' | ');
}

export function corunText({ programs, rows }: CorunResult): string {
  const names = shortNames(programs);
  const described = formatTable(
    ['program', 'accesses', 'data', 'rate'],
    programs.map(({ accesses, dataSize, rate }, at) => [
      names[at],
      accesses,
      roughSize(dataSize),
      rate.toPrecision(3),
    ]),
  );
  if (programs.length === 1) {
    const alone = rows.map(({ size, alone }) => [formatSize(size), percent(alone)]);
    return `${described}\n\n${formatTable(['size', 'miss ratio alone'], alone)}`;
  }
  const shared = formatTable(
    ['size', 'program', 'alone', 'shared', 'occupancy', 'partitioned', 'best partition'],
    rows.flatMap((row) => [
      ...row.programs.map((own, at) => [
        at === 0 ? formatSize(row.size) : '',
        names[at],
        percent(own.alone),
        percent(own.shared),
        roughSize(own.occupancy),
        percent(own.partitioned),
        formatSize(own.partition),
      ]),
      ['', ALL_PROGRAMS, percent(row.alone), percent(row.shared), '', percent(row.partitioned), ''],
    ]),
  );
  const groupings = rows.flatMap(({ size, grouping }) =>
    grouping === undefined
      ? []
      : (['best', 'worst'] as const).map((which) => [
          which === 'best' ? formatSize(size) : '',
          which,
          percent(grouping[which].missRate),
          groupingText(grouping[which], names),
        ]),
  );
  return [
    described,
    `Predicted miss ratios, fully associative LRU:\n${shared}`,
    ...(groupings.length > 0
      ? [formatTable(['each cache', 'grouping', 'miss ratio', 'programs'], groupings)]
      : []),
    ...(rows[0].grouping?.exhaustive === false ? [NOT_EXHAUSTIVE] : []),
  ].join('\n\n');
}
