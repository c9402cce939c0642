import { expect, it } from 'vitest';
import { runStudy } from '../studies.js';

it('shows each prefetcher covering one more of three walks', async () => {
  let ipc = 0;
  for (const [walks, prefetcher] of ['none', 'next-line', 'stream', 'stride'].entries()) {
    const { cores, caches } = await runStudy(
      'study-prefetching',
      `machine.caches.l1.prefetcher=${prefetcher}`,
    );
    expect(caches.l1.prefetches.coverage).toBeCloseTo(walks / 3, 2);
    expect(cores[0].ipc).toBeGreaterThan(ipc);
    ipc = cores[0].ipc;
  }
});
