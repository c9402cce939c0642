import type { CurveResult, CurveRow, ReuseHistogram } from '../../locality/curve/result.js';
import { groupBy } from '../../support/collections.js';
import { counted } from '../../support/units.js';
import { type Cell, formatNumber, formatPercent, formatSize, formatTable } from '../table.js';
import { roughSize } from './size-grid.js';
import { listTable, pcLabeller } from './wording.js';

export interface Owner extends ReuseHistogram {
  readonly label: string;
}

export function curveTable(result: CurveResult): string {
  const { input, accesses, lines, line, methods, knees = [] } = result;
  const data = lines === null ? '' : ` to ${counted(lines, 'line')}`;
  const notes = [
    ...Object.entries(methods).flatMap(([policy, method]) =>
      method === 'exact' ? [] : [`${policy}: ${method}`],
    ),
    ...knees.map(
      ({ size, missRateBefore, missRateAfter }) =>
        `knee at ${roughSize(size)}: lru falls from ${formatPercent(missRateBefore, 2)} to ${formatPercent(missRateAfter, 2)}`,
    ),
  ];
  return [
    `${input}: ${formatNumber(accesses)} accesses${data} of ${line} bytes`,
    missTable(result),
    notes.join('\n'),
    ...ownersOf(result).map(([kind, owners]) => ownerTable(kind, owners, line)),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The histograms by thread and by PC that the result has. */
export function ownersOf({ threads = [], pcs = [] }: CurveResult): [kind: string, owners: Owner[]][] {
  const hasPrograms = threads.some(({ program }) => program > 0);
  const labelOf = pcLabeller(pcs);
  const kinds: [string, Owner[]][] = [
    [
      'thread',
      threads.map((each) => ({
        ...each,
        label: `${each.thread}${hasPrograms ? ` (program ${each.program})` : ''}`,
      })),
    ],
    ['PC', pcs.map((each) => ({ ...each, label: labelOf(each) }))],
  ];
  return kinds.filter(([, owners]) => owners.length > 0);
}

/** The smallest power of two, in bytes, in which this share of the reuses hit. */
export function sizeThatHolds(
  { accesses, compulsory, reuses }: ReuseHistogram,
  share: number,
  line: number,
): number | null {
  let left = share * (accesses - compulsory);
  for (const [power, count] of reuses.entries()) {
    left -= count;
    if (left <= 0) return line * 2 ** power;
  }
  return null;
}

function missTable({ rows, methods }: CurveResult): string {
  const policies = Object.keys(methods);
  const header = policies.flatMap((policy) => [
    `${policy} misses`,
    'ratio',
    ...(policy === 'footprint' ? ['fill time', 'inter-miss time'] : []),
  ]);
  const cellsOf = ({ policy, misses, missRate, fillTime, interMissTime = 0 }: CurveRow): Cell[] => [
    misses,
    formatPercent(missRate, 2),
    ...(policy === 'footprint' ? [fillTime ?? undefined, formatNumber(interMissTime, 1)] : []),
  ];
  const bySize = groupBy(rows, ({ size }) => formatSize(size));
  return formatTable(
    ['size', ...header],
    [...bySize].map(([size, own]) => [size, ...own.flatMap(cellsOf)]),
  );
}

function ownerTable(kind: string, owners: readonly Owner[], line: number): string {
  const holding = (owner: Owner, share: number): Cell => {
    const size = sizeThatHolds(owner, share, line);
    return size === null ? undefined : formatSize(size);
  };
  return listTable(
    [kind, 'accesses', 'compulsory', '50% of reuses hit in', '90% in', 'all in'],
    owners.map((owner) => [
      owner.label,
      owner.accesses,
      owner.compulsory,
      ...[0.5, 0.9, 1].map((share) => holding(owner, share)),
    ]),
  );
}
