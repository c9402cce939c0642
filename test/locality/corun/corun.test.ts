import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { localityCorun as corun } from '../../../src/library/corun.js';
import { predictCorun } from '../../../src/locality/corun/corun.js';
import { bestGrouping } from '../../../src/locality/corun/grouping.js';
import { bestPartition } from '../../../src/locality/corun/partition.js';
import { measureProfile } from '../../../src/locality/corun/profile.js';
import { LineReader } from '../../../src/locality/lines/reader.js';
import { functional, lines, loads, range } from '../../support.js';
import { cycle } from '../footprint/support.js';
import { mixedLines, programs, slowDistances } from '../support.js';
import { expectSoundOrRefused, mutants, scratch } from './support.js';

const file = scratch();
const sum = (values) => values.reduce((total, value) => total + value, 0);
const profileOf = (text) => measureProfile(new LineReader(programs(text), { line: 64 }), 'text');
const loop = (length, accesses = 10 * length) => loads(cycle(length, accesses));

async function rowOf(texts, cacheLines, options = {}) {
  const profiles = await Promise.all(texts.map(profileOf));
  return predictCorun(profiles, 64, { sizes: [64 * cacheLines], ...options }).rows[0];
}
const column = (row, key) => row.programs.map((own) => own[key]);

async function simulated(texts, cacheLines) {
  const { caches } = await functional(
    { cores: texts.length, caches: { only: lines(cacheLines, { sharedBy: 'all' }) } },
    ...texts,
  );
  return caches.only.cores.map(({ misses, accesses }) => misses / accesses);
}

describe('a shared cache', () => {
  test.each(['reuse-distance', 'footprint'])(
    '%s: loops of 30 and 50 lines fit in 80, and the short one in 60',
    async (model) => {
      const shared = async (size) => column(await rowOf([loop(30), loop(50)], size, { model }), 'shared');
      expect(await shared(80)).toEqual([0.1, 0.1]);
      expect(await shared(79)).toEqual([0.1, 1]);
      expect(await shared(60)).toEqual([0.1, 1]);
      expect(await shared(59)).toEqual([1, 1]);
    },
  );

  test('equal reuse distances over different times suffer differently', async () => {
    const [quick, slow] = [loads('AB'.repeat(50)), loads('ABBBBB'.repeat(50))];
    const stream = loads(range(300));
    expect((await rowOf([quick, stream], 4)).programs[0].shared).toBe(2 / 100);
    expect((await rowOf([slow, stream], 4)).programs[0].shared).toBe(51 / 300);
    expect((await simulated([slow, stream], 4))[0]).toBe(51 / 300);
  });

  test('a stream at three times the rate takes three quarters of the cache', async () => {
    const row = (size) => rowOf([loop(20), loads(range(2000))], size, { rates: [1, 3] });
    expect(column(await row(80), 'shared')).toEqual([0.1, 1]);
    expect(column(await row(79), 'shared')).toEqual([1, 1]);
    expect(column(await row(40), 'occupancy')).toEqual([640, 1920]);
    expect((await row(80)).shared).toBeCloseTo((0.1 + 3) / 4, 12);
  });

  test('by default, records that are no data access slow a program and threads speed it up', async () => {
    expect((await profileOf('0 I 400 4\n0 C 9\n0 I 404 4\n0 R 0\n')).rate).toBe(0.25);
    expect((await profileOf('0 R 0\n1 R 40\n2 R 80\n')).rate).toBe(3);
  });

  test('alone, the miss ratio is exact', async () => {
    const trace = mixedLines(1, 4000, 600);
    const sizes = [1, 7, 100, 192, 448, 1024];
    const { rows } = predictCorun([await profileOf(loads(trace))], 64, {
      sizes: sizes.map((size) => 64 * size),
    });
    const distances = slowDistances(trace);
    expect(rows.map(({ programs }) => programs[0].alone)).toEqual(
      sizes.map((size) => distances.filter((distance) => distance < 0 || distance >= size).length / 4000),
    );
  });

  test.each([32, 200, 500])(
    'three random programs in %i lines are within a point of simulation',
    async (size) => {
      const texts = [150, 400, 900].map((distinct) => loads(mixedLines(distinct, 6000, distinct)));
      const [row, actual] = [await rowOf(texts, size), await simulated(texts, size)];
      for (const [at, { shared, alone }] of row.programs.entries()) {
        expect(Math.abs(shared - actual[at])).toBeLessThan(0.01);
        expect(actual[at] - alone).toBeGreaterThan(0.02);
      }
      expect(Math.abs(sum(column(row, 'occupancy')) / 64 - size)).toBeLessThanOrEqual(1);
    },
  );
});

describe('the best partition', () => {
  test('gives a loop all it needs, where sharing with a stream would thrash', async () => {
    const row = await rowOf([loads(range(480)), loop(48)], 64, { parts: 8 });
    expect(column(row, 'partition')).toEqual([16 * 64, 48 * 64]);
    expect([row.shared, row.partitioned]).toEqual([1, 0.55]);
  });

  test('favours the faster of two loops that do not both fit', async () => {
    const favoured = async (rates) => column(await rowOf([loop(40), loop(40)], 64, { rates }), 'partitioned');
    expect(await favoured([2, 1])).toEqual([0.1, 1]);
    expect(await favoured([1, 2])).toEqual([1, 0.1]);
  });

  test('costs no more than any other', () => {
    const curves = fc.array(fc.array(fc.nat(20), { minLength: 8, maxLength: 8 }), {
      minLength: 1,
      maxLength: 4,
    });
    const least = ([own, ...rest], parts) =>
      own === undefined
        ? parts === 0
          ? 0
          : Infinity
        : Math.min(...range(parts).map((less) => own[less + 1] + least(rest, parts - less - 1)));
    const property = fc.property(curves, (costs) => {
      const shares = bestPartition(costs, 7);
      expect(sum(shares)).toBe(7);
      expect(sum(shares.map((share, program) => costs[program][share]))).toBe(least(costs, 7));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the best grouping', () => {
  test('puts each long loop with a short one, and the worst puts the long ones together', async () => {
    const { grouping } = await rowOf(
      [50, 50, 10, 10].map((length) => loop(length)),
      64,
      { caches: 2 },
    );
    expect(grouping.best.missRate).toBeCloseTo(0.1, 12);
    expect(grouping.best.programs[0].cache).not.toBe(grouping.best.programs[1].cache);
    expect(grouping.worst.programs).toEqual(
      [0, 0, 1, 1].map((cache) => ({ cache, missRate: [1, 0.1][cache] })),
    );
  });

  test('costs no more than any other that has a core for each program', () => {
    const property = fc.property(
      fc.integer({ min: 3, max: 7 }),
      fc.integer({ min: 2, max: 3 }),
      fc.nat(999),
      (count, caches, salt) => {
        const cost = (group) => (sum(group.map((program) => 2 ** program)) * (salt + 37)) ** 2 % 101;
        const fits = (groups) =>
          groups.every(({ length }) => length > 0 && length <= Math.ceil(count / caches));
        const every = range(caches ** count).map((code) =>
          range(caches).map((cache) =>
            range(count).filter((program) => Math.floor(code / caches ** program) % caches === cache),
          ),
        );
        const found = bestGrouping(count, caches, cost);
        expect([fits(found), found.length, found.flat().sort()]).toEqual([true, caches, range(count)]);
        expect(sum(found.map(cost))).toBe(
          Math.min(...every.filter(fits).map((groups) => sum(groups.map(cost)))),
        );
      },
    );
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test('of 23 programs, exchanges spread the six heavy ones over six caches', () => {
    const heavy = (group) => group.filter((program) => program % 6 < 2 && program < 18).length;
    const groups = bestGrouping(23, 6, (group) => heavy(group) ** 2);
    expect(groups.map(heavy)).toEqual([1, 1, 1, 1, 1, 1]);
    expect(groups.map(({ length }) => length).sort()).toEqual([3, 4, 4, 4, 4, 4]);
  });
});

describe('saved profiles', () => {
  const FIXTURE = 'test/fixtures/profiles/version-1.json';
  const stored = () => JSON.parse(readFileSync(FIXTURE, 'utf8'));

  test('version 1 holds loops of 3 and 5 lines, ten times round', async () => {
    const { rows } = await corun([FIXTURE], { sizes: [448, 512] });
    expect(rows.map((row) => column(row, 'shared'))).toEqual([
      [0.1, 1],
      [0.1, 0.1],
    ]);
  });

  test('combine with each other and with traces as the traces themselves do', async () => {
    const traces = [1, 2, 3].map((seed) => file(`${seed}.trace`, loads(mixedLines(seed, 2000, 300))));
    const [first, second] = [
      await corun([traces[0]], { line: 128 }),
      await corun([traces[2]], { line: 128 }),
    ];
    const saved = file('first.json', JSON.stringify(first.profiles));
    expect(await corun([saved, traces[1], second.profiles])).toEqual(await corun(traces, { line: 128 }));
  });

  test.each([
    [{ version: 2 }, 'found version 2, expected 1; a newer setway wrote it'],
    [{ kind: 'setway-model' }, 'kind: found "setway-model", expected a file of profiles'],
    [{ kind: undefined }, 'kind: found nothing'],
    [{ line: 48 }, 'line: found 48'],
    [{ programs: [{ ...stored().programs[0], reuses: [] }] }, 'programs.0.accesses: found 30, expected 3'],
  ])('with %j are refused', async (change, message) => {
    await expect(corun([file('odd.json', JSON.stringify({ ...stored(), ...change }))])).rejects.toThrow(
      message,
    );
  });

  test('mutated or cut give sound figures or a refusal', async () => {
    const text = readFileSync(FIXTURE, 'utf8');
    const ratios = async (input) =>
      (await corun([input])).rows.flatMap((row) => [row.shared, row.partitioned, ...column(row, 'shared')]);
    await expectSoundOrRefused([
      ...mutants(stored(), 250)
        .filter(({ kind, version }) => kind !== undefined && version !== undefined)
        .map((mutant) => () => ratios(mutant)),
      ...range(20).map((at) => () => ratios(file('cut.json', text.slice(0, (at * text.length) / 20)))),
    ]);
  });

  test.each([
    [{ line: 32 }, 'found lines of 64 bytes, expected 32'],
    [{ sizes: [100] }, 'sizes: found 100'],
    [{ sizes: [64] }, 'a line for each of 2 programs'],
    [{ sizes: [1024], parts: 3 }, '3 equal parts'],
    [{ parts: 1 }, 'parts: found 1'],
    [{ rates: [1] }, 'one for each program'],
    [{ rates: [1, 0] }, 'rates'],
    [{ caches: 2 }, 'fewer than the programs'],
    [{ model: 'other' }, 'model: found'],
    [{ seed: 3 }, 'seed: found only saved inputs'],
  ])('refuse the options %j', async (options, message) => {
    await expect(corun([FIXTURE], options)).rejects.toThrow(message);
  });
});

test("an experiment's workload gives several programs", async () => {
  const workload = ['4KiB', '8KiB'].map((size) => ({ generator: 'loop', size, accesses: 1280 }));
  const experiment = { machine: { cores: 2, caches: { only: lines(1) } }, workload };
  const { programs } = await corun([file('two.json', JSON.stringify(experiment))]);
  expect(programs.map(({ dataSize }) => dataSize)).toEqual([4096, 8192]);
});
