import { describe, expect, test } from 'vitest';
import { runOn } from './support.js';

describe.each(['timing', 'functional'])('in %s mode', (mode) => {
  const run = (program) => runOn(4, program, { mode, classify: true });

  test('each consumer misses on every line in every round, and loses it to the producer', async () => {
    const { caches, coherence, cores } = await run({ generator: 'producer-consumer', size: 640, rounds: 5 });
    expect(cores.map(({ loads, stores }) => [loads, stores])).toEqual([
      [0, 50],
      [50, 0],
      [50, 0],
      [50, 0],
    ]);
    expect(caches.l1.misses).toBe(10 + 3 * 50);
    expect(coherence).toMatchObject({ upgrades: 40, invalidations: 3 * 40, transfers: 50 });
    expect(caches.l1.missCauses.falseSharing).toBe(0);
  });

  test('each producer has a buffer of its own', async () => {
    const { memory, coherence } = await run({
      generator: 'producer-consumer',
      producers: 2,
      size: 640,
      rounds: 5,
    });
    expect([memory.reads, coherence.invalidations]).toEqual([20, 2 * 40]);
  });

  test('a migrating line costs a transfer, an upgrade and one invalidation a move', async () => {
    const { coherence } = await run({ generator: 'migratory', objects: 6, size: 128, rounds: 9 });
    const moves = 6 * 2 * 8;
    expect(coherence).toMatchObject({ transfers: moves, upgrades: moves, invalidations: moves });
  });

  test('counters in one line share falsely, and a line for each cures it', async () => {
    const program = { generator: 'false-sharing', updates: 200 };
    const { coherence, falseSharing } = (await run(program)).caches.l1.missCauses;
    expect(falseSharing).toBeGreaterThan(200);
    expect(falseSharing).toBe(coherence);
    expect((await run({ ...program, spacing: 64 })).caches.l1.misses).toBe(4);
  });

  test('a write to a table that all have read takes nearly every other copy', async () => {
    const { cores, coherence } = await run({ generator: 'read-mostly', size: 1024, accesses: 10_000 });
    const stores = cores.reduce((sum, core) => sum + core.stores, 0);
    expect(stores / 40_000).toBeCloseTo(0.01, 2.5);
    expect(coherence.invalidations / stores).toBeGreaterThan(2.5);
    expect(coherence.invalidations / stores).toBeLessThanOrEqual(3);
  });
});
