import { generateRequests } from '../../src/kv/generate/generate.js';
import type { RequestSource } from '../../src/kv/requests.js';
import { simulateKv } from '../../src/kv/simulate.js';
import { readWorkload } from '../../src/library/kv-workload.js';
import type { Check, Comparison } from './check.js';

// The paper's figures are typed here anew, and share no code with the generator.

const SEEDS = [1, 2, 3, 4, 5];
const STORE_BYTES = 512 * 1024;
/** Kolmogorov's distribution exceeds this with probability 0.01. For whole numbers the test is conservative. */
const CRITICAL = 1.628;

const TABLE_5 = [
  0.00536, 0.00047, 0.1782, 0.09239, 0.00018, 0.0274, 0.00065, 0.00606, 0.00023, 0.00837, 0.00837, 0.08989,
  0.00092, 0.00326, 0.0198,
];
const TABLE_2 = { usr: 98.2, app: 92.9, var: 93.7, sys: 98.7 };
const TABLE_3 = { compulsory: 70, invalidation: 8, eviction: 22 };

const paretoTail = (x: number, scale: number, shape: number): number =>
  (1 + (shape * x) / scale) ** (-1 / shape);

/** The probability of each whole number or less. */
const DISTRIBUTIONS = {
  'key sizes': (size: number) => Math.exp(-paretoTail(size + 0.5 - 30.7984, 8.20449, 0.078688)),
  'value sizes'(size: number) {
    const listed = TABLE_5.slice(0, size + 1).reduce((sum, share) => sum + share, 0);
    if (size < 15) return listed;
    return 1 - ((1 - listed) * paretoTail(size + 1, 214.476, 0.348238)) / paretoTail(15, 214.476, 0.348238);
  },
  gaps: (gap: number) => 1 - (1 - 0.1159) * paretoTail(gap, 16.0292, 0.154971),
};

/** The Kolmogorov-Smirnov distance times the root of the sample's size. */
function statistic(sample: readonly number[], distribution: (value: number) => number): number {
  const counts = new Float64Array(sample.reduce((most, value) => Math.max(most, value)) + 1);
  for (const value of sample) counts[value]++;
  let seen = 0;
  let distance = 0;
  counts.forEach((count, value) => {
    seen += count;
    distance = Math.max(distance, Math.abs(seen / sample.length - distribution(value)));
  });
  return distance * Math.sqrt(sample.length);
}

async function samplesOf(source: RequestSource): Promise<Record<keyof typeof DISTRIBUTIONS, number[]>> {
  const [keySizes, valueSizes, gaps]: number[][] = [[], [], []];
  const seen = new Set<number>();
  let previous: number | undefined;
  for await (const batch of source.batches()) {
    for (let index = 0; index < batch.length; index++) {
      if (previous !== undefined) gaps.push(batch.times[index] - previous);
      previous = batch.times[index];
      const key = batch.keyHigh[index] * 2 ** 32 + batch.keyLow[index];
      if (seen.has(key)) continue;
      seen.add(key);
      keySizes.push(batch.keySizes[index]);
      valueSizes.push(batch.valueSizes[index]);
    }
  }
  return { 'key sizes': keySizes, 'value sizes': valueSizes, gaps };
}

async function lru(source: RequestSource, bytes: number) {
  const { rows } = await simulateKv(source, {
    policies: ['lru'],
    capacities: [{ amount: bytes, unit: 'bytes' }],
  });
  return rows[0];
}

async function* etcChecks(): AsyncIterable<Check> {
  for (const seed of SEEDS) {
    const source = generateRequests(await readWorkload(undefined, { pool: 'etc', requests: 1e6 }), seed);
    const samples = await samplesOf(source);
    for (const name of ['key sizes', 'value sizes', 'gaps'] as const) {
      const found = statistic(samples[name], DISTRIBUTIONS[name]);
      yield { name: `seed ${seed}: ${name}, Kolmogorov-Smirnov`, expected: 0, found, margin: CRITICAL };
    }
    const { requests, misses, missCauses } = await lru(source, STORE_BYTES);
    yield {
      name: `seed ${seed}: hit rate, %`,
      expected: 81.4,
      found: 100 * (1 - misses / requests),
      margin: 2,
    };
    for (const cause of ['compulsory', 'invalidation', 'eviction'] as const) {
      const found = (100 * (missCauses?.[cause] ?? Number.NaN)) / misses;
      yield { name: `seed ${seed}: ${cause} misses, %`, expected: TABLE_3[cause], found, margin: 5 };
    }
  }
}

async function* otherPoolChecks(): AsyncIterable<Check> {
  for (const [pool, expected] of Object.entries(TABLE_2)) {
    const source = generateRequests(await readWorkload(undefined, { pool, prefill: true }), 1);
    const { requests, misses } = await lru(source, 2 ** 30);
    yield { name: `${pool}: hit rate, %`, expected, found: 100 * (1 - misses / requests), margin: 0.5 };
  }
}

export const etcComparisons: readonly Comparison[] = [
  { title: 'Atikoglu et al.: a million generated ETC requests', checks: etcChecks },
  {
    title: 'Atikoglu et al.: the other pools, prefilled, in a store that never evicts',
    checks: otherPoolChecks,
  },
];
