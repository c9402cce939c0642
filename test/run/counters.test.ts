import { expect, it } from 'vitest';
import { functional, lines, loads, timed, trace } from '../support.js';

it('counts the waits of two misses for one port and one register', async () => {
  const l1 = lines(8, { latency: 4, mshrs: 1, ports: 1 });
  const { caches, memory } = await timed({ caches: { l1 }, memory: { latency: 96 } }, loads('AB'));
  // A is back at 100. B has the port at 1, has missed at 5, gets the register at 100, and is back at 196.
  expect(caches.l1).toMatchObject({
    portWaitCycles: 1,
    mshrWaitCycles: 95,
    meanMissLatency: (100 + 196) / 2,
    apc: 2 / 196,
    banks: [{ accesses: 2, portWaitCycles: 1 }],
  });
  expect(memory.apc).toBe(2 / 192);
});

it('counts a prefetch below apart from demand, and one of a line that is there as redundant', async () => {
  const caches = { l1: lines(8, { prefetcher: 'next-line' }), l2: lines(8) };
  const { l1, l2 } = (await functional({ caches }, loads('BA'))).caches;
  expect(l1.prefetches).toMatchObject({ issued: 1, redundant: 1 });
  expect(l2).toMatchObject({ accesses: 2, prefetches: { lookupsFromAbove: 1, missesFromAbove: 1 } });
});

it('splits misses by what the core did, and an instruction across two lines is an access to each', async () => {
  const caches = { l1i: lines(8, { holds: 'instructions' }), l2: lines(8) };
  const text = trace('I 3e 4', 'I 3e 4', 'R C', 'W D', 'A E');
  const { l1i, l2 } = (await functional({ caches }, text)).caches;
  expect(l1i).toMatchObject({ accesses: 4, hits: 2, fetchMisses: 2 });
  expect(l2).toMatchObject({ fetchMisses: 2, loadMisses: 1, storeMisses: 2 });
});
