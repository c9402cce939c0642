import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSatisfiable } from '../../src/kernel/sets/omega.js';
import { range } from '../support.js';

/** low <= a * x + b * y + c * z <= high */
const between = (low, coefficients, high) => [
  [-low, ...coefficients],
  [high, ...coefficients.map((value) => -value)],
];

test("Pugh's example has real solutions but no integer one", () => {
  expect(isSatisfiable([...between(27, [11, 13], 45), ...between(-10, [7, -9], 4)])).toBe(false);
  // x = 2, y = 1
  expect(isSatisfiable([...between(27, [11, 13], 45), ...between(-10, [7, -9], 5)])).toBe(true);
});

test('it agrees with trying every point of a box', () => {
  const values = range(9).map((value) => value - 4);
  const points = values.flatMap((x) => values.flatMap((y) => values.map((z) => [1, x, y, z])));
  const box = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ].flatMap((axis) => between(-4, axis, 4));
  const coefficient = fc.integer({ min: -7, max: 7 });
  const band = fc.tuple(
    fc.integer({ min: -15, max: 15 }),
    fc.tuple(coefficient, coefficient, coefficient),
    fc.nat(5),
  );
  const answers = new Set();
  fc.assert(
    fc.property(fc.array(band, { minLength: 1, maxLength: 4 }), (bands) => {
      const rows = [
        ...bands.flatMap(([low, coefficients, width]) => between(low, coefficients, low + width)),
        ...box,
      ];
      const expected = points.some((point) =>
        rows.every((row) => row.reduce((sum, value, index) => sum + value * point[index], 0) >= 0),
      );
      answers.add(expected);
      expect(isSatisfiable(rows)).toBe(expected);
    }),
    { seed: 1, numRuns: 250 * Number(process.env.SETWAY_TEST_SCALE ?? 1) },
  );
  expect(answers.size).toBe(2);
});
