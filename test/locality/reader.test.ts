import { describe, expect, it } from 'vitest';
import { LineReader } from '../../src/locality/lines/reader.js';
import { DistanceHistogram } from '../../src/locality/stack/histogram.js';
import { LruStack } from '../../src/locality/stack/lru.js';
import { functional, lines, loads, range } from '../support.js';
import { mixedLines, programs, slowDistances } from './support.js';

async function column(name, options, ...texts) {
  const values = [];
  await new LineReader(programs(...texts), options).read((batch) => {
    for (let i = 0; i < batch.length; i++) values.push(batch[name][i]);
  });
  return values;
}

describe('the line reader', () => {
  it.each([1, 2, 64])('tells 64-bit addresses apart with %i-byte lines', async (line) => {
    const addresses = ['0', '100000000', 'FFFF800000000000', 'FFFF800000000040', 'FFFFFFFFFFFFFFFF', '0'];
    const text = addresses.map((address) => `0 R ${address}`).join('\n');
    expect(await column('lines', { line }, text)).toEqual([0, 1, 2, 3, 4, 0]);
  });

  it('splits an access that spans lines, and takes only loads, stores and atomics', async () => {
    const text = '0 I 400 4\n0 R 3c 8\n0 P 800\n0 F 0\n0 C 5\n0 W 40\n0 A 3ffffffffc 8\n0 R 4000000000';
    expect(await column('lines', { line: 64 }, text)).toEqual([0, 1, 1, 2, 3, 3]);
    expect(await column('lines', { line: 1 }, '0 R 1 65535\n0 R 1 65535')).toEqual([
      ...range(65535),
      ...range(65535),
    ]);
  });

  it("takes the PC from the record, or else from the thread's latest fetch", async () => {
    const text = '0 R 0\n0 I 400 4\n1 I 500 4\n0 R 0\n1 R 0\n1 R 0 pc=400';
    expect(await column('pcs', { line: 64, pcs: true }, text)).toEqual([-1, 0, 1, 0]);
  });

  it('refuses a workload without data, and a line that is no power of two', async () => {
    await expect(column('lines', { line: 64 }, '0 I 400 4')).rejects.toThrow(
      'found no load, store or atomic',
    );
    await expect(column('lines', { line: 48 }, '0 R 0')).rejects.toThrow('expected a power of two');
  });

  it('orders programs, threads and barriers as a functional run does', async () => {
    const part = (seed, length, thread = 0) => loads(mixedLines(seed, length, 12), '', thread);
    const workload = [
      [`${part(1, 50)}0 B 0\n${part(2, 200)}`, `${part(3, 170)}0 B 0\n${part(4, 30)}`],
      part(5, 100) + part(6, 100, 7) + part(7, 100),
    ];
    const histogram = new DistanceHistogram();
    for (const distance of slowDistances(await column('lines', { line: 64 }, ...workload)))
      histogram.add(distance);
    for (const size of [2, 5, 11, 20]) {
      const machine = { cores: 4, caches: { llc: lines(size, { sharedBy: 'all' }) } };
      const { caches } = await functional(machine, ...workload);
      expect(histogram.missesBySize()[size]).toBe(caches.llc.misses);
    }
  });
});

describe('the LRU stack', () => {
  it.each([3, 100, 3000])('gives the distances of a plain list over %i lines', (distinct) => {
    const used = mixedLines(distinct, 40_000, distinct);
    const stack = new LruStack();
    expect(used.map((line) => stack.access(line))).toEqual(slowDistances(used));
  });
});
