import { expect, it } from 'vitest';
import { runStudy } from './studies.js';

it('a hint on a stream saves the working set beside it, as well as opt does', async () => {
  const missRate = async (...set) => (await runStudy('study-hints', ...set)).caches.llc.missRate;
  expect(await missRate('hints=[]')).toBe(1);
  expect(await missRate()).toBe(0.5);
  expect(await missRate('hints=[]', 'machine.caches.llc.policy=opt')).toBeCloseTo(0.5, 2);
});

it('dynamic NUCA and first-touch hit sooner than static NUCA', async () => {
  const hitLatency = async (placement) =>
    (await runStudy('study-nuca', `machine.caches.llc.placement=${placement}`)).caches.llc.meanHitLatency;
  // In the core's own tile a hit takes 4 + 8 cycles. The mean bank is 2.5 hops away, at 3 cycles a hop each way.
  expect(await hitLatency('interleaved')).toBeGreaterThan(12 + 15);
  expect(await hitLatency('first-touch')).toBe(12);
  expect(await hitLatency('{name: dynamic, spread: 16, search: partial-tag}')).toBeLessThan(13);
});
