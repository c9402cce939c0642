import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { measureCurves } from '../../src/locality/curve/curves.js';
import { everySize, fineSizes } from '../../src/locality/curve/sizes.js';
import { LruStack } from '../../src/locality/stack/lru.js';
import { LruMruStack } from '../../src/locality/stack/lru-mru.js';
import { MruStack } from '../../src/locality/stack/mru.js';
import { optDistances } from '../../src/locality/stack/opt.js';
import { at, functional, lines, loads, range, repeat } from '../support.js';
import { biSim, slowOpt } from './models.js';
import { mixedLines, numbersOf, programs } from './support.js';

const curves = (text, settings) =>
  measureCurves(programs(text), { line: 64, policies: ['lru'], ...settings });
const missesOf = ({ rows }, name) => rows.filter(({ policy }) => policy === name).map(({ misses }) => misses);
const hinted = (used, isMru) =>
  used.map((line, time) => loads([line], isMru[time] ? 'hint=evict-me' : '')).join('');
/** As the papers print them: from 1, with a dash for infinity. */
const printed = (distances) => distances.map((distance) => (distance < 0 ? '-' : distance + 1)).join('');

describe("the papers' examples", () => {
  const example = numbersOf('abcddcbadcba');
  const distancesIn = (stack) => printed(example.map((line) => stack.access(line)));

  it('gives Table 1 of the LRU-MRU paper', () => {
    const stack = new LruMruStack(everySize);
    const isLru = 'ynynyynnnyyyyyyyyyyyyynnnynnyy';
    const distances = numbersOf('hfiicbbedbgbedaceacifbafcceicf').map((line, time) =>
      stack.access(line, isLru[time] === 'n'),
    );
    expect(printed(distances)).toBe('---1--1----2---6433--753516426');
  });

  it('gives Table 3.1, for LRU', () => expect(distancesIn(new LruStack())).toBe('----12344444'));

  it('gives Table 3.2, for MRU, but for its slip at access 11', async () => {
    // The table has 3 there. Its list after access 9 has c in the cache of two lines, which held a and b.
    expect(distancesIn(new MruStack())).toBe('----14324324');
    const hitsOn = async (text) =>
      (await functional({ caches: { l1: lines(2, { policy: 'mru' }) } }, loads(text))).caches.l1.hits;
    expect((await hitsOn('abcddcbadcb')) - (await hitsOn('abcddcbadc'))).toBe(1);
  });

  it('gives Table 3.3, for OPT', () => {
    // An access's distance does not depend on later ones, so it is what it adds to the histogram.
    const countsAfter = (length) => {
      const prefix = example.slice(0, length);
      return optDistances(Int32Array.from(prefix), new Set(prefix).size, [1, 2, 3]).counts;
    };
    const distances = example.map((_, time) => {
      const before = countsAfter(time);
      return countsAfter(time + 1).findIndex((count, distance) => count > before[distance]);
    });
    expect(printed(distances)).toBe('----12342342');
  });
});

describe('the exact curves', () => {
  it.each([1, 3])('equal the simulated cache at every size on random trace %i', async (seed) => {
    const used = mixedLines(seed, 400, 16);
    const isMru = mixedLines(-seed, 400, 10).map((value) => value < 2 * seed - 1);
    for (const policy of ['lru', 'mru', 'opt', 'lru-mru']) {
      const text = policy === 'lru-mru' ? hinted(used, isMru) : loads(used);
      const { rows } = await curves(text, { policies: [policy], sizes: 'all' });
      expect(rows.map(({ size }) => size / 64)).toEqual(range(16).map((size) => size + 1));
      for (const { size, misses } of rows) {
        const { caches } = await functional({ caches: { l1: lines(size / 64, { policy }) } }, text);
        expect([policy, size, misses]).toEqual([policy, size, caches.l1.misses]);
      }
    }
  });

  it('gives OPT at any list of sizes as a slow model does', () => {
    const traces = fc.array(fc.nat(11), { minLength: 1, maxLength: 90, size: 'max' });
    const sizeLists = fc.uniqueArray(fc.integer({ min: 1, max: 12 }), { minLength: 1 });
    const property = fc.property(traces, sizeLists, (raw, sizes) => {
      const used = numbersOf(raw);
      sizes.sort((a, b) => a - b);
      const misses = optDistances(Int32Array.from(used), new Set(used).size, sizes).missesBySize();
      expect(sizes.map((size) => misses[size] ?? misses.at(-1))).toEqual(
        sizes.map((size) => slowOpt(used, size)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('gives OPT on a trace that is long enough for every level of its sets', async () => {
    const text = loads(mixedLines(7, 20_000, 1500));
    const all = missesOf(await curves(text, { policies: ['opt'], sizes: 'all' }), 'opt');
    for (const size of [7, 200, 1100]) {
      const { caches } = await functional({ caches: { l1: lines(size, { policy: 'opt' }) } }, text);
      expect(all[size - 1]).toBe(caches.l1.misses);
    }
  });

  it.each([
    ['rare', (_, value) => value === 9],
    ['common', (_, value) => value > 1],
    ['in phases', (time) => time > 300 && time % 800 < 300],
    ['on every access', () => true],
  ])('gives the distances of Algorithm 1 with MRU accesses %s, in groups too', (_, rule) => {
    const used = [...range(300), ...mixedLines(3, 3000, 300)];
    const isMru = mixedLines(4, used.length, 10).map((value, time) => rule(time, value));
    const expected = biSim(used, isMru);
    const distancesWith = (sizes) => {
      const stack = new LruMruStack(sizes);
      return used.map((line, time) => stack.access(line, isMru[time]));
    };
    expect(distancesWith(everySize)).toEqual(expected);
    const floor = (distance) => (distance < 16 ? distance : distance & (-1 << (28 - Math.clz32(distance))));
    expect(distancesWith(fineSizes)).toEqual(expected.map(floor));
  });

  it('gives the same rows whether or not a chart is drawn, and at sizes beyond the data', async () => {
    const text = hinted(
      mixedLines(5, 3000, 200),
      mixedLines(6, 3000, 10).map((value) => value > 7),
    );
    const policies = ['lru', 'opt', 'mru', 'lru-mru'];
    const all = await curves(text, { policies, sizes: 'all' });
    for (const drawn of [false, true]) {
      const result = await curves(text, { policies, sizes: [64 * 101, 64 * 37, 2 ** 40], drawn });
      for (const name of policies) {
        const full = missesOf(all, name);
        expect(missesOf(result, name)).toEqual([full[36], full[100], full.at(-1)]);
        for (const { size, misses } of result.fineRows.filter(({ policy }) => policy === name))
          expect(misses).toBe(full[size / 64 - 1] ?? full.at(-1));
      }
    }
  });
});

describe('what is read off the reuse distances', () => {
  it('marks the size of each working set, and none where the curve falls evenly', async () => {
    const nested = range(10).flatMap(() => [
      ...repeat(30, range(100)),
      ...range(900).map((line) => 100 + line),
    ]);
    const { knees } = await curves(loads(nested));
    expect(knees).toEqual([
      { size: 64 * 100, missRateBefore: 1, missRateAfter: 10_000 / 39_000 },
      { size: 64 * 1000, missRateBefore: 10_000 / 39_000, missRateAfter: 1000 / 39_000 },
    ]);
    expect((await curves(loads(range(500)))).knees).toEqual([]);
  });

  it('counts each access for its thread and its PC, at its distance among all', async () => {
    const text = [
      [3, 'A', 'f0'],
      [5, 'B', 'e0'],
      [5, 'C', 'e0'],
      [3, 'A', 'e0'],
      [3, 'A', 'f0'],
      [5, 'C', 'e0'],
    ]
      .map(([thread, line, pc]) => `${thread} R ${at(line)} 1 pc=ffffffff000000${pc}`)
      .join('\n');
    const { histogram, threads, pcs } = await curves(text, { by: ['thread', 'pc'] });
    expect(histogram).toEqual({ accesses: 6, compulsory: 3, reuses: [1, 1, 1] });
    expect(threads).toEqual([
      { program: 0, thread: 3, accesses: 3, compulsory: 1, reuses: [1, 0, 1] },
      { program: 0, thread: 5, accesses: 3, compulsory: 2, reuses: [0, 1] },
    ]);
    expect(pcs).toEqual([
      { program: 0, pc: '0xffffffff000000e0', accesses: 4, compulsory: 2, reuses: [0, 1, 1] },
      { program: 0, pc: '0xffffffff000000f0', accesses: 2, compulsory: 1, reuses: [1] },
    ]);
  });

  it('gives the fill time and inter-miss time of a loop from its footprint', async () => {
    const { rows } = await curves(loads(repeat(50, range(100))), {
      policies: ['footprint'],
      sizes: [64 * 40, 64 * 128],
    });
    expect(rows).toMatchObject([
      { misses: 5000, fillTime: 40, interMissTime: 1 },
      { misses: 100, fillTime: null, interMissTime: 50 },
    ]);
  });
});

it.each([
  [{ sizes: [100] }, 'sizes: found 100 B, expected a multiple of the 64-byte line'],
  [{ sizes: [64], ways: 2 }, 'expected a multiple of 128 B (2 ways of 64 bytes)'],
  [{ relativeError: 0.1, sampleLines: 99 }, 'beside another way to approximate lru'],
  [{ policies: ['opt'], by: ['pc'] }, 'expected the policy lru with it'],
  [{ sampleRate: 0.1 }, 'expected the policy footprint with it'],
  [{ policies: ['footprint'], sampleRate: 0.1 }, 'found no list of sizes'],
  [{ sizes: 'all', ways: 4 }, 'expected a list with ways'],
])('refuses %j', async (settings, message) => {
  await expect(curves(loads('A'), settings)).rejects.toThrow(message);
});
