import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadProgram, resolveExperiment } from '../../src/experiment/load.js';
import { withSource } from '../../src/run/input.js';
import { InputError } from '../../src/support/errors.js';
import { SYNTHETIC_GENERATORS } from '../../src/workloads/index.js';
import { Permutation, randomStream } from '../../src/workloads/random.js';
import { range } from '../support.js';
import { drain, offsetsOf, recordsOf, runOn, tally } from './support.js';

test.each([
  ['stream:accesses=4', [0, 64, 128, 192]],
  ['stream:accesses=3,element=8', [0, 8, 16]],
  ['stride:accesses=3,stride=4KiB', [0, 4096, 8192]],
  ['stride:accesses=3,stride=-1k', [2048, 1024, 0]],
  ['stride:accesses=5,stride=192,size=256', [0, 192, 128, 64, 0]],
  ['stride:accesses=6,stride=1GiB', range(6).map((step) => step * 2 ** 30)],
  ['loop:accesses=5,size=192', [0, 64, 128, 0, 64]],
  ['loop:accesses=2,size=128,threads=2', [0, 128, 64, 192]],
  ['loop:accesses=2,size=128,threads=2,shared=true', [0, 0, 64, 64]],
  ['loop:accesses=1,size=8,element=8,threads=2', [0, 64]],
  ['loop:accesses=2,start=0x10001000', [4096, 4160]],
])('%s', async (program, offsets) => {
  expect(await offsetsOf(program)).toEqual(offsets);
});

test('an access never spans lines', async () => {
  for (const program of [
    'stream:element=12',
    'stride:stride=7',
    'stride:stride=64,size=100',
    'loop:start=60',
  ]) {
    for (const { address, size } of await recordsOf(`${program},accesses=200`))
      expect((address % 64) + size).toBeLessThanOrEqual(64);
  }
});

/** Pearson's statistic is within four standard deviations of its mean. */
function expectToFit(counts, shares, draws) {
  const statistic = shares.reduce(
    (sum, share, at) => sum + (counts[at] - share * draws) ** 2 / (share * draws),
    0,
  );
  expect(counts).toHaveLength(shares.length);
  expect(statistic).toBeLessThan(shares.length + 4 * Math.sqrt(2 * shares.length));
}

test('uniform picks every element equally often', async () => {
  const counts = tally(await offsetsOf('uniform:size=3200,accesses=20k'));
  expectToFit(
    range(50).map((line) => counts.get(64 * line)),
    range(50).map(() => 1 / 50),
    20_000,
  );
});

test.each([0.6, 1, 1.5])(
  'zipf follows its law at a skew of %d, with the same favourite in all threads',
  async (skew) => {
    const records = await recordsOf(`zipf:size=1280,accesses=10k,skew=${skew},threads=2,shared=true`);
    const weights = range(20).map((rank) => (rank + 1) ** -skew);
    const total = weights.reduce((sum, weight) => sum + weight);
    const counts = [...tally(records.map(({ address }) => address)).values()].sort((a, b) => b - a);
    expectToFit(
      counts,
      weights.map((weight) => weight / total),
      20_000,
    );
  },
);

test('random patterns reach all of a terabyte', async () => {
  for (const name of ['uniform', 'pointer-chase']) {
    const offsets = await offsetsOf(`${name}:size=1TiB,element=1,accesses=400`);
    expect(new Set(offsets.map((offset) => Math.floor(offset / 2 ** 37))).size).toBe(8);
    expect(new Set(offsets.map((offset) => offset % 8)).size).toBe(8);
  }
});

test('a permutation takes every value once', () => {
  const isPermutation = (count, seed) => {
    const order = new Permutation(count, randomStream(`${seed}`));
    expect(
      range(count)
        .map((index) => order.at(index))
        .sort((a, b) => a - b),
    ).toEqual(range(count));
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 700 }), fc.nat(), isPermutation), { seed: 1, numRuns: 40 });
});

test('a pointer chase is one cycle with no usual step, and takes a whole latency for each load', async () => {
  const offsets = await offsetsOf('pointer-chase:size=64000,accesses=2000');
  expect(new Set(offsets).size).toBe(1000);
  expect(offsets.slice(1000)).toEqual(offsets.slice(0, 1000));
  const steps = tally(range(1000).map((at) => offsets[at + 1] - offsets[at]));
  expect(Math.max(...steps.values())).toBeLessThan(10);
  const machine = { caches: { l1: { size: 1024, ways: 2, latency: 3 } }, memory: { latency: 97 } };
  expect((await runOn(1, { generator: 'pointer-chase', accesses: 500 }, { machine })).cycles).toBe(500 * 100);
});

test('writes is a share of the accesses, and leaves their addresses alone', async () => {
  const records = await recordsOf('uniform:accesses=10k,writes=0.25');
  expect(tally(records.map(({ op }) => op)).get('W') / 10_000).toBeCloseTo(0.25, 1.8);
  expect(records.map(({ address }) => address - 0x1000_0000)).toEqual(
    await offsetsOf('uniform:accesses=10k'),
  );
});

describe('mixes and phases', () => {
  const loop = { generator: 'loop', size: 192 };
  const partsOf = (records) => records.map(({ pc }) => (pc - 0x401000) / 0x40);

  test('a mix draws by weight', async () => {
    const parts = [{ ...loop, weight: 3 }, loop, { ...loop, weight: 6 }];
    const counts = tally(partsOf(await recordsOf({ generator: 'mix', accesses: 10_000, parts })));
    expectToFit(
      range(3).map((part) => counts.get(part)),
      [0.3, 0.1, 0.6],
      10_000,
    );
  });

  test("a chase in a mix waits for its own load, not the other part's", async () => {
    const parts = [{ generator: 'pointer-chase' }, { generator: 'stream', weight: 2 }];
    const records = await recordsOf({ generator: 'mix', order: 'turns', accesses: 7, parts });
    expect(records.map(({ after }) => after)).toEqual([0, 0, 0, 3, 0, 0, 3]);
  });

  test('phases come round, and each goes on where it was', async () => {
    const parts = [
      { ...loop, accesses: 2 },
      { generator: 'stream', accesses: 1 },
    ];
    expect(await offsetsOf({ generator: 'phases', parts })).toEqual([0, 64, 2 ** 28]);
    expect(await offsetsOf({ generator: 'phases', parts, accesses: 6 })).toEqual([
      0,
      64,
      2 ** 28,
      128,
      0,
      2 ** 28 + 64,
    ]);
  });

  test('parts keep apart, also nested or beside a given start, and report their own misses', async () => {
    const inner = { generator: 'mix', accesses: 20, order: 'turns', parts: [loop, { ...loop, size: 320 }] };
    const parts = [inner, { ...loop, size: 448, accesses: 20, start: 0x1000_0000 }];
    const { sites } = (await runOn(1, { generator: 'phases', parts })).programs[0];
    expect(Object.entries(sites).map(([name, { misses }]) => [name, misses.l1])).toEqual([
      ['parts.0.parts.0 (loop)', 3],
      ['parts.0.parts.1 (loop)', 5],
      ['parts.1 (loop)', 7],
    ]);
  });
});

describe.each(['timing', 'functional'])('sharing in %s mode', (mode) => {
  const run = (program) => runOn(4, program, { mode, classify: true });

  test('each consumer misses on every line in every round, and loses it to the producer', async () => {
    const { caches, coherence, cores } = await run({ generator: 'producer-consumer', size: 640, rounds: 5 });
    expect(cores.map(({ loads, stores }) => [loads, stores])).toEqual([
      [0, 50],
      [50, 0],
      [50, 0],
      [50, 0],
    ]);
    expect(caches.l1.misses).toBe(10 + 3 * 50);
    expect(coherence).toMatchObject({ upgrades: 40, invalidations: 3 * 40, transfers: 50 });
    expect(caches.l1.missCauses.falseSharing).toBe(0);
  });

  test('each producer has a buffer of its own', async () => {
    const { memory, coherence } = await run({
      generator: 'producer-consumer',
      producers: 2,
      size: 640,
      rounds: 5,
    });
    expect([memory.reads, coherence.invalidations]).toEqual([20, 2 * 40]);
  });

  test('a migrating line costs a transfer, an upgrade and one invalidation a move', async () => {
    const { coherence } = await run({ generator: 'migratory', objects: 6, size: 128, rounds: 9 });
    const moves = 6 * 2 * 8;
    expect(coherence).toMatchObject({ transfers: moves, upgrades: moves, invalidations: moves });
  });

  test('counters in one line share falsely, and a line for each cures it', async () => {
    const program = { generator: 'false-sharing', updates: 200 };
    const { coherence, falseSharing } = (await run(program)).caches.l1.missCauses;
    expect(falseSharing).toBeGreaterThan(200);
    expect(falseSharing).toBe(coherence);
    expect((await run({ ...program, spacing: 64 })).caches.l1.misses).toBe(4);
  });

  test('a write to a table that all have read takes nearly every other copy', async () => {
    const { cores, coherence } = await run({ generator: 'read-mostly', size: 512, accesses: 4000 });
    const stores = cores.reduce((sum, core) => sum + core.stores, 0);
    expect(stores / 16_000).toBeCloseTo(0.01, 2.5);
    expect(coherence.invalidations / stores).toBeGreaterThan(2.5);
    expect(coherence.invalidations / stores).toBeLessThanOrEqual(3);
  });
});

describe.each(SYNTHETIC_GENERATORS.map((generator) => [generator.name, generator]))(
  '%s',
  (name, { keys }) => {
    const small = {
      accesses: 300,
      rounds: 3,
      updates: 50,
      acquisitions: 3,
      increments: 3,
      elements: 300,
      searches: 20,
    };
    const program = {
      generator: name,
      ...Object.fromEntries(Object.entries({ ...small, threads: 3 }).filter(([key]) => key in keys)),
      ...('parts' in keys && { parts: [{ generator: 'uniform' }, { generator: 'stride' }] }),
    };

    test('resolves to itself', async () => {
      const experiment = await loadProgram(program, {});
      const { workload } = await resolveExperiment(JSON.parse(JSON.stringify(experiment)));
      expect(workload).toEqual(experiment.workload);
    });

    test('repeats under one seed, and has the same threads however it is read', async () => {
      const records = await recordsOf(program);
      await withSource(program, {}, async (source) => {
        await source.inOrder().next();
        expect(await drain(source.inOrder())).toEqual(records);
        if (source.followsTime) return;
        for (const [thread, stream] of source.byThread().entries())
          expect(await drain(stream)).toEqual(records.filter((record) => record.thread === thread));
      });
      const isFixed = /^(stream|stride|loop|producer-consumer|migratory|false-sharing|scan)$/.test(name);
      expect(JSON.stringify(await recordsOf(program, { seed: 2 })) === JSON.stringify(records)).toBe(isFixed);
    });
  },
);

test.each([
  ['loop:size=100', /size: found 100 B, expected a multiple of 64 B/],
  ['stride:stride=0', /stride: found 0/],
  ['stream:accesses=1T,element=1MiB', /found arrays that reach .* expected at most 4,096 TiB/],
  ['mix', /parts: found nothing, expected a list/],
  ['mix:parts=[{generator: lock}]', /parts\.0\.generator: found "lock", expected stream/],
  ['mix:parts=[{generator: loop, accesses: 5}]', /parts\.0\.accesses: found this key in a part/],
  ['phases:parts=[{generator: loop, threads: 2}]', /parts\.0\.threads: found this key in a part/],
  ['phases:parts=[{generator: loop, weight: 2}]', /unknown key "weight"/],
  ['pointer-chase:dependent=false', /unknown key "dependent"/],
  ['lock:kind=mcs,backoff=100', /backoff: found it with the mcs lock/],
  ['producer-consumer:threads=3,producers=2', /threads: found 3, expected at least 4/],
  ['search:element=64', /element: found 64 B, expected at most 32 B/],
])('refuses %s', async (program, message) => {
  const error = await recordsOf(program).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('any values of the keys give records or a refusal', async () => {
  const values = [
    0,
    1,
    2,
    3,
    64,
    100,
    4096,
    -1,
    0.5,
    '1k',
    '1G',
    '1T',
    'all',
    'mcs',
    'b-tree',
    true,
    null,
    [],
    {},
  ];
  const programs = fc.constantFrom(...SYNTHETIC_GENERATORS).chain(({ name, keys }) =>
    fc
      .dictionary(fc.constantFrom(...Object.keys(keys)), fc.constantFrom(...values), {
        maxKeys: 3,
        noNullPrototype: true,
      })
      .map((given) => ({ generator: name, ...(name === 'merge-sort' && { elements: 100 }), ...given }))
      .filter(({ threads }) => threads !== '1k'),
  );
  const firstBatch = async (program) => {
    const outcome = await withSource(program, {}, (source) => source.inOrder().next()).catch(
      (error) => error,
    );
    expect(outcome instanceof InputError || outcome.length > 0).toBe(true);
  };
  await fc.assert(fc.asyncProperty(programs, firstBatch), { seed: 1, numRuns: 100 });
});
