import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../src/run/simulate.js';
import { permutingLowerBound, searchLowerBound, sortBound } from '../../src/workloads/external/bounds.js';
import { MergeSort } from '../../src/workloads/external/merge-sort.js';
import { binarySearch, treeSearch } from '../../src/workloads/external/search.js';
import { Emitter } from '../../src/workloads/threads/emitter.js';
import { range } from '../support.js';

/** M is 1,024 elements and B is 8. */
const run = (program, keys = {}) =>
  simulate({
    mode: 'functional',
    machine: { caches: { c: { size: '8KiB', ways: 8 } } },
    workload: [program],
    ...keys,
  });
const figuresOf = async (program, keys) => (await run(program, keys)).programs[0].figures;

test('the bounds, worked by hand', () => {
  const model = { n: 2 ** 24, m: 2 ** 10, b: 2 ** 3 };
  const log2e = Math.LOG2E;
  expect(sortBound(model)).toBeCloseTo(2 ** 21 * 3, 3);
  expect(permutingLowerBound(model)).toBeCloseTo((2 ** 22 * (21 - log2e)) / (7 + log2e + 42 / 8), 3);
  expect(searchLowerBound(model)).toBeCloseTo(14 / 3, 9);
  expect(searchLowerBound({ ...model, n: 100 })).toBe(0);
});

test('a scan transfers N/B blocks', async () => {
  expect(await figuresOf({ generator: 'scan', elements: 10_001 })).toEqual({
    transfers: 1251,
    scanBound: 1251,
  });
});

test('permuting directly costs nearly a transfer an element', async () => {
  const n = 32_768;
  const { transfers } = await figuresOf({ generator: 'permute', elements: n });
  // An input line is in the cache with a chance of about M/N. Each output line is fetched and written.
  expect(Math.abs(transfers / (n * (1 - 1024 / n) + (2 * n) / 8) - 1)).toBeLessThan(0.01);
});

test.each([
  // A run is 65 lines, or 520 elements, and 16 can be merged at once.
  [500, undefined, 1],
  [8000, undefined, 2],
  [20_000, undefined, 3],
  [8000, 2, 5],
])('sorting %i elements with a fan-in of %s takes %i passes', async (elements, fanIn, passes) => {
  const found = await figuresOf({ generator: 'merge-sort', elements, fanIn });
  // Runs are sorted in place: a read and a write. A merge also fetches the lines that it writes.
  const expected = Math.ceil(elements / 8) * (2 + 3 * (passes - 1));
  expect(found.passes).toBe(passes);
  expect(Math.abs(found.transfers / expected - 1)).toBeLessThan(0.03);
  expect(found.transfers).toBeGreaterThan(found.lowerBound);
});

test('the merge sort sorts', () => {
  const sorts = (values, memory, fanIn) => {
    const out = new Emitter(0, false);
    const sort = new MergeSort(
      Uint32Array.from(values),
      { elements: values.length, element: 8, memory, block: 16, fanIn },
      out,
    );
    for (const _ of sort.sort()) out.batch.length = 0;
    expect([...sort.keys]).toEqual(values.toSorted((a, b) => a - b));
  };
  const values = fc.array(fc.nat(50), { minLength: 1, maxLength: 300, size: 'max' });
  fc.assert(fc.property(values, fc.integer({ min: 1, max: 400 }), fc.integer({ min: 2, max: 9 }), sorts), {
    seed: 1,
  });
});

test.each([1, 2, 8, 9, 64, 65, 300])('both searches end on the key, among %i', (elements) => {
  for (const search of [binarySearch(elements, 8), treeSearch(elements, 8, 64)]) {
    const out = new Emitter(0, false);
    for (const key of range(elements)) {
      out.batch.length = 0;
      expect(search(out, key)).toBe(key);
      expect(out.batch.low[out.batch.length - 1]).toBe(0x1000_0000 + 8 * key);
    }
  }
});

test('a B-tree comes within a level or two of the bound, and binary search takes log B times as many', async () => {
  const search = (kind) =>
    figuresOf(
      { generator: 'search', kind, elements: 2 ** 28, searches: 1000 },
      { machine: { caches: { c: { size: '8KiB', ways: 'full' } } }, warmup: 5000 },
    );
  const [tree, binary] = [await search('b-tree'), await search('binary')];
  expect(tree.lowerBound).toBeCloseTo(6, 9);
  expect(tree.transfersPerSearch).toBeGreaterThan(6);
  expect(tree.transfersPerSearch).toBeLessThan(8);
  expect(binary.transfersPerSearch / tree.transfersPerSearch).toBeCloseTo(3, 0);
});

test('a part of a sort is not compared with the bound for the whole', async () => {
  const { programs, warnings } = await run({ generator: 'merge-sort', elements: 5000 }, { limit: 1000 });
  expect(programs?.[0].figures ?? {}).toEqual({});
  expect(warnings.join()).toMatch(/compared with its bounds only if/);
});
