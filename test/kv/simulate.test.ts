import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Fill } from '../../src/kv/fill.js';
import { createCache } from '../../src/kv/policies/index.js';
import { KV_POLICIES } from '../../src/kv/policies/names.js';
import { RequestBatch } from '../../src/kv/requests.js';
import { simulateKv } from '../../src/kv/simulate.js';
import { range } from '../support.js';
import { freshPath, refusalOf } from '../trace/support.js';
import { bytes, gets, MIB, objects, request, rowOf, script, sourceOf } from './support.js';

const simulate = (requests, options, traits) =>
  simulateKv(sourceOf(requests, traits), { capacities: [objects(2)], ...options });

/** Gets of `keys` keys in turn, without the cost of an object for each. */
function cycle(length, keys) {
  function* batches() {
    const batch = new RequestBatch();
    for (let start = 0; start < length; start += batch.capacity) {
      batch.length = Math.min(batch.capacity, length - start);
      for (let index = 0; index < batch.length; index++) batch.keyLow[index] = (start + index) % keys;
      yield batch;
    }
  }
  return { name: 'cycle', repeatable: true, batches };
}

describe('operations', () => {
  it('tells the three kinds of miss apart', async () => {
    const requests = script(
      ['get A', 'get A', 'delete Z', 'get Z'],
      ['set A', 'delete A', 'get A', 'get A'],
      ['set B 1 ttl=10', 'get B 1 at=9.999999', 'get B 1 at=10', 'get B'],
      ['set C', 'set D', 'set E', 'get C'],
    );
    expect(await rowOf(requests, 'lru', objects(2))).toMatchObject({
      requests: 9,
      misses: 8,
      evictions: 1,
      missCauses: { compulsory: 3, invalidation: 4, eviction: 1 },
    });
  });

  it('keeps the size on a hit, changes it on a write, and drops a value that no longer fits', async () => {
    const kept = script('get A 40', 'get A 90', 'get B 60', 'get A 40');
    expect(await rowOf(kept, 'lru', bytes(100))).toMatchObject({
      misses: 2,
      missBytes: 100,
      byteHitRatio: 130 / 230,
    });
    const grown = script('set A 40', 'set B 60', 'set B 61', 'get A', 'get B', 'set B 101', 'get B');
    expect((await rowOf(grown, 'lru', bytes(100))).misses).toBe(2);
  });

  it('keeps the old value where a replace or an append is too large', async () => {
    const requests = script('set A 40', 'replace A 101', 'get A', 'append A 61', 'get A');
    expect((await rowOf(requests, 'lru', bytes(100))).misses).toBe(0);
  });

  it('takes every request as a get without a TTL on request', async () => {
    const requests = script('set A 1 ttl=1', 'delete A 1 at=5', 'get A');
    expect(await rowOf(requests, 'lru', objects(2), { ignoreOps: true })).toMatchObject({
      requests: 3,
      misses: 1,
    });
  });
});

describe('whether gets fill', () => {
  const withWrite = script('get A', 'get A', 'set B');

  it.each(['', ' ttl=9'])('is not so for a get that found nothing in a production log%s', async (ttl) => {
    // A never has a value. B gets its size from the add, and so C pushes it out.
    const requests = script(
      'get A 0',
      'get A 0',
      'get B 0',
      `add B 60${ttl}`,
      'get B 60',
      'get C 60',
      'get B 60',
    );
    const row = async (options) =>
      (await simulate(requests, { capacities: [bytes(100)], ...options }, { isProductionLog: true })).rows[0];
    expect((await row({})).missCauses).toEqual({ compulsory: 4, invalidation: 0, eviction: 1 });
    expect((await row({ ignoreOps: true })).misses).toBe(3);
  });

  it.each([true, false])('follows from the requests (repeatable: %s)', async (repeatable) => {
    const outcome = async (requests, options, traits) => {
      const { fill, rows } = await simulate(requests, options, { repeatable, batchSize: 2, ...traits });
      return [fill, rows[0].misses];
    };
    expect(await outcome(script('get A', 'get A', 'delete B'))).toEqual([true, 1]);
    expect(await outcome(withWrite)).toEqual([false, 2]);
    expect(await outcome(withWrite, { policies: ['opt'] })).toEqual([false, 2]);
    expect(await outcome(withWrite, { fill: true })).toEqual([true, 1]);
    expect(await outcome(withWrite, {}, { isProductionLog: true })).toEqual([true, 1]);
    expect(await outcome(withWrite, { fill: false }, { isProductionLog: true })).toEqual([false, 2]);
  });

  it('warns when the first write comes too late to decide', async () => {
    const requests = [...new Array(100_000).fill(request('get', 1)), request('set', 2)];
    const { fill, warnings } = await simulate(requests);
    expect([fill, warnings[0]]).toEqual([true, expect.stringContaining('say --fill or --no-fill')]);
  });
});

describe('a run', () => {
  it.each([2, 3, 4])('counts from the end of a warm-up of %i', async (warmup) => {
    const { rows } = await simulate(script(gets('ABABABABAB')), { warmup, policies: ['lru', 'opt'] });
    for (const row of rows) expect(row).toMatchObject({ requests: 10 - warmup, misses: 0 });
  });

  it('stays exact once its logs outgrow memory', async () => {
    const { rows } = await simulateKv(cycle(600_000, 300_000), {
      policies: ['lru', 'opt'],
      capacities: [objects(11)],
    });
    expect(rows[0].missCauses).toEqual({ compulsory: 300_000, invalidation: 0, eviction: 300_000 });
    // The second round finds the 11 objects that were in the cache when it began.
    expect(rows[1].misses).toBe(600_000 - 11);
  });

  it('remembers when each of many keys expires', async () => {
    // Enough keys for the table of each part to grow. A third of them never expire, and a third have by 1.5 s.
    const sets = range(45_000).map((key) => request('set', key, { ttl: key % 3 }));
    const { missCauses } = await rowOf(
      [...sets, ...sets.map(({ key }) => request('get', key, { time: 1.5e6 }))],
      'lru',
      objects(3),
    );
    expect(missCauses).toEqual({ compulsory: 0, invalidation: 15_000, eviction: 29_998 });
  });

  it('loses only the causes without a temporary folder', async () => {
    vi.stubEnv('TMPDIR', freshPath('missing'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const { rows, warnings } = await simulateKv(cycle(600_000, 300_000), { capacities: [objects(11)] });
    expect([rows[0].misses, rows[0].missCauses]).toEqual([600_000, undefined]);
    expect(warnings[0]).toMatch(/causes of misses are left out.*TMPDIR/);
  });

  it.each(KV_POLICIES.filter((policy) => !['opt', 'memcached'].includes(policy)))(
    '%s remembers a bounded number of keys on an endless scan',
    (policy) => {
      const cache = createCache(policy, objects(100), Fill.All, {});
      for (const batch of cycle(policy === 'lirs' ? 120_000 : 5000, 1e9).batches()) cache.serve(batch);
      expect(cache.contents.size).toBeLessThanOrEqual(policy === 'lirs' ? 100_000 : 200);
    },
  );

  it('warns where the figures could mislead', async () => {
    const warningsOf = async (...args) => (await simulate(...args)).warnings.join('\n');
    expect(await warningsOf(script(gets('ABC')), { policies: ['opt'] })).toBe('');
    expect(await warningsOf(script(gets('AB')))).toContain('nothing was evicted at 2 objects');
    expect(await warningsOf(script('set A'))).toContain('there is no get');
    expect(await warningsOf(script('set A 1 ttl=1', 'get A'))).toContain('time never advances');
    expect(await warningsOf(script(gets('ABC')), { policies: ['opt'], capacities: [bytes(2)] })).toContain(
      'minimum',
    );
  });

  it.each([
    [{ warmup: 3 }, {}, 'found 3 requests, expected more than the warm-up of 3'],
    [{ policies: ['lur'] }, {}, 'found the policy lur, expected lru'],
    [{ capacities: [objects(0)] }, {}, 'expected a whole number from 1'],
    [{ capacities: [bytes(64)] }, { lacksSizes: true }, 'the trace has no sizes'],
    [{ policies: ['memcached'] }, {}, 'expected whole pages of 1 MiB'],
    [{ policies: ['memcached'], capacities: [bytes(MIB + 1)] }, {}, 'expected whole pages of 1 MiB'],
    [{ lirsStack: 2 }, {}, 'expected the policy lirs'],
    [{ memcachedLru: 'strict' }, {}, 'expected the policy memcached'],
    [{ capacities: range(1001).map(objects) }, {}, 'expected 1 to 1000'],
  ])('refuses what cannot apply (%#)', async (options, traits, message) => {
    expect(await refusalOf(simulate(script(gets('ABC')), options, traits))).toContain(message);
  });

  it('keeps every field of version 1', async () => {
    const stored = JSON.parse(
      readFileSync(new URL('../fixtures/kv/simulation-1.json', import.meta.url), 'utf8'),
    );
    const requests = script('set A 37', 'get A 37', 'get B 63');
    expect(await simulate(requests, { policies: ['memcached'], capacities: [bytes(MIB)] })).toMatchObject(
      stored,
    );
  });
});
