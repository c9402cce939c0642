import type {
  Fusion,
  KernelOptimization,
  KernelTraffic,
  LoopPair,
  RankedValues,
  TrafficRow,
} from '../../kernel/optimize/result.js';
import { type Cell, formatPercent, formatSize, formatTable } from '../table.js';

export function formatOptimization(result: KernelOptimization): string {
  const { input, line, ranking } = result;
  const sections = [
    `${input}, in fully associative LRU caches with ${line}-byte lines`,
    ranking.length > 0 ? rankingTable(ranking) : '',
    changesOf(result).join('\n'),
    trafficTable(result),
  ];
  return sections.filter(Boolean).join('\n\n');
}

function rankingTable(ranking: readonly RankedValues[]): string {
  const [best] = ranking;
  const header = [
    'rank',
    ...Object.keys(best.define),
    'accesses',
    ...best.rows.map(({ size }) => `misses, ${formatSize(size)}`),
  ];
  const rows = ranking.map(({ define, accesses, rows: sizes }, index): Cell[] => [
    index + 1,
    ...Object.values(define).map(String),
    accesses,
    ...sizes.map(({ misses }) => misses),
  ]);
  const flags = Object.entries(best.define).map(([name, value]) => `-D ${name}=${value}`);
  return `${formatTable(header, rows)}\n\nWith ${flags.join(' ')}:`;
}

function changesOf({ fusions, declined, groups }: KernelOptimization): string[] {
  const changes = [
    ...fusions.map((fusion) => `fused      ${pairText(fusion)}: ${fusionText(fusion)}`),
    ...declined.map((pair) => `declined   ${pairText(pair)}: ${pair.reason}`),
    ...groups.map(({ arrays, name, reason }) =>
      name ? `regrouped  ${arrays.join(', ')} as ${name}` : `left apart ${arrays.join(', ')}: ${reason}`,
    ),
  ];
  return changes.length > 0 ? changes : ['nothing was fused or regrouped'];
}

function pairText({ first, second }: LoopPair): string {
  return `loops at lines ${first.join('+')} and ${second.join('+')}`;
}

function fusionText({ alignment, arrays, steps }: Fusion): string {
  return [`reuse of ${arrays.join(', ')}`, `alignment ${alignment}`, ...steps].join('; ');
}

/** Bytes written are shown only if they are known throughout, so that the shares compare like with like. */
function trafficTable({ before, after, reuseDriven }: KernelOptimization): string {
  const versions: [string, KernelTraffic][] = [
    ['before', before],
    ['after', after],
  ];
  if (reuseDriven) versions.push(['reuse-driven', reuseDriven]);
  const withWrites = versions.every(([, { rows }]) =>
    rows.every(({ bytesWritten }) => bytesWritten !== null),
  );
  const bytesOf = ({ bytesRead, bytesWritten }: TrafficRow): number[] =>
    withWrites ? [bytesRead, bytesWritten ?? 0] : [bytesRead];
  const totalOf = (row: TrafficRow): number => bytesOf(row).reduce((sum, bytes) => sum + bytes);
  return formatTable(
    ['cache', '', 'misses', 'bytes read', ...(withWrites ? ['bytes written'] : []), 'traffic'],
    before.rows.flatMap((old, row) =>
      versions.map(([name, { rows }], index): Cell[] => [
        index === 0 ? formatSize(old.size) : '',
        name,
        rows[row].misses,
        ...bytesOf(rows[row]),
        formatPercent(totalOf(rows[row]) / totalOf(old)),
      ]),
    ),
  );
}
