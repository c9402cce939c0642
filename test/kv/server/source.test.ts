import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolveExperiment } from '../../../src/experiment/load.js';
import { openRequests } from '../../../src/kv/open.js';
import { simulateKv } from '../../../src/kv/simulate.js';
import { writeRequests } from '../../../src/kv/write.js';
import { runExperiment } from '../../../src/run/run.js';
import { Head, Op } from '../../../src/trace/batch.js';
import { directoryWith, loadText, refusalOf } from '../../experiment/helpers.js';
import { range } from '../../support.js';
import { sourceOf } from '../generate/support.js';
import { openServer, operationsOf } from './support.js';

const SMALL = { memory: '1MiB', threads: 3, requests: 600, largeValues: { hint: 'evict-me' } };

/** A digest of each thread's records, with the streams pulled in the order that `choose` gives. */
async function digests(streams, choose) {
  const records = range(SMALL.threads).map(() => []);
  const live = [...streams];
  for (let turn = 0; live.length > 0; turn++) {
    const place = choose(turn) % live.length;
    const batch = await live[place].next();
    if (!batch) live.splice(place, 1);
    for (let index = 0; index < (batch?.length ?? 0); index++) {
      const head = batch.heads[index];
      const pc = head & Head.HasPc ? batch.pcLow[index] : 0;
      const waits = head & Head.Dependent ? batch.dependencies[index] : 0;
      records[batch.threads[index]].push(head, batch.low[index], batch.high[index], pc, waits);
    }
  }
  return records.map((words) => createHash('sha1').update(Int32Array.from(words)).digest('hex'));
}

test("a thread's records are the same in whatever order the streams are read", async () => {
  const source = await openServer(SMALL);
  const expected = await digests([source.inOrder()], () => 0);
  expect(new Set(expected).size).toBe(3);
  for (const choose of [(turn) => turn, () => 0, () => 5, (turn) => turn >> 3]) {
    expect(await digests(source.byThread(), choose)).toEqual(expected);
  }
  const [closed, ...others] = source.byThread();
  await closed.close();
  expect((await digests(others, () => 1)).slice(1)).toEqual(expected.slice(1));
  await source.close();
});

test('a reader that takes no marks gets none, and no barriers', async () => {
  const source = await openServer(SMALL, false);
  const { heads, length } = await source.inOrder().next();
  const ops = new Set(heads.subarray(0, length).map((head) => head & Head.OpMask));
  expect(ops).toEqual(new Set([Op.Load, Op.Store, Op.Atomic, Op.Compute]));
  await source.close();
});

// The server has one list for each class, so it is compared with the policy's orders that have one too.
test.each([
  { memcachedLru: 'strict', bumpInterval: 0, ttl: 0, fill: false },
  { memcachedLru: 'strict', bumpInterval: 0, ttl: 100, fill: true },
  { memcachedLru: 'single', bumpInterval: 60, ttl: 0, fill: true },
])(
  "the store hits as kv simulate's memcached policy does: %o",
  async ({ memcachedLru, bumpInterval, ttl, fill }) => {
    const requests = await sourceOf(
      ...['requests=12k', 'keys=2k', 'mix.get=3', 'mix.delete=1', 'gaps.scale=40000', `ttl=${ttl}`],
      'recent.age=1',
      'valueSize={table: {0: 0.1, 3000: 0.5, 8000: 0.4}}',
    );
    const trace = join(directoryWith({}), 'requests.twitter');
    // This format keeps whole seconds, as the server's clock does.
    await writeRequests(trace, requests);
    const file = await openRequests(trace);
    const capacities = [4, 1024].map((size) => ({ amount: size * 2 ** 20, unit: 'bytes' }));
    const options = { policies: ['memcached'], capacities, causes: false, fill, memcachedLru };
    const [small, large] = (await simulateKv(file, options)).rows;
    await file.close();
    const { getHit, getMiss } = await operationsOf({ trace, memory: '4MiB', bumpInterval, fill });
    expect(small.misses).toBeGreaterThan(1.1 * large.misses);
    expect([getHit + getMiss, getMiss]).toEqual([small.requests, small.misses]);
  },
);

test('a run reports misses by data structure and cycles by operation, and its experiment runs again', async () => {
  const machine = {
    cores: 3,
    caches: { l1: { size: '4KiB', ways: 4 }, llc: { size: '64KiB', ways: 8, sharedBy: 'all' } },
  };
  const experiment = await resolveExperiment({ machine, workload: [{ generator: 'memcached', ...SMALL }] });
  expect(await resolveExperiment(JSON.parse(JSON.stringify(experiment)))).toEqual(experiment);
  const result = await runExperiment(experiment);
  const { sites, operations, figures } = result.programs[0];
  const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
  expect(sum(Object.values(sites).map(({ misses }) => misses.llc))).toBe(result.caches.llc.misses);
  const { getHit, getMiss, set } = operations;
  expect(figures).toEqual({ requests: 600, hitRatio: getHit.count / (getHit.count + getMiss.count) });
  const cycles = sum(Object.values(operations).map(({ count, cycles }) => count * cycles.mean));
  expect(cycles / sum(result.cores.map((core) => core.cycles))).toBeCloseTo(1, 2);
  expect(set.cycles.p50).toBeGreaterThan(getHit.cycles.p50);
});

test.each([
  ['memory: 1500KiB', /workload.0.memory: found 1500 KiB, expected a whole number of pages/],
  ['threads: 8, connections: 5000', /connections: found 5000 for each of 8 threads, expected at most 32,768/],
  ['threads: 8, requests: 7', /requests: found 7, expected at least one for each of 8 threads/],
  ['trace: a.csv, pool: etc', /pool: found this key beside a trace/],
  ['format: twitter', /format: found this key without a trace/],
  ['trace: "-"', /trace: found standard input/],
  ['largeValues: { hint: evictme }', /largeValues.hint: found "evictme".* evict-me/],
  ['mix: { set: 0 }', /workload.0.mix: found too few gets or sets/],
])('refuses %s', async (keys, message) => {
  const text = `extends: tiled-16\nworkload:\n  - { generator: memcached, ${keys} }\n`;
  expect(await refusalOf(loadText(text))).toMatch(message);
});
