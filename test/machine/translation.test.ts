import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PageTable } from '../../src/machine/translation/page-table.js';
import { functional, lines, loads, range, repeat, run, timed, trace } from '../support.js';

const PAGE_LINES = 64;
const pages = (numbers, words = '') =>
  loads(
    numbers.map((page) => page * PAGE_LINES),
    words,
  );
const machineWith = (translation, l1 = lines(64, { latency: 4 })) => ({
  caches: { l1 },
  memory: { latency: 96 },
  translation,
});

describe('translation', () => {
  it('walks once for a page, and reads an entry that its neighbours share', async () => {
    const result = await timed(machineWith({}), pages([0, 0, 1, 8], 'dep'));
    // Walk and load; a hit; a walk that hits and a load; a walk in another line of the table and a load.
    expect(result.cycles).toBe(200 + 4 + 104 + 200);
    expect(result.translation).toMatchObject({ dataTlbMisses: 3, walks: 3, faults: 0 });
    expect(result.caches.l1).toMatchObject({ accesses: 7, misses: 5 });
  });

  it('does not make a load wait for the walk of one that issues later', async () => {
    const chain = (first) =>
      loads([first]) +
      pages(
        [9, 10, 11].map((page) => page + first),
        'dep',
      );
    const early = async (line) => {
      const { cores } = await timed(
        machineWith({}),
        `${chain(0)}${loads([line])}${loads([line + 1], 'dep').repeat(200)}`,
      );
      return cores[0].cycles;
    };
    // The second chain is the longer: a walk whose entry is on its way, two misses, and 199 hits.
    expect(await early(11 * PAGE_LINES + 8)).toBeLessThanOrEqual(100 + 100 + 100 + 199 * 4);
  });

  it('keeps the large pages of every program aligned', async () => {
    const sweep = loads(range(32).map((step) => 1024 * step));
    const { translation } = await functional(
      { ...machineWith({ page: '2MiB' }), cores: 3 },
      sweep,
      sweep,
      sweep,
    );
    expect(translation.cores.map(({ dataTlbMisses }) => dataTlbMisses)).toEqual([1, 1, 1]);
  });

  it.each([
    ['miss registers', { faultLatency: 5000 }, 'R'],
    ['miss registers, during walks', {}, 'R'],
    ['DRAM', { faultLatency: 20_000 }, 'W'],
  ])('does not let a waiting core hold the shared %s', async (what, translation, op) => {
    const isDram = what === 'DRAM';
    const l1 = lines(isDram ? 8 : 32, { latency: 4, mshrs: isDram ? 4 : 16 });
    const llc = lines(32, { sharedBy: 'all', mshrs: 16 });
    const machine = {
      cores: 2,
      translation,
      caches: isDram ? { l1 } : { l1, llc },
      memory: isDram ? { dram: {} } : {},
    };
    const neighbour = trace(range(16_384).map((step) => `${op} @${isDram ? step * PAGE_LINES : step}`));
    const bystander = trace(
      repeat(isDram ? 100 : 30, range(PAGE_LINES)).map((line) => `${op} @${line} 1 ${isDram ? '' : 'dep'}`),
    );
    const alone = await run({ machine }, bystander);
    const shared = await run({ machine, replay: [1] }, bystander, neighbour);
    // At worst each of its misses waits for one of the neighbour's.
    expect(shared.cores[0].cycles / alone.cores[0].cycles).toBeLessThan(2);
  });

  it('charges the second TLB on each miss of the first, and a fault once', async () => {
    const translation = {
      tlb: { entries: 1, ways: 1 },
      secondTlb: { entries: 2, ways: 2, latency: 7 },
      faultLatency: 1000,
    };
    const result = await timed(machineWith(translation), pages([0, 1, 0, 2, 1], 'dep'));
    expect(result.translation).toMatchObject({ dataTlbMisses: 5, walks: 4, faults: 3 });
    expect(result.cycles).toBe(5 * 7 + 3 * 1000 + (100 + 3 * 4) + (3 * 100 + 2 * 4));
  });

  it('makes an access wait for a walk that is under way, and a walk for a walker', async () => {
    const cyclesWith = async (walkers, text) => (await timed(machineWith({ walkers }), text)).cycles;
    expect(await cyclesWith(1, loads([0, 1]))).toBe(200);
    expect([await cyclesWith(2, pages([0, 8])), await cyclesWith(1, pages([0, 8]))]).toEqual([200, 300]);
  });

  it('keeps instructions in a TLB of their own, and programs apart', async () => {
    const machine = { ...machineWith({}), cores: 1 };
    const result = await run({ machine, timeSlice: 1 }, trace('I A', 'R A', 'I A'), trace('R A'));
    expect(result.translation).toMatchObject({ instructionTlbMisses: 1, dataTlbMisses: 2 });
  });

  it('misses in its TLB as an LRU cache of pages does', async () => {
    const property = fc.asyncProperty(
      fc.array(fc.nat(20), { minLength: 1, size: 'large' }),
      async (numbers) => {
        const { translation } = await functional(
          machineWith({ tlb: { entries: 12, ways: 3 } }),
          pages(numbers),
        );
        const { caches } = await functional({ caches: { l1: { size: 12 * 64, ways: 3 } } }, loads(numbers));
        expect(translation.dataTlbMisses).toBe(caches.l1.misses);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('scatters pages that would all meet in one set', async () => {
    const text = pages(
      repeat(
        10,
        range(32).map((page) => 256 * page),
      ),
    );
    const missesWith = async (frames) =>
      (await functional(machineWith({ frames }, { size: '4MiB', ways: 4 }), text)).caches.l1.misses;
    expect(await missesWith('contiguous')).toBeGreaterThan(320);
    // The first touch of each line, and of each page's entry.
    expect(await missesWith('scattered')).toBe(64);
  });

  it('gives every page a frame of its own', () => {
    const table = new PageTable({ page: 2 ** 26, frames: 'scattered', entrySize: 8, faultLatency: 0 }, 64, 1);
    const frames = range(4096).map((page) => ((page << 20) ^ table.changeFor(page, 5)) >>> 0);
    expect(new Set(frames).size).toBe(4096);
    expect(frames.every((line) => line % 2 ** 20 === 0)).toBe(true);
  });

  it('gives the same result with and without the short cuts', async () => {
    const record = fc.tuple(
      fc.constantFrom('0', '1'),
      fc.constantFrom('R', 'R', 'W', 'A'),
      fc.nat(5),
      fc.nat(2),
    );
    const property = fc.asyncProperty(fc.array(record, { minLength: 20, size: 'large' }), async (records) => {
      const text = trace(
        records.map(([thread, op, page, line]) => `${thread} ${op} @${page * PAGE_LINES + line}`),
      );
      const l1 = lines(8, { latency: 3, ports: 1, combinesLoads: true });
      const machine = { ...machineWith({ tlb: { entries: 4, ways: 2 } }, l1), cores: 2 };
      const [quick, slow] = [await run({ machine }, text), await run({ machine, classify: true }, text)];
      expect([quick.cores, quick.translation]).toEqual([slow.cores, slow.translation]);
      expect(slow.caches).toMatchObject(quick.caches);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each([
    [{ tlb: { entries: 12, ways: 4 } }, /tlb.entries: found 12, expected the 4 ways times a power of two/],
    [{ entrySize: '8KiB' }, /entrySize: found 8192, expected at most a page/],
  ])('refuses %j', async (translation, message) => {
    await expect(timed(machineWith(translation), loads('A'))).rejects.toThrow(message);
  });
});

describe('combinesLoads', () => {
  const cyclesOf = async (combinesLoads, text) => {
    const machine = {
      core: { width: 8 },
      caches: { l1: lines(8, { latency: 4, ports: 1, combinesLoads }) },
      memory: { latency: 0 },
    };
    return (await timed(machine, text)).cycles;
  };

  it('lets loads of one line share a port, but no stores and no other lines', async () => {
    expect([await cyclesOf(false, loads('AAAA')), await cyclesOf(true, loads('AAAA'))]).toEqual([7, 4]);
    for (const other of [1, 64, 256, 4096]) expect(await cyclesOf(true, loads([0, other, 0, other]))).toBe(5);
    expect(await cyclesOf(true, trace('W A', 'W A', 'W A', 'W A'))).toBe(7);
  });

  it('is refused where it cannot apply', async () => {
    const l2 = lines(8, { ports: 1, combinesLoads: true });
    await expect(timed({ caches: { l1: lines(1), l2 } }, loads('A'))).rejects.toThrow(
      /l2.combinesLoads: .*first cache/,
    );
    await expect(timed({ caches: { l1: lines(1, { combinesLoads: true }) } }, loads('A'))).rejects.toThrow(
      /combinesLoads/,
    );
  });
});

describe('DRAM', () => {
  const machine = (dram) => ({
    caches: { l1: lines(1, { latency: 0 }) },
    memory: { latency: 0, dram: { banks: 4, ...dram } },
  });

  it('interleaved by lines opens a row in each bank', async () => {
    const rowsOf = async (interleave) =>
      (await timed(machine({ interleave }), loads(range(8), 'dep'))).memory.rows;
    expect(await rowsOf('rows')).toEqual({ hits: 7, misses: 1, conflicts: 0 });
    expect(await rowsOf('lines')).toEqual({ hits: 4, misses: 4, conflicts: 0 });
  });

  it('loses two turnarounds of the bus for each batch of writes', async () => {
    const stores = trace(range(4000).map((line) => `W @${line}`));
    const cyclesOf = async (tTurnaround) =>
      (await timed(machine({ writeQueue: 8, tTurnaround }), stores)).cycles;
    // The bus is the limit: a read and a write of 10 cycles for each line.
    expect((await cyclesOf(100)) / (4000 * 20 + 500 * 200)).toBeCloseTo(1, 1);
    expect((await cyclesOf(0)) / (4000 * 20)).toBeCloseTo(1, 1);
  });
});
