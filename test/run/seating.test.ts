import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveExperiment } from '../../src/experiment/load.js';
import { runPrograms } from '../../src/run/run.js';
import { programsOf } from '../../src/sweep/figures.js';
import { sourceFromText } from '../../src/trace/memory-source.js';
import { figures, lines, loads, range, repeat, run, trace } from '../support.js';

const machine = {
  cores: 4,
  core: { width: 1 },
  caches: { l1: lines(2, { latency: 4 }) },
  memory: { latency: 96 },
};
const one = { ...machine, cores: 1 };
const field = (result, name) => result.cores.map((core) => core[name]);

/** Each program is its text, or that with the cores to pin it to. */
async function pinned(keys, ...programs) {
  const all = programs.map((program) => [program].flat());
  const workload = all.map(([, ...cores]) => ({ trace: 'unread', cores: cores.length ? cores : undefined }));
  const sources = all.map(([text], index) => ({
    sources: [sourceFromText(text, `trace-${index}`)],
    replay: false,
  }));
  return runPrograms(await resolveExperiment({ machine, ...keys, workload }), sources);
}

describe.each(['functional', 'timing'])('in %s mode', (mode) => {
  const two = trace('5 R A', '8 R B', '8 R C');

  it('pins threads in the order of their numbers, and gives other programs the cores that are left', async () => {
    const result = await pinned({ mode }, trace('R A'), [two, 3, 0]);
    expect(field(result, 'program')).toEqual([1, 0, null, 1]);
    expect(field(result, 'thread')).toEqual([8, 0, null, 5]);
    expect(result.caches.l1.cores.map(({ misses }) => misses)).toEqual([2, 1, 0, 1]);
  });

  it('back-invalidates the core that a program is pinned to', async () => {
    const caches = { l1: lines(4), llc: lines(1, { sharedBy: 'all', inclusion: 'inclusive' }) };
    const { caches: counted } = await pinned({ mode, machine: { ...machine, caches } }, [loads('ABA'), 2]);
    expect([counted.l1.misses, counted.llc.backInvalidations]).toEqual([3, 2]);
  });

  it.each([
    [[[two, 1]], /workload.0.cores: found a list of 1, expected a core for each of 2 threads/],
    [[[two, 1, 4]], /workload.0.cores: found 4, expected a core from 0 to 3/],
    [[[two, 1, 1]], /found core 1 a second time.*timeSlice/],
    [[[two, 0, 1, 2], two], /machine.cores: found 4, expected at least 5/],
  ])('refuses pins that cannot hold: %#', async (programs, message) => {
    await expect(pinned({ mode }, ...programs)).rejects.toThrow(message);
  });

  it('makes two loops that each fit miss once a slice', async () => {
    const text = loads(repeat(12, ['A', 'B'])) + loads(repeat(12, ['C', 'D']), '', 1);
    const misses = async (timeSlice) => (await run({ mode, machine: one, timeSlice }, text)).caches.l1.misses;
    // Both lines of a thread miss at the start of each of its 24 / slice turns.
    expect([await misses(2), await misses(6), await misses(24)]).toEqual([48, 16, 4]);
  });

  it('counts a slice in instructions, and cuts a computation', async () => {
    const threads = [0, 1].flatMap((thread) => [
      `${thread} R ${'AB'[thread]}`,
      `${thread} C 8`,
      `${thread} R ${'AB'[thread]}`,
    ]);
    const caches = { l1: lines(1) };
    const misses = async (count) =>
      (await run({ mode, machine: { ...one, caches }, timeSlice: `${count} instructions` }, trace(threads)))
        .caches.l1.misses;
    expect([await misses(9), await misses(10)]).toEqual([4, 2]);
  });

  it('keeps apart the data of programs that share a core, and says whose figures they are', async () => {
    const result = await run({ mode, machine: one, timeSlice: 1 }, loads('AAA'), loads('AA'));
    expect(result.caches.l1.misses).toBe(2);
    expect([...programsOf(result)].map(([program, { instructions }]) => [program, instructions])).toEqual([
      [0, 3],
      [1, 2],
    ]);
    expect(result.warnings.join()).toMatch(/core 0 ran several programs/);
  });

  it('gives the core away at a barrier', async () => {
    const text = trace('0 R A', '0 B 0', '0 R B', '1 R B', '1 B 0', '1 R A');
    const result = await run({ mode, machine: { ...one, caches: { l1: lines(1) } }, timeSlice: 100 }, text);
    // A B | B A
    expect(result.caches.l1.misses).toBe(3);
  });

  it('changes nothing where the cores suffice', async () => {
    const text = trace('0 W A', '1 W A', '0 R A', '1 R B');
    expect(figures(await run({ mode, machine, timeSlice: 1 }, text))).toEqual(
      figures(await run({ mode, machine }, text)),
    );
  });

  it('replays a sliced program up to the limit of each thread', async () => {
    const result = await run(
      { mode, machine: one, timeSlice: 2, limit: 7, replay: [0, 1] },
      loads('ABC'),
      two,
    );
    expect(result.cores[0].threads.map(({ instructions }) => instructions)).toEqual([7, 7, 7]);
  });

  it('on one core equals a single thread that does the slices in turn', async () => {
    const threads = fc.array(fc.array(fc.nat(5), { minLength: 1, maxLength: 20 }), {
      minLength: 2,
      maxLength: 4,
    });
    const property = fc.asyncProperty(threads, fc.integer({ min: 1, max: 6 }), async (all, timeSlice) => {
      const inTurn = range(20).flatMap((turn) =>
        all.flatMap((own) => own.slice(turn * timeSlice, (turn + 1) * timeSlice)),
      );
      const text = all.map((own, thread) => loads(own, '', thread)).join('');
      const sliced = await run({ mode, machine: one, timeSlice }, text);
      expect(sliced.caches.l1.misses).toBe(
        (await run({ mode, machine: one }, loads(inTurn))).caches.l1.misses,
      );
      expect(sliced.cores[0].loads).toBe(inTurn.length);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('with time', () => {
  it('starts the next thread when the last has finished all that it began', async () => {
    const result = await run({ machine: one, timeSlice: 1 }, trace('0 R A', '0 R A', '1 R B'));
    // Two misses of 100 cycles and a hit of 4, one after the other.
    expect(result.cycles).toBe(204);
    expect(result.cores[0].threads.map(({ cycles }) => cycles)).toEqual([204, 200]);
    expect(result.cores[0].cycleStack).toMatchObject({
      base: 3,
      memory: 198,
      caches: { l1: 3 },
      barriers: 0,
    });
  });

  it('keeps every part of the cycle stack positive, through warm-ups and barriers', async () => {
    const step = fc.constantFrom('R A', 'W B', 'R C', 'A A', 'C 30');
    const phase = fc.array(step, { minLength: 2, maxLength: 6 }).map((steps) => ['R D', 'W E', ...steps]);
    const program = fc.array(fc.tuple(phase, phase), { minLength: 3, maxLength: 5 });
    const property = fc.asyncProperty(
      program,
      fc.integer({ min: 1, max: 5 }),
      fc.nat(2),
      async (threads, timeSlice, warmup) => {
        const text = trace(
          threads.flatMap(([a, b], thread) => [...a, 'B 0', ...b].map((record) => `${thread} ${record}`)),
        );
        const { cores } = await run({ machine: { ...machine, cores: 2 }, timeSlice, warmup }, text);
        for (const { cycles, cycleStack } of cores) {
          const parts = Object.values({ ...cycleStack, caches: cycleStack.caches.l1 });
          expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
          expect(parts.reduce((sum, part) => sum + part)).toBeCloseTo(cycles);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('measures the distance from the pinned tile', async () => {
    const caches = { l1: lines(1, { latency: 1 }), llc: lines(2, { latency: 9, sharedBy: 'all' }) };
    const network = { topology: 'mesh', rows: 1, columns: 4, hopLatency: 5 };
    const cyclesOn = async (core) =>
      (await pinned({ machine: { ...machine, caches, network } }, [loads('A'), core])).cycles;
    // Three hops each way, and the second flit of the reply.
    expect((await cyclesOn(3)) - (await cyclesOn(0))).toBe(2 * 3 * 5 + 1);
  });

  it('refuses what cannot tell threads on one core apart', async () => {
    await expect(run({ machine: one, timeSlice: 5, alone: true }, loads('A'), loads('A'))).rejects.toThrow(
      /alone: found core 0 time-sliced/,
    );
    const caches = { llc: lines(2, { sharedBy: 'all', partition: { name: 'way-masks', masks: [1] } }) };
    await expect(run({ machine: { ...one, caches }, timeSlice: 5 }, loads('A'), loads('A'))).rejects.toThrow(
      /several programs on core 0/,
    );
  });
});

it.each([
  [{ policy: 'ta-drrip' }],
  [{ policy: 'ship' }],
  [{ policy: 'hawkeye' }],
  [{ policy: 'opt' }],
  [{ partition: { name: 'ucp', epoch: 50 } }],
])('idle cores between pinned ones change nothing under %j', async (part) => {
  const caches = { l1: lines(1), llc: { size: '8KiB', ways: 4, sharedBy: 'all', ...part } };
  const [a, b] = [loads(repeat(8, range(150)), 'pc=10'), loads(repeat(30, range(40)), 'pc=20')];
  const missesOn = async (first, second) =>
    (await pinned({ mode: 'functional', machine: { cores: 4, caches } }, [a, first], [b, second])).caches.llc
      .misses;
  expect(await missesOn(1, 3)).toBe(await missesOn(0, 1));
});
