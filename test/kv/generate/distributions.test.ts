import { describe, expect, test } from 'vitest';
import { requestsOf } from './support.js';

const share = (items, holds) => items.filter(holds).length / items.length;
const distinct = (requests) => [...new Map(requests.map((request) => [request.key, request])).values()];
const gapsOf = (requests) => requests.slice(1).map(({ time }, index) => time - requests[index].time);

/** Within four standard errors. */
function expectShare(items, holds, expected) {
  const error = Math.sqrt((expected * (1 - expected)) / items.length);
  expect(Math.abs(share(items, holds) - expected)).toBeLessThanOrEqual(4 * error);
}

/** Every request is of another key. */
const manyKeys = (...set) =>
  requestsOf('requests=40k', 'mix={get: 0, set: 1, delete: 0}', 'popular.sets=0', ...set);

describe('etc', async () => {
  const [requests, keys] = await Promise.all([requestsOf('requests=150k'), manyKeys()]);

  test('has 30 gets to a set, and deletes', () => {
    expectShare(requests, ({ op }) => op === 'get', 30 / 39);
    expectShare(requests, ({ op }) => op === 'set', 1 / 39);
  });

  test('gives a key the same sizes in every request', () => {
    const sizes = new Map(requests.map(({ key, keySize, valueSize }) => [key, keySize + 256 * valueSize]));
    expect(
      share(requests, ({ key, keySize, valueSize }) => sizes.get(key) === keySize + 256 * valueSize),
    ).toBe(1);
  });

  test.each([20, 25, 30, 40, 60, 90])('has the extreme value share of keys of up to %i bytes', (size) => {
    const expected = Math.exp(-((1 + (0.078688 * (size + 0.5 - 30.7984)) / 8.20449) ** (-1 / 0.078688)));
    expectShare(keys, ({ keySize }) => keySize <= size, expected);
  });

  test.each([
    [0, 0.00536],
    [2, 0.1782],
    [3, 0.09239],
    [11, 0.08989],
    [14, 0.0198],
  ])('has values of %i bytes as Table 5 does', (size, expected) => {
    expectShare(keys, ({ valueSize }) => valueSize === size, expected);
  });

  test.each([15, 16, 100, 1000, 5000])('has the Pareto share of values from %i bytes', (size) => {
    const tail = (x) => (1 + (0.348238 * x) / 214.476) ** (-1 / 0.348238);
    expectShare(keys, ({ valueSize }) => valueSize >= size, ((1 - 0.44155) * tail(size)) / tail(15));
  });

  test('draws the sizes of key and value independently', () => {
    const shortKeys = keys.filter(({ keySize }) => keySize < 28);
    expectShare(shortKeys, ({ valueSize }) => valueSize < 15, 0.44155);
  });

  test.each([0, 1, 10, 50, 200])('has the Pareto share of gaps above %i microseconds', (gap) => {
    const expected = (1 - 0.1159) * (1 + (0.154971 * gap) / 16.0292) ** (-1 / 0.154971);
    expectShare(gapsOf(requests), (each) => each > gap, expected);
  });
});

test('the daily cycle follows Table 6 from the starting hour, and past midnight', async () => {
  const requests = await requestsOf('requests=150k', 'hourly={start: 9, seconds: 0.15}');
  const hour = (passed) => gapsOf(requests.filter(({ time }) => Math.floor(time / 150_000) === passed));
  const above30 = (zeros, scale, shape) => (1 - zeros) * (1 + (shape * 30) / scale) ** (-1 / shape);
  expectShare(hour(0), (gap) => gap > 30, above30(0.1116, 20.2915, 0.193764));
  expectShare(hour(8), (gap) => gap > 30, above30(0.114, 14.9533, 0.09851));
  expectShare(hour(16), (gap) => gap > 30, above30(0.117, 15.8937, 0.141368));
});

test.each([
  ['{table: {}, location: 100, scale: 50, shape: 0, min: 0}', 150, Math.exp(-1)],
  ['{table: {}, scale: 100, shape: -1, min: 0}', 25, 0.75],
  ['{table: {}, scale: 100, shape: -1, min: 20, max: 59}', 50, 0.25],
  ['{table: {}, distribution: gev, location: 99.5, scale: 10, shape: 0}', 100, 1 - Math.exp(-1)],
  ['{table: {4KiB: 0.25}, scale: 100, shape: -1, min: 0}', 100, 0.25],
  ['{table: {1: 0.3, 1KiB: 0.7}}', 1024, 0.7],
  ['64', 64, 1],
])('valueSize: %s', async (written, size, expected) => {
  expectShare(
    await manyKeys('requests=10k', `valueSize=${written}`),
    ({ valueSize }) => valueSize >= size,
    expected,
  );
});

describe('the other pools have what the paper states', () => {
  test('usr: 99.8% gets, keys of 16 and 21 bytes, values of 2', async () => {
    const requests = await requestsOf('pool=usr', 'requests=50k');
    expectShare(requests, ({ op }) => op === 'get', 0.998);
    expect(new Set(requests.map(({ keySize }) => keySize))).toEqual(new Set([16, 21]));
    expect(new Set(requests.map(({ valueSize }) => valueSize))).toEqual(new Set([2]));
  });

  test('app: over 90% of keys have 31 bytes, and 30% of values 270', async () => {
    const keys = await manyKeys('pool=app', 'requests=20k');
    expect(share(keys, ({ keySize }) => keySize === 31)).toBeGreaterThan(0.9);
    expectShare(keys, ({ valueSize }) => valueSize === 270, 0.3);
  });

  test('var: three writes to a read, no deletes, and about 70% of keys occur once', async () => {
    const requests = await requestsOf('pool=var', 'requests=100k', 'keys=2k');
    expectShare(requests, ({ op }) => op === 'set', 0.75);
    expectShare(requests, ({ op }) => op === 'get', 0.25);
    const counts = new Map();
    for (const { key } of requests) counts.set(key, (counts.get(key) ?? 0) + 1);
    expect(Math.abs(share([...counts.values()], (count) => count === 1) - 0.7)).toBeLessThan(0.03);
  });

  test('sys: values of 320 bytes weigh 8%, those of 500 nearly 80%, and smaller ones nothing', async () => {
    const keys = distinct(await manyKeys('pool=sys', 'requests=20k'));
    const weight = (holds) =>
      keys.reduce((sum, { valueSize }) => sum + (holds(valueSize) ? valueSize : 0), 0);
    const all = weight(() => true);
    expect(weight((size) => size < 320)).toBe(0);
    expect(Math.abs(weight((size) => size === 320) / all - 0.08)).toBeLessThan(0.01);
    expect(Math.abs(weight((size) => size === 500) / all - 0.78)).toBeLessThan(0.03);
  });
});
