import type { KvReplay } from '../kv/replay/replay.js';
import { describeOperations, formatRatio } from './kv-simulation.js';
import { formatNumber, formatTable } from './table.js';

export function formatKvReplay(replay: KvReplay): string {
  const { seconds, requestsPerSecond, latency } = replay.host;
  const totals = formatTable(
    [],
    [
      ['server', replay.server],
      ['hit ratio', formatRatio(replay.hitRatio)],
      ['misses', replay.misses],
      ['evictions', replay.evictions ?? undefined],
      ['wall time (s)', formatNumber(seconds, 2)],
      ['requests a second', requestsPerSecond],
    ],
  );
  const latencies = Object.entries(latency).flatMap(([op, summary]) =>
    summary ? [[op, summary.count, summary.mean, summary.p50, summary.p90, summary.p99, summary.max]] : [],
  );
  return [
    describeOperations(replay),
    totals,
    formatTable(['latency (us)', 'count', 'mean', 'p50', 'p90', 'p99', 'max'], latencies),
  ].join('\n\n');
}
