import { describe, expect, it } from 'vitest';
import { SLAB_ORDERS } from '../../src/kv/policies/names.js';
import { CHUNK_SIZES, classOf, itemBytes } from '../../src/kv/slabs.js';
import { range } from '../support.js';
import { bytes, MIB, randomBelow, request, rowOf, script } from './support.js';

/** Five chunks of 202,152 bytes fit a page. */
const FIFTH = 200_000;
const sets = (letters, size = FIFTH) => [...letters].map((letter) => `set ${letter} ${size}`);
const run = (lines, pages, memcachedLru) =>
  rowOf(script(...lines), 'memcached', bytes(pages * MIB), { memcachedLru });

describe('slab classes', () => {
  it('are those that memcached 1.6 prints', () => {
    expect(CHUNK_SIZES.join(' ')).toBe(
      '96 120 152 192 240 304 384 480 600 752 944 1184 1480 1856 2320 2904 3632 4544 5680 7104 8880 11104 13880 ' +
        '17352 21696 27120 33904 42384 52984 66232 82792 103496 129376 161720 202152 252696 315872 394840 524288',
    );
  });

  it('give an item the smallest chunk that holds it', () => {
    expect(itemBytes(10, 27)).toBe(96);
    for (const [index, size] of CHUNK_SIZES.entries()) {
      expect([classOf(size), classOf(size + 1)]).toEqual([index, Math.min(index + 1, 38)]);
    }
  });
});

describe('the memcached policy', () => {
  it('evicts only within a class, and gives a new class a page past the limit', async () => {
    const { misses, slabs } = await run([sets('Z', 1), sets('ABCDEF'), 'get Z', 'get A', 'get B'], 1);
    expect(misses).toBe(1);
    expect(slabs.classes).toEqual([
      { chunkBytes: 96, pages: 1, items: 1, evictions: 0 },
      { chunkBytes: 202_152, pages: 1, items: 5, evictions: 1 },
    ]);
    const stored = 60 + 5 * (FIFTH + 59);
    const free = (Math.floor(MIB / 96) - 1) * 96;
    expect(slabs).toMatchObject({ itemBytes: stored, freeBytes: free, wastedBytes: 2 * MIB - stored - free });
  });

  it('allocates a new value before it frees the old', async () => {
    expect((await run([sets('ABCDE'), sets('C'), 'get A', 'get C'], 1)).misses).toBe(1);
    expect((await run([sets('ABCDE'), sets('A'), 'get A', 'get B'], 1)).misses).toBe(0);
  });

  it('frees expired items before it takes a page', async () => {
    const { evictions, slabs } = await run([`set A ${FIFTH} ttl=1`, sets('BCDE'), `set F ${FIFTH} at=2`], 4);
    expect([evictions, slabs.pageBytes]).toEqual([0, MIB]);
  });

  it('splits an item over 512 KiB, and refuses one over 1 MiB along with its old value', async () => {
    const { slabs } = await run([sets('A', 600_000)], 64);
    // The head is 48 + 8 + 1 + 48 bytes; the last piece 600,002 - 524,240 + 48.
    expect(slabs.classes.map(({ chunkBytes, items }) => [chunkBytes, items])).toEqual([
      [120, 0],
      [82_792, 0],
      [524_288, 1],
    ]);
    expect((await run([sets('A', MIB - 59), 'get A', sets('A', MIB - 58), 'get A'], 64)).misses).toBe(1);
  });

  it.each([
    ['strict', ['get A'], 0],
    ['single', ['get A 1 at=60'], 1],
    ['single', ['get A 1 at=61'], 0],
    ['segmented', ['get A'], 1],
    ['segmented', ['get A', 'get A'], 0],
  ])('under the %s order, %j leaves %i misses', async (order, hits, misses) => {
    expect((await run([sets('ABCDE'), hits, sets('F'), 'get A'], 1, order)).misses).toBe(misses);
  });

  it.each(SLAB_ORDERS)('has every chunk back after all is deleted (%s)', async (memcachedLru) => {
    const below = randomBelow(9);
    const mixed = range(5000).map((index) => {
      const more = {
        time: 1e5 * index,
        keySize: 30,
        size: below(2) * below(MIB + 1e5),
        ttl: below(2) * below(9),
      };
      return request(['get', 'get', 'set', 'append', 'delete'][below(5)], below(40), more);
    });
    const requests = [...mixed, ...range(40).map((key) => request('delete', key))];
    const { slabs, evictions } = await rowOf(requests, 'memcached', bytes(8 * MIB), {
      fill: true,
      memcachedLru,
    });
    const chunkBytes = slabs.classes.map(
      (each) => each.pages * Math.floor(MIB / each.chunkBytes) * each.chunkBytes,
    );
    expect(evictions).toBeGreaterThan(100);
    expect(slabs).toMatchObject({ itemBytes: 0, freeBytes: chunkBytes.reduce((sum, each) => sum + each) });
  });
});
