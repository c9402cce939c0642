import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { localityPredict as predict } from '../../../src/library/predict.js';
import { fitModel } from '../../../src/locality/predict/fit.js';
import { maximumOf, missRate, reuseMissRate } from '../../../src/locality/predict/model.js';
import { overlap } from '../../../src/locality/predict/predict.js';
import { groupDistances } from '../../../src/locality/predict/run.js';
import { loads, range } from '../../support.js';
import { expectSoundOrRefused, mutants, scratch } from '../corun/support.js';
import { cycle } from '../footprint/support.js';
import { mixedLines, slowDistances } from '../support.js';

const file = scratch();

/** A run on `lines` of data, with ten reuses a line for each unit of weight at a distance. */
function runOf(lines, parts) {
  const sorted = parts.toSorted(([a], [b]) => a - b);
  const counts = sorted.map(([, weight]) => 10 * lines * weight);
  const accesses = counts.reduce((sum, count) => sum + count, lines);
  return { name: `${lines}`, lines, accesses, distances: sorted.map(([distance]) => distance), counts };
}

/** Half constant, 30% by the root, and 20% over all the data. */
const grid = (lines) =>
  runOf(lines, [
    [3, 5],
    [2 * Math.sqrt(lines), 3],
    [lines - 1, 2],
  ]);
const cube = (lines) =>
  runOf(lines, [
    [3, 5],
    [2 * Math.cbrt(lines), 3],
    [Math.cbrt(lines) ** 2, 2],
  ]);

test('a group that spans two distances has their mean', () => {
  const run = { accesses: 12, lines: 2, distances: [1, 5, 9], counts: [3, 5, 2] };
  expect(groupDistances(run, 5)).toEqual([1, 3, 5, 5, 9]);
});

test('accuracy is the overlap of two histograms', () => {
  const measured = { distances: [0, 4, 100], shares: [0.5, 0.25, 0.25] };
  expect(overlap(measured, { distances: [0, 7, 128], shares: [0.25, 0.5, 0.25] })).toBe(0.5);
});

describe.each([
  ['single', [1024, 4096]],
  ['single', [1024, 4096, 9216, 16384]],
  ['multi', [1024, 4096, 16384]],
])('%s patterns from %j lines', (method, sizes) => {
  test('find a grid, whose rows are 2,000 lines in a million', () => {
    const model = fitModel(sizes.map(grid), { method });
    expect(model.dimensions).toBe(2);
    const ratios = [3, 4, 1950, 2050, 999_000, 1e6].map((cache) => reuseMissRate(model, 1e6, cache));
    expect(ratios).toEqual([1, 0.5, 0.5, 0.2, 0.2, 0].map((ratio) => expect.closeTo(ratio, 6)));
    expect(missRate(model, 1e6, 1e6)).toBeCloseTo(1 / 101, 9);
  });

  test('find a cube, whose planes are 10,000', () => {
    const model = fitModel(sizes.map(cube), { method });
    expect(model.dimensions).toBe(3);
    const ratios = [190, 210, 9900, 10_100].map((cache) => reuseMissRate(model, 1e6, cache));
    expect(ratios).toEqual([0.5, 0.2, 0.2, 0].map((ratio) => expect.closeTo(ratio, 6)));
  });
});

test('the most that a cache of 1,000 lines misses is a half, from where 2 sqrt(data) rounds to 1,000', () => {
  const model = fitModel([1024, 4096].map(grid), {});
  expect(maximumOf(model, 1000)).toEqual({
    reuseMissRate: expect.closeTo(0.5, 9),
    input: Math.ceil(499.75 ** 2),
  });
  expect(maximumOf(model, 2)).toEqual({ reuseMissRate: 1, input: 3 });
  expect(
    maximumOf(
      fitModel(
        [100, 400].map((lines) => runOf(lines, [[7, 1]])),
        {},
      ),
      8,
    ),
  ).toEqual({ reuseMissRate: 0 });
});

test('the maximum is reached at its input, not a line before, and never passed', () => {
  const parts = fc.array(
    fc.tuple(fc.double({ min: 0, max: 0.99, noNaN: true }), fc.integer({ min: 1, max: 5 })),
    { minLength: 1, maxLength: 4 },
  );
  const property = fc.property(
    parts,
    parts,
    fc.integer({ min: 1, max: 5000 }),
    fc.constantFrom('single', 'multi'),
    (small, large, cache, method) => {
      const runs = [
        [500, small],
        [2000, large],
      ].map(([lines, own]) =>
        runOf(
          lines,
          own.map(([share, weight]) => [Math.floor(share * lines), weight]),
        ),
      );
      const model = fitModel(runs, { method });
      const { reuseMissRate: most, input = 1 } = maximumOf(model, cache);
      expect(reuseMissRate(model, input, cache)).toBe(most);
      expect(reuseMissRate(model, 1000 * input, cache)).toBe(most);
      if (most > 0) expect(reuseMissRate(model, input - 1, cache)).toBeLessThan(most);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test('regression averages out noise, and sees a pattern through an offset', () => {
  // The errors are orthogonal to both the constant and the sizes.
  const noisy = [
    [1000, 510],
    [2000, 990],
    [3000, 1490],
    [4000, 2010],
  ].map(([lines, distance]) => runOf(lines, [[distance, 1]]));
  const close = (offset, factor) => [
    {
      share: expect.closeTo(1, 9),
      pattern: 'linear',
      offset: expect.closeTo(offset, 6),
      factor: expect.closeTo(factor, 9),
    },
  ];
  expect(fitModel(noisy, {}).terms).toEqual(close(0, 0.5));
  const offset = [1000, 2000, 4000].map((lines) => runOf(lines, [[200 + lines / 10, 1]]));
  expect(fitModel(offset, {}).terms).toEqual(close(200, 0.1));
});

test('a share that shifts between two constant distances is not growth', () => {
  const runs = [
    runOf(1000, [
      [0, 30],
      [2, 60],
      [999, 10],
    ]),
    runOf(9000, [
      [0, 25],
      [2, 65],
      [8999, 10],
    ]),
  ];
  expect(maximumOf(fitModel(runs, {}), 512)).toEqual({ reuseMissRate: 0.1, input: 513 });
});

test('only a mixture follows a growing distance past a constant one', () => {
  const runs = [1000, 4000, 16_000].map((lines) =>
    runOf(lines, [
      [500, 6],
      [lines / 16, 4],
    ]),
  );
  const at = (method) =>
    [600, 15_000, 17_000].map((cache) => reuseMissRate(fitModel(runs, { method }), 256_000, cache));
  expect(at('multi')).toEqual([0.4, 0.4, 0].map((ratio) => expect.closeTo(ratio, 2)));
  expect(at('single')[1]).toBe(0);
});

describe('from traces', () => {
  const loop = (lines) => `loop:size=${64 * lines},accesses=${10 * lines}`;

  test('a loop misses always in a smaller cache, and once a line in another', async () => {
    const { rows, maxima, patterns } = await predict([loop(400), loop(100)], {
      sizes: [65536],
      dataSizes: [65536, 65600],
    });
    expect(rows.map(({ missRate }) => missRate)).toEqual([expect.closeTo(0.1, 9), expect.closeTo(1, 9)]);
    expect(maxima).toEqual([{ size: 65536, reuseMissRate: expect.closeTo(1, 9), dataSize: 65600 }]);
    expect(patterns.linear).toBeCloseTo(1, 9);
  });

  test('a run that is left out has no part in its prediction', async () => {
    const odd = file('odd.trace', loads([...range(1600), ...cycle(2, 14_400)]));
    const { runs, warnings } = await predict([loop(100), loop(400), odd], { sizes: [4096] });
    expect(runs[2].leftOut.accuracy).toBeCloseTo(2 / 14_400, 9);
    expect(runs[2].leftOut.rows).toEqual([
      { size: 4096, measured: 1602 / 16_000, predicted: expect.closeTo(1, 9) },
    ]);
    expect(warnings).toEqual([expect.stringContaining('predicted badly')]);
  });

  test('the measured miss ratio beside a prediction is exact', async () => {
    const traces = [200, 400, 900].map((distinct) => mixedLines(1, 3000, distinct));
    const { runs } = await predict(
      traces.map((trace, at) => file(`${at}.trace`, loads(trace))),
      { sizes: [64, 64 * 600] },
    );
    const distances = slowDistances(traces[2]);
    expect(runs[2].leftOut.rows.map(({ measured }) => measured)).toEqual(
      [1, 600].map((size) => distances.filter((distance) => distance < 0 || distance >= size).length / 3000),
    );
  });

  test('a saved model takes a further run, or another method', async () => {
    const { model } = await predict([loop(100), loop(400)]);
    expect(await predict([model, loop(200)])).toEqual(await predict([100, 200, 400].map(loop)));
    expect(await predict([model], { method: 'multi' })).toEqual(
      await predict([100, 400].map(loop), { method: 'multi' }),
    );
  });

  test.each([
    [[loop(100)], {}, 'runs: found 1, expected 2 to 16'],
    [[loop(100), loop(100)], {}, 'found 100 lines of data in both'],
    [[loop(100), 'stream:accesses=50'], {}, 'no line that is used twice'],
    [[loop(1), loop(2)], { dataSizes: [8] }, 'data sizes: found 8'],
    [[loop(1), loop(2)], { dimensions: 4 }, 'dimensions: found 4'],
    [[loop(1), loop(2)], { method: 'other' }, 'method: found'],
  ])('%j with %j is refused', async (inputs, options, message) => {
    await expect(predict(inputs, options)).rejects.toThrow(message);
  });
});

describe('a saved model', () => {
  const FIXTURE = 'test/fixtures/models/version-1.json';
  const stored = () => JSON.parse(readFileSync(FIXTURE, 'utf8'));

  test('of version 1 holds a loop that goes ten times round', async () => {
    const { rows, runs } = await predict([FIXTURE], { sizes: [2 ** 20], dataSizes: [2 ** 20, 2 ** 21] });
    expect(rows.map(({ missRate }) => missRate)).toEqual([expect.closeTo(0.1, 9), expect.closeTo(1, 9)]);
    expect(runs.map(({ leftOut }) => leftOut.accuracy)).toEqual(runs.map(() => expect.closeTo(1, 9)));
  });

  test('answers from its own terms', async () => {
    const terms = [{ share: 1, pattern: 'constant', offset: 0, factor: 0 }];
    const { maxima } = await predict([{ ...stored(), terms }], { sizes: [64] });
    expect(maxima).toEqual([{ size: 64, reuseMissRate: 0, dataSize: null }]);
  });

  test('mutated or cut gives sound figures or a refusal', async () => {
    const text = readFileSync(FIXTURE, 'utf8');
    const ratios = async (input) => {
      const { rows, maxima, runs } = await predict([input]);
      return [
        ...rows.map((row) => row.missRate),
        ...maxima.map((most) => most.reuseMissRate),
        ...runs.map((run) => run.leftOut?.accuracy ?? 1),
      ];
    };
    await expectSoundOrRefused([
      ...mutants(stored(), 150)
        .filter(({ kind, version }) => kind !== undefined && version !== undefined)
        .map((mutant) => () => ratios(mutant)),
      ...range(20).map((at) => () => ratios(file('cut.json', text.slice(0, (at * text.length) / 20)))),
    ]);
  });
});
