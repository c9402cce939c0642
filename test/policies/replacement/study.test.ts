import { expect, it } from 'vitest';
import { runStudy } from '../studies.js';

it('shows DRRIP ahead of LRU on a loop that does not fit', async () => {
  const lru = await runStudy('study-replacement');
  const drrip = await runStudy('study-replacement', 'machine.caches.llc.policy=drrip');
  expect(lru.caches.llc.hits).toBe(0);
  expect(drrip.caches.llc.hits / drrip.caches.llc.accesses).toBeGreaterThan(0.5);
  expect(drrip.cores[0].ipc).toBeGreaterThan(1.2 * lru.cores[0].ipc);
});
