import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { RequestBatch } from '../../../src/kv/requests.js';
import type { KvRow } from '../../../src/kv/store/result.js';
import { writeRequests } from '../../../src/kv/write.js';
import { Zipf } from '../../../src/support/zipf.js';
import { execute } from '../process.js';
import { type Bench, formatSeconds, type Measurement, type Row } from '../row.js';
import { type NodeCommand, setway } from '../setway.js';

/** So many that new keys keep coming, however long the trace. */
const KEYS = 100_000_000;
const SKEW = 1;
const CAPACITIES = { small: 10_000, large: 1_000_000 };
/** libCacheSim's LIRS takes a second or more for a million requests, so it gets a shorter trace. */
const ACCESSES_PER_REQUEST = { lru: 1, lirs: 4 };
/** libCacheSim prints four places. Its LIRS has other rules than the author's, which setway follows. */
const MISS_RATIO_MARGINS = { lru: 0.0001, lirs: 0.03 };
const REPORTER = new URL('../report-peak-memory.js', import.meta.url).href;

type Policy = keyof typeof ACCESSES_PER_REQUEST;

function* zipfGets(requests: number): Iterable<RequestBatch> {
  const zipf = new Zipf(KEYS, SKEW, seedrandom.alea('kv-simulate'));
  const batch = new RequestBatch();
  for (let done = 0; done < requests; done += batch.length) {
    batch.length = Math.min(batch.capacity, requests - done);
    for (let index = 0; index < batch.length; index++) {
      const rank = zipf.next();
      batch.times[index] = 100 * (done + index);
      batch.keyLow[index] = Math.imul(rank + 1, 0x9e3779b1);
      batch.valueSizes[index] = 100 + (rank % 900);
    }
    yield batch;
  }
}

async function traceOf({ cache }: Bench, requests: number): Promise<string> {
  const path = join(cache, `zipf-${requests}.oracleGeneral.bin`);
  if (existsSync(path)) return path;
  console.error(`making ${path}`);
  await mkdir(cache, { recursive: true });
  await writeRequests(path, { name: 'zipf', repeatable: true, batches: () => zipfGets(requests) });
  return path;
}

function simulate(trace: string, policy: Policy, capacity: number): NodeCommand {
  return setway('kv', 'simulate', trace, '--policy', policy, '--capacity', `${capacity}`, '--json', '-');
}

/** Guards against timing a run that did less than it was given. */
function rowOf(stdout: string, requests: number): Required<KvRow> {
  const [row] = JSON.parse(stdout).rows;
  if (row.requests === requests && row.missCauses) return row;
  throw new Error(`setway did not simulate and classify all ${requests} requests`);
}

async function speed(bench: Bench, policy: Policy, capacity: number): Promise<Measurement> {
  const { stopwatch, libcachesim, cache } = bench;
  const requests = Math.ceil(bench.accesses / ACCESSES_PER_REQUEST[policy]);
  const trace = await traceOf(bench, requests);
  const { seconds, stdout } = await stopwatch.best(simulate(trace, policy, capacity));
  const missRatio = rowOf(stdout, requests).misses / requests;
  const ours = `${requests / 1e6}M requests in ${formatSeconds(seconds)}`;
  if (libcachesim === undefined) return { ours };
  const options = ['--ignore-obj-size', '1', '--output', join(cache, 'libcachesim.txt')];
  const args = [trace, 'oracleGeneral', policy, `${capacity}`, ...options];
  const peer = await stopwatch.best({ program: join(libcachesim, 'cachesim'), args });
  const peerRatio = Number(/ req, miss ratio ([\d.]+), throughput/.exec(peer.stdout)?.[1]);
  if (!(Math.abs(peerRatio - missRatio) <= MISS_RATIO_MARGINS[policy])) {
    throw new Error(`libCacheSim has a miss ratio of ${peerRatio}, and setway of ${missRatio}`);
  }
  return { ours, other: `libCacheSim ${formatSeconds(peer.seconds)}`, figure: peer.seconds / seconds };
}

/** How much more memory a trace of four times the length takes. */
async function growth(bench: Bench, policy: Policy): Promise<Measurement> {
  const peakOf = async (requests: number): Promise<{ megabytes: number; text: string }> => {
    const { program, args } = simulate(await traceOf(bench, requests), policy, CAPACITIES.small);
    const { stdout, stderr } = await execute({ program, args: ['--import', REPORTER, ...args] });
    const megabytes = Number(/^peak bytes: (\d+)$/m.exec(stderr)?.[1]) / 1e6;
    const keys = rowOf(stdout, requests).missCauses.compulsory;
    return { megabytes, text: `${megabytes.toFixed(0)} MB for ${(keys / 1e6).toFixed(1)}M keys` };
  };
  const short = await peakOf(Math.ceil(bench.accesses / ACCESSES_PER_REQUEST.lirs));
  const long = await peakOf(bench.accesses);
  return { ours: long.text, other: short.text, figure: long.megabytes - short.megabytes };
}

export const kvSimulateRows: readonly Row[] = (['lru', 'lirs'] as const).flatMap((policy): Row[] => [
  ...Object.entries(CAPACITIES).map(
    ([size, capacity]): Row => ({
      name: `kv-simulate/${policy}-${size}`,
      unit: 'x speed',
      target: { atLeast: 2 },
      measure: (bench) => speed(bench, policy, capacity),
    }),
  ),
  {
    name: `kv-simulate/${policy}-memory-growth`,
    unit: ' MB',
    target: { atMost: 20 },
    measure: (bench) => growth(bench, policy),
  },
]);
