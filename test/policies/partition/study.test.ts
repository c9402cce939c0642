import { expect, it } from 'vitest';
import { runStudy } from '../studies.js';
import { byCore } from './support.js';

it('shows UCP saving a victim from a streamer', async () => {
  const shared = await runStudy('study-partitioning');
  const divided = await runStudy(
    'study-partitioning',
    'machine.caches.llc.partition={name: ucp, epoch: 3000}',
  );
  expect(byCore(shared.caches.llc, 'missRate')).toEqual([1, 1]);
  expect(byCore(divided.caches.llc, 'missRate')).toEqual([0, 1]);
  expect(divided.caches.llc.partition.instances[0].state.ways).toEqual([12, 4]);
  expect(divided.cores[0].ipc).toBeGreaterThan(4 * shared.cores[0].ipc);
  expect(divided.cores[1].ipc).toBeCloseTo(shared.cores[1].ipc, 2);
});
