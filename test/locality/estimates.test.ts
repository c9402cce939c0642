import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { localityCurve } from '../../src/library/locality.js';
import { measureCurves } from '../../src/locality/curve/curves.js';
import { smithMisses } from '../../src/locality/curve/smith.js';
import { Steps } from '../../src/locality/curve/steps.js';
import { DistanceHistogram } from '../../src/locality/stack/histogram.js';
import { LruStack } from '../../src/locality/stack/lru.js';
import { SampledStack } from '../../src/locality/stack/sampled.js';
import { absoluteError, relativeError, ScaleStack } from '../../src/locality/stack/scale.js';
import { functional, loads, range } from '../support.js';
import { mixedLines, programs } from './support.js';

const used = mixedLines(1, 60_000, 8000);
const exactStack = new LruStack();
const exact = used.map((line) => exactStack.access(line));
const curves = (text, settings) =>
  measureCurves(programs(text), { line: 64, policies: ['lru'], ...settings });

describe('the scale tree', () => {
  /** How many distances break the bound, how many are short, and the most nodes at any time. */
  function check(capacity, allowed) {
    const stack = new ScaleStack(capacity);
    const errors = used.map((line, time) => exact[time] - stack.access(line));
    const broken = errors.filter((error, time) => error < 0 || error > Math.max(0, allowed(exact[time])));
    expect(broken).toEqual([]);
    expect(errors.filter((error) => error > 0).length).toBeGreaterThan(1000);
    // A node for each line would be exact, and save nothing.
    expect(stack.nodes).toBeLessThan(exactStack.size * 0.9);
  }

  it.each([0.005, 0.1, 0.9])('keeps a relative error of %f', (share) =>
    check(relativeError(share), (distance) => share * distance),
  );

  it.each([4, 64, 1000])('keeps an absolute error of %i, and is exact below it', (lines) =>
    check(absoluteError(lines), (distance) => (distance < lines ? 0 : lines)),
  );

  it('puts each row between the exact misses at its size and at the size plus the error', async () => {
    const exactAt = (lines) => exact.filter((distance) => distance < 0 || distance >= lines).length;
    const text = loads(used);
    for (const approximation of [{ relativeError: 0.2 }, { absoluteError: 1000 }]) {
      const [{ misses }] = (await curves(text, { sizes: [64 * 4000], ...approximation })).rows;
      expect(misses).toBeLessThan(exactAt(4000));
      expect(misses).toBeGreaterThanOrEqual(exactAt(5000));
    }
  });
});

describe('hashed sampling', () => {
  it('is exact while every line fits in the sample', async () => {
    const text = loads(used.slice(0, 5000));
    const { rows, lines } = await curves(text, { sizes: 'all' });
    expect(await curves(text, { sizes: 'all', sampleLines: 8000 })).toMatchObject({ rows, lines });
  });

  it('never holds more lines than it may', () => {
    const stack = new SampledStack(100, 1);
    for (const line of range(200_000)) stack.access(line, 0, 0);
    expect(stack.table.size).toBeLessThanOrEqual(100);
    expect(stack.table.words.length + stack.keys.length + stack.stack.lastUse.length).toBeLessThan(4000);
  });

  it.each([1, 2, 3])('is within 3 points from 1 line in 25, with seed %i', async (seed) => {
    const input = 'uniform:size=6MiB,accesses=400k';
    const sizes = ['1MiB', '2MiB', '4MiB', '8MiB'];
    const whole = await localityCurve(input, { sizes, seed });
    const sampled = await localityCurve(input, { sizes, seed, sampleLines: 4096 });
    for (const [row, { missRate }] of sampled.rows.entries())
      expect(Math.abs(missRate - whole.rows[row].missRate)).toBeLessThan(0.03);
    expect(Math.abs(sampled.lines / whole.lines - 1)).toBeLessThan(0.05);
  });
});

it('warns of a footprint from few samples, unless they hold every access', async () => {
  // A sample of a stream is 4,096 accesses long.
  const warningsFor = async (accesses, sampleRate) =>
    (
      await localityCurve(`loop:size=1GiB,accesses=${accesses}`, {
        policy: 'footprint',
        sizes: [64],
        sampleRate,
      })
    ).warnings;
  expect(await warningsFor('20k', 0.5)).toEqual([expect.stringContaining('figures are rough')]);
  expect([await warningsFor('20k', 1), await warningsFor('300k', 0.5)]).toEqual([[], []]);
});

describe("Smith's estimate", () => {
  function missChance(distance, sets, ways) {
    const histogram = new DistanceHistogram();
    histogram.add(distance);
    return smithMisses(new Steps(histogram), sets, ways);
  }

  it('is the chance that enough lines in between share the set', () => {
    expect(missChance(10, 8, 1)).toBeCloseTo(1 - (7 / 8) ** 10, 12);
    expect(missChance(4, 2, 2)).toBeCloseTo(11 / 16, 12);
    expect([missChance(3, 2, 4), missChance(3, 1, 4), missChance(4, 1, 4)]).toEqual([0, 0, 1]);
    expect(missChance(100_000, 4, 2)).toBe(1);
    // By symmetry, though 2^-4095 is below every double.
    expect(missChance(8191, 2, 4096)).toBeCloseTo(0.5, 9);
  });

  it('is within a point of the simulated cache where lines fall in random sets', async () => {
    const random = seedrandom('places');
    const places = range(8000).map(() => Math.floor(random() * 2 ** 40));
    const text = loads(used.map((line) => places[line]));
    const { rows } = await curves(text, { ways: 2, sizes: [64 * 512, 64 * 4096] });
    for (const { size, missRate } of rows.filter(({ policy }) => policy === 'smith')) {
      const { caches } = await functional({ caches: { l1: { size, ways: 2 } } }, text);
      expect(Math.abs(missRate - caches.l1.misses / used.length)).toBeLessThan(0.01);
    }
    expect(rows[3].missRate - rows[1].missRate).toBeGreaterThan(0.02);
  });
});
