import { expect, test } from 'vitest';
import { resolveExperiment } from '../../src/experiment/load.js';
import { parseSpan } from '../../src/experiment/span.js';

const l1 = { size: '1KiB', ways: 2 };
const resolveMachine = async (machine) =>
  (await resolveExperiment({ machine: { caches: { l1 }, ...machine } })).machine;

test('a size and ways are enough, and nothing is there that was not named', async () => {
  expect(await resolveExperiment({ machine: { caches: { l1 } } })).toStrictEqual({
    seed: 1,
    alone: false,
    hints: [],
    mode: 'timing',
    warmup: 0,
    classify: false,
    machine: {
      cores: 1,
      line: 64,
      core: { width: 4, window: 256, storeBuffer: 64 },
      coherence: { protocol: 'mesi', via: 'directory', directoryLatency: 0 },
      caches: {
        l1: {
          size: 1024,
          ways: 2,
          latency: 1,
          holds: 'unified',
          sharedBy: 1,
          banks: 1,
          inclusion: 'non-inclusive',
          write: 'back',
          writeAllocate: true,
          mshrs: 'unlimited',
          ports: 'unlimited',
          policy: { name: 'lru' },
          hints: 'honour',
        },
      },
      memory: { latency: 100 },
    },
    workload: [],
  });
});

test('a bus snoops, and its links carry a line', async () => {
  const { coherence, network } = await resolveMachine({
    line: 32,
    coherence: 'MOESI',
    network: { topology: 'Bus' },
  });
  expect(coherence).toStrictEqual({ protocol: 'moesi', via: 'snooping' });
  expect(network).toStrictEqual({ topology: 'bus', hopLatency: 1, linkBytes: 32 });
});

test.each([
  [16, {}, 4, 4],
  [12, {}, 3, 4],
  [7, {}, 1, 7],
  [7, { rows: 2 }, 2, 4],
  [7, { columns: 3 }, 3, 3],
])('%i cores on a mesh with %j make %i x %i', async (cores, sides, rows, columns) => {
  const { network } = await resolveMachine({ cores, network: { topology: 'mesh', ...sides } });
  expect(network).toMatchObject({ rows, columns });
});

// The edge of a 4 x 4 mesh is 0 1 2 3 7 11 15 14 13 12 8 4; each controller takes the middle of its share.
test.each([
  [4, 4, 4, [1, 7, 14, 8]],
  [4, 4, 2, [3, 12]],
  [1, 4, 2, [1, 3]],
  [3, 1, 3, [0, 1, 2]],
  [1, 1, 2, [0, 0]],
])('on %i x %i tiles, %i controllers sit at %j', async (rows, columns, controllers, tiles) => {
  const { memory } = await resolveMachine({
    network: { topology: 'mesh', rows, columns },
    memory: { controllers, dram: {} },
  });
  expect(memory.controllers).toEqual(tiles);
  expect(memory.dram.channels).toBe(controllers);
});

test('DRAM is DDR4-3200 under a 4 GHz core', async () => {
  expect((await resolveMachine({ memory: { dram: {} } })).memory.dram).toEqual({
    channels: 1,
    banks: 32,
    rowSize: 8192,
    tCAS: 60,
    tRCD: 60,
    tRP: 60,
    tBurst: 10,
    tTurnaround: 0,
    interleave: 'rows',
    pagePolicy: 'open',
    writeQueue: 32,
  });
});

test.each([
  [4, 4, 'all'],
  [4, 2, 2],
  [1, 1, 1],
  [1, 'ALL', 'all'],
])('with %i cores, sharedBy %s is %s', async (cores, sharedBy, resolved) => {
  const { caches, coherence } = await resolveMachine({ cores, caches: { l1: { ...l1, sharedBy } } });
  expect(caches.l1.sharedBy).toBe(resolved);
  expect('directoryLatency' in coherence).toBe(resolved !== 'all');
});

test('any whole geometry is kept as it is', async () => {
  const odd = { size: 2 * 12 * 3 * 18, ways: 12, banks: 18 };
  const full = { size: 2 * 7 * 3, ways: 'full', banks: 3 };
  expect((await resolveMachine({ line: 2, caches: { odd, full } })).caches).toMatchObject({ odd, full });
});

test('the data path and the instruction path may be shared differently', async () => {
  const caches = { l1i: { ...l1, holds: 'instructions', sharedBy: 2 }, l1d: { ...l1, holds: 'data' } };
  const { l1i } = (await resolveMachine({ cores: 4, caches })).caches;
  expect(l1i.sharedBy).toBe(2);
  expect(l1i).not.toHaveProperty('write');
});

test.each([
  ['10k', 10_000, 'accesses'],
  ['2 accesses', 2, 'accesses'],
  ['1 access', 1, 'accesses'],
  ['50M Instructions', 50e6, 'instructions'],
  ['1e3 cycles', 1000, 'cycles'],
])('the span %s is %i %s', async (written, count, unit) => {
  const { interval } = await resolveExperiment({ interval: written, machine: { caches: { l1 } } });
  expect(interval).toBe(unit === 'accesses' ? count : `${count} ${unit}`);
  expect(parseSpan(interval)).toEqual({ count, unit });
});
