import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { below, randomStream } from '../../src/workloads/random.js';
import { Backoff } from '../../src/workloads/sync/backoff.js';
import { BARRIERS } from '../../src/workloads/sync/barriers.js';
import { LOCKS } from '../../src/workloads/sync/locks.js';
import { Heap, Processor } from '../../src/workloads/sync/shared-memory.js';
import { Emitter } from '../../src/workloads/threads/emitter.js';
import { runStudy } from '../policies/studies.js';
import { figures, range } from '../support.js';
import { runOn } from './support.js';

const KINDS = Object.keys(LOCKS);
const lock = (kind, keys = {}) => ({ generator: 'lock', kind, acquisitions: 20, ...keys });
const figuresOf = async (running) => (await running).programs[0].figures;

/** Runs the threads in random bursts, one shared access at a time, until all have ended. */
function interleave(threads, seed, create) {
  const heap = new Heap(64);
  const code = create(heap);
  const random = randomStream(`${seed}`);
  const live = range(threads).map((thread) => {
    const cpu = new Processor(new Emitter(thread, false), heap);
    return { cpu, body: code(cpu, new Backoff(0, random)) };
  });
  for (let steps = 0, turn = 0; live.length > 0; steps++) {
    if (steps > 100_000) throw new Error('the threads wait for ever');
    if (turn >= live.length || below(random, 3) === 0) turn = below(random, live.length);
    live[turn].cpu.out.batch.length = 0;
    if (live[turn].body.next().done) live.splice(turn, 1);
  }
}

const inAnyOrder = (check) =>
  fc.assert(fc.property(fc.integer({ min: 1, max: 7 }), fc.nat(), check), { seed: 1, numRuns: 40 });

test.each(KINDS)('%s lets one thread in at a time, in any interleaving', (kind) => {
  inAnyOrder((threads, seed) => {
    let inside = 0;
    let most = 0;
    interleave(threads, seed, (heap) => {
      const made = LOCKS[kind](heap, threads);
      return function* (cpu, backoff) {
        for (const _ of range(5)) {
          yield* made.acquire(cpu, backoff);
          most = Math.max(most, ++inside);
          yield;
          inside--;
          yield* made.release(cpu);
        }
      };
    });
    expect(most).toBe(1);
  });
});

test.each(Object.keys(BARRIERS))('no thread leaves the %s barrier before all have come', (kind) => {
  inAnyOrder((threads, seed) => {
    const reached = range(threads).fill(0);
    interleave(threads, seed, (heap) => {
      const barrier = BARRIERS[kind](heap, threads);
      return function* (cpu) {
        for (let round = 1; round <= 4; round++) {
          reached[cpu.thread] = round;
          yield* barrier(cpu, round);
          expect(Math.min(...reached)).toBeGreaterThanOrEqual(round);
        }
      };
    });
  });
});

describe.each(KINDS)('the %s lock', (kind) => {
  test.each(['timing', 'functional'])('loses no update in %s mode', async (mode) => {
    const { programs, warnings } = await runOn(5, lock(kind, { lines: 2, acquisitions: 8 }), { mode });
    expect([programs[0].figures.counter, programs[0].operations.acquire.count]).toEqual([40, 40]);
    expect(warnings.some((warning) => warning.includes('without simulated time'))).toBe(
      mode === 'functional',
    );
  });

  test('is held by one thread at a time in simulated time, and waiting is spinning', async () => {
    const short = await runOn(4, lock(kind, { acquisitions: 5, hold: 600, compute: 0 }));
    const long = await runOn(4, lock(kind, { acquisitions: 5, hold: 3000, compute: 0 }));
    // Four instructions a cycle. A hand-over takes a few trips of under 60 cycles, and the start one to memory.
    expect(long.cycles).toBeGreaterThan(20 * 750);
    expect(long.cycles).toBeLessThan(20 * (750 + 300) + 1000);
    expect(long.caches.l1.accesses).toBeGreaterThan(2 * short.caches.l1.accesses);
  });

  test('takes longer to hand over on a slower network', async () => {
    const cyclesAt = async (hopLatency) =>
      (await figuresOf(runOn(3, lock(kind, { hold: 0, compute: 0, acquisitions: 10 }), { hopLatency })))
        .cyclesPerAcquisition;
    expect(await cyclesAt(40)).toBeGreaterThan(2 * (await cyclesAt(5)));
  });
});

test("in the study, test-and-set's traffic grows with the cores and MCS's is flat", async () => {
  const traffic = async (kind) => {
    const messages = [];
    for (const cores of [2, 4, 8, 16]) {
      const set = [`machine.cores=${cores}`, `workload.0.kind=${kind}`, 'workload.0.acquisitions=12'];
      messages.push((await figuresOf(runStudy('study-locks', ...set))).messagesPerAcquisition);
    }
    return messages;
  };
  const [spinning, queued] = [await traffic('tas'), await traffic('mcs')];
  for (const step of [1, 2, 3]) expect(spinning[step]).toBeGreaterThan(1.1 * spinning[step - 1]);
  expect(spinning[3]).toBeGreaterThan(3 * spinning[0]);
  expect(Math.max(...queued)).toBeLessThan(1.15 * Math.min(...queued));
});

test('a hand-over takes the requests that the algorithm says', async () => {
  const requests = async (kind) =>
    (await figuresOf(runOn(8, lock(kind, { acquisitions: 25 })))).requestsPerAcquisition;
  // The counter is read and upgraded. Taking a ticket makes 6 waiters read the line again, and serving the next 7.
  expect(await requests('ticket')).toBeCloseTo(2 + (1 + 6) + (1 + 7), 0);
  // The counter (2), the own node (1), the tail (1), and linking and waking, each a write and a read (4).
  expect(await requests('mcs')).toBeCloseTo(8, 0);
});

test("backoff cuts test-and-set's traffic", async () => {
  const requests = async (backoff) =>
    (await figuresOf(runOn(8, lock('tas', { backoff })))).requestsPerAcquisition;
  expect(await requests(20_000)).toBeLessThan((await requests(0)) / 2);
});

test.each([
  // Each takes the count; the last writes the flag, which the others read again.
  ['central', 8 + 1 + 7],
  // A write and a read for each of 7 arrivals and 7 releases.
  ['tree', 4 * 7],
  // The same for each of 8 threads in each of 3 steps.
  ['dissemination', 2 * 8 * 3],
])('a round of the %s barrier takes %i requests', async (kind, expected) => {
  const { requestsPerRound } = await figuresOf(runOn(8, { generator: 'barrier', kind, rounds: 50 }));
  expect(Math.abs(requestsPerRound / expected - 1)).toBeLessThan(0.05);
});

test('compare-and-swap loses no increment, and fails only under contention', async () => {
  const counter = { generator: 'cas-counter', increments: 30, compute: 0 };
  expect(await figuresOf(runOn(1, counter))).toMatchObject({ counter: 30, failuresPerIncrement: 0 });
  const { programs, cores } = await runOn(6, counter);
  const attempts = cores.reduce((sum, { atomics }) => sum + atomics, 0);
  expect(programs[0].figures.counter).toBe(180);
  expect(programs[0].figures.failuresPerIncrement).toBeCloseTo(attempts / 180 - 1, 9);
  expect(attempts).toBeGreaterThan(1.5 * 180);
});

test('a limit stops all threads with the first, which may hold the lock', async () => {
  const { programs, warnings } = await runOn(4, lock('mcs', { acquisitions: '1M' }), {
    warmup: 500,
    limit: 4000,
  });
  expect(programs[0].figures.requestsPerAcquisition).toBeCloseTo(8, -0.3);
  expect(programs[0].figures.counter).toBeUndefined();
  expect(warnings.join()).toMatch(/stopped with the first/);
});

test('samples and hint rules leave the spinning as it was', async () => {
  const plain = await runOn(4, lock('ttas', { acquisitions: 6 }));
  const watched = await runOn(4, lock('ttas', { acquisitions: 6 }), {
    interval: '100 cycles',
    hints: [{ hint: 'none', pc: 0x401000 }],
  });
  expect([watched.cycles, watched.programs]).toEqual([plain.cycles, plain.programs]);
  expect(figures(await runOn(4, lock('ttas', { acquisitions: 6 })))).toEqual(figures(plain));
});

test("beside another program, the machine's traffic is not put down to the lock", async () => {
  const programs = [lock('ticket', { threads: 3 }), { generator: 'stream', accesses: 100 }];
  expect(await figuresOf(runOn(4, programs))).toEqual({ counter: 60 });
});

test('opt is refused with time, and runs without', async () => {
  const machine = { cores: 2, caches: { l1: { size: 1024, ways: 2, policy: 'opt' } } };
  await expect(runOn(2, lock('mcs'), { machine })).rejects.toThrow(/depend on the machine's timing/);
  expect((await figuresOf(runOn(2, lock('mcs'), { machine, mode: 'functional' }))).counter).toBe(40);
});

test.each(['timing', 'functional'])('threads that share cores in %s mode lose no update', async (mode) => {
  const { programs, warnings } = await runOn(2, lock('mcs', { threads: 5, acquisitions: 4 }), {
    mode,
    timeSlice: 50,
  });
  expect(programs[0].figures.counter).toBe(20);
  expect(warnings.join().includes('without simulated time')).toBe(mode === 'functional');
});
