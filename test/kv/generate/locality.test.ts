import { expect, test } from 'vitest';
import { requestsOf, sourceOf } from './support.js';

function countsOf(requests) {
  const counts = new Map();
  for (const { key } of requests) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts.values()].sort((a, b) => b - a);
}

/** An LRU store of so many bytes that only sets fill. The misses are split as in the paper's Table 3. */
async function outcomesOf(source, capacity) {
  const outcomes = { hit: 0, compulsory: 0, invalidation: 0, eviction: 0 };
  const stored = new Map();
  const lost = new Map();
  // An iterator of a Map goes on to entries that are added later, so it is always at the oldest.
  const oldest = stored.entries();
  let used = 0;
  for await (const { length, ops, keyLow, keyHigh, keySizes, valueSizes } of source.batches()) {
    for (let index = 0; index < length; index++) {
      const key = keyHigh[index] * 2 ** 32 + keyLow[index];
      const size = keySizes[index] + valueSizes[index];
      const op = ['get', 'set', 'delete'][ops[index]];
      const wasStored = stored.delete(key);
      if (wasStored) used -= size;
      if (op === 'get') outcomes[wasStored ? 'hit' : (lost.get(key) ?? 'compulsory')]++;
      if (op === 'delete' && (wasStored || lost.has(key))) lost.set(key, 'invalidation');
      if (op === 'delete' || (op === 'get' && !wasStored)) continue;
      stored.set(key, size);
      for (used += size; used > capacity; ) {
        const [victim, bytes] = oldest.next().value;
        stored.delete(victim);
        lost.set(victim, 'eviction');
        used -= bytes;
      }
    }
  }
  return outcomes;
}

test("a million etc requests in 512 KiB have the paper's hit rate and split of misses", async () => {
  const { hit, compulsory, invalidation, eviction } = await outcomesOf(await sourceOf('seed=7'), 512 * 1024);
  const misses = compulsory + invalidation + eviction;
  expect(Math.abs((100 * hit) / (hit + misses) - 81.4)).toBeLessThan(2);
  expect(Math.abs((100 * compulsory) / misses - 70)).toBeLessThan(5);
  expect(Math.abs((100 * invalidation) / misses - 8)).toBeLessThan(5);
  expect(Math.abs((100 * eviction) / misses - 22)).toBeLessThan(5);
});

test.each([2, 3, 100, 5000])(
  'after a prefill of %i keys, only absent keys are never stored',
  async (keys) => {
    const source = await sourceOf(`keys=${keys}`, 'prefill=true', 'requests=20k', 'absent.gets=0');
    const outcomes = await outcomesOf(source, Number.POSITIVE_INFINITY);
    expect(outcomes).toMatchObject({ compulsory: 0, eviction: 0 });
    expect(outcomes.invalidation).toBeGreaterThan(0);
  },
);

test('a prefill sets each live key once, and leaves the requests as they are', async () => {
  const filled = await requestsOf('keys=5000', 'prefill=true', 'requests=5000');
  const prefill = filled.splice(0, 5000);
  expect(
    new Set(prefill.filter(({ op, time }) => op === 'set' && time === 0).map(({ key }) => key)).size,
  ).toBe(5000);
  expect(JSON.stringify(filled)).toBe(JSON.stringify(await requestsOf('keys=5000', 'requests=5000')));
});

test('a deleted key misses as often as asked before it is set again', async () => {
  const set = ['keys=100k', 'prefill=true', 'requests=100k', 'popular={gets: 0}', 'recent={age: 1, skew: 0}'];
  const source = await sourceOf(...set, 'invalidation={deletes: 0.05, misses: 3}');
  const { invalidation } = await outcomesOf(source, Number.POSITIVE_INFINITY);
  expect(invalidation / (100_000 * (8 / 39) * 0.05 * 3)).toBeCloseTo(1, 0.7);
});

test("long-lived keys follow Zipf's law", async () => {
  const set = ['requests=50k', 'mix={set: 0, delete: 0}', 'absent.gets=0', 'keys=1000'];
  const counts = countsOf(await requestsOf(...set, 'popular={keys: 0.1, gets: 1, skew: 1.2}'));
  const weights = Array.from({ length: 100 }, (_, rank) => (rank + 1) ** -1.2);
  const total = weights.reduce((sum, weight) => sum + weight);
  expect(counts).toHaveLength(100);
  for (const rank of [0, 1, 4]) expect(counts[rank] / ((50_000 * weights[rank]) / total)).toBeCloseTo(1, 1);
});

test('interest in a new key decays as a power of its age', async () => {
  const set = [
    'requests=60k',
    'keys=20k',
    'prefill=true',
    'mix={get: 1, set: 1, delete: 0}',
    'absent.gets=0',
  ];
  const requests = await requestsOf(
    ...set,
    'popular={keys: 0, gets: 0, sets: 0}',
    'recent={age: 0.02, skew: 0}',
  );
  const arrivals = new Map();
  const ages = [];
  for (const { op, key } of requests) {
    if (op === 'set') arrivals.set(key, arrivals.size);
    else ages.push(arrivals.size - arrivals.get(key));
  }
  // With a median of 400 and decay 1, the share above an age is 400 / (400 + age), cut at the 20,000 live keys.
  const above = (age) => 400 / (400 + age);
  for (const age of [400, 2000, 10_000]) {
    const expected = (above(age) - above(20_000)) / (1 - above(20_000));
    expect(Math.abs(ages.filter((each) => each > age).length / ages.length - expected)).toBeLessThan(0.015);
  }
});

test('new keys arrive at a steady rate', async () => {
  const seen = new Set();
  const fresh = [0, 0, 0, 0];
  (await requestsOf('requests=200k', 'keys=500')).forEach(({ key }, index) => {
    if (!seen.has(key)) fresh[Math.floor(index / 50_000)]++;
    seen.add(key);
  });
  expect(fresh[1]).toBeGreaterThan(1000);
  expect(Math.abs(fresh[3] / fresh[1] - 1)).toBeLessThan(0.15);
});

test('a billion keys take no memory, and are all within reach', async () => {
  const before = process.memoryUsage().arrayBuffers;
  const set = ['keys=1G', 'requests=20k', 'mix={set: 0, delete: 0}', 'absent.gets=0'];
  const requests = await requestsOf(...set, 'popular={keys: 1, gets: 1, skew: 0}');
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(4e6);
  // 20,000 draws from a billion meet 0.2 times.
  expect(countsOf(requests).length).toBeGreaterThan(19_996);
});

test('a seed gives the same requests on every pass, and a longer run starts with a shorter', async () => {
  const text = async (...set) => JSON.stringify((await requestsOf(...set)).slice(0, 5000));
  expect(await text('requests=5000', 'seed=3')).toBe(await text('requests=9000', 'seed=3'));
  expect(await text('requests=5000', 'seed=3')).not.toBe(await text('requests=5000', 'seed=4'));
  const source = await sourceOf('requests=5000');
  expect(await outcomesOf(source, 4096)).toEqual(await outcomesOf(source, 4096));
});

test('sets carry the TTL, and clients share the requests', async () => {
  const requests = await requestsOf('requests=2000', 'ttl=30', 'clients=3');
  expect(new Set(requests.map(({ op, ttl }) => `${op} ${ttl}`))).toEqual(
    new Set(['get 0', 'set 30', 'delete 0']),
  );
  expect(new Set(requests.map(({ client }) => client))).toEqual(new Set([0, 1, 2]));
});
