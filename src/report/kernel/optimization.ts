import type {
  Fusion,
  KernelOptimization,
  KernelTraffic,
  LoopPair,
  RankedValues,
} from '../../kernel/optimize/result.js';
import { type Cell, formatPercent, formatSize, formatTable } from '../table.js';

export function formatOptimization(result: KernelOptimization): string {
  const { file, lineBytes, before, ranking, notes } = result;
  const sections = [
    `${file}, in fully associative LRU caches with ${lineBytes}-byte lines`,
    ranking.length > 0 ? rankingTable(ranking) : '',
    changesOf(result).join('\n'),
    formatTable(
      ['cache', '', 'misses', 'bytes read', 'bytes written', 'traffic'],
      before.rows.flatMap((_, row) => trafficRows(result, row)),
    ),
    notes.map((note) => `note: ${note}`).join('\n'),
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

function trafficRows({ before, after, limit }: KernelOptimization, row: number): Cell[][] {
  const versions: [string, KernelTraffic | null][] = [
    ['before', before],
    ['after', after],
    ['reuse-driven', limit],
  ];
  const withWrites = versions.every(([, traffic]) => traffic?.rows[row].bytesWritten !== null);
  const bytesOf = ({ rows }: KernelTraffic): number =>
    rows[row].bytesRead + (withWrites ? (rows[row].bytesWritten ?? 0) : 0);
  return versions.map(([name, traffic], index) => {
    const own = traffic?.rows[row];
    const share = formatPercent(traffic ? bytesOf(traffic) / bytesOf(before) : Number.NaN);
    return [
      index === 0 ? formatSize(before.rows[row].size) : '',
      name,
      own?.misses,
      own?.bytesRead,
      own?.bytesWritten ?? undefined,
      share,
    ];
  });
}
