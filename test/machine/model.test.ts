import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { resolveExperiment } from '../../src/experiment/load.js';
import { PlainCache } from '../../src/machine/cache/plain-cache.js';
import { MemoryPort } from '../../src/machine/core/memory-port.js';
import { Shortcut } from '../../src/machine/core/shortcut.js';
import { REPLACEMENT_POLICIES } from '../../src/policies/replacement/index.js';
import { figures, range, run } from '../support.js';
import {
  fitted,
  linesOf,
  machines,
  partChoices,
  records,
  skipMisfit,
  withParts,
} from './model/arbitraries.js';
import { Hierarchy } from './model/hierarchy.js';
import { checkCountersReconcile, checkInvariants, checkNoStoreIsLost } from './model/invariants.js';
import { expectSameCounts, runInLockstep } from './model/lockstep.js';

/** SETWAY_TEST_SEED and SETWAY_TEST_SCALE give a longer search than the usual one. */
const runs = (count) => ({
  seed: Number(process.env.SETWAY_TEST_SEED ?? 1),
  numRuns: count * Number(process.env.SETWAY_TEST_SCALE ?? 1),
});
const ORDERED = ['lru', 'lru', 'fifo'];
const threadsEach = fc.constantFrom(256, 256, 256, 1, 2);
const mode = fc.constantFrom('functional', 'timing');
// Whether a prefetch finds a free miss register depends on time, which the model does not have.
const withoutMshrs = (machine) => ({
  ...machine,
  caches: Object.fromEntries(
    Object.entries(machine.caches).map(([name, { mshrs, ...rest }]) => [name, rest]),
  ),
});
/** Every core gets a thread, so that thread n runs on core n. */
const textOf = (list, cores) =>
  [...range(cores).map((core) => `${core} C 1`), ...list.map(({ text }) => text)].join('\n');

describe('against the slow model, on random machines and traces', () => {
  it('holds the same lines after every access, and ends with the same counts', async () => {
    const property = fc.asyncProperty(
      machines(ORDERED),
      records(),
      threadsEach,
      mode,
      fc.boolean(),
      async (machine, generated, threadsEach, mode, classify) => {
        const experiment = await resolveExperiment({ mode, classify, machine: withoutMshrs(machine) });
        await runInLockstep(experiment, fitted(generated, machine), { threadsEach });
      },
    );
    await fc.assert(property, runs(300));
  });

  it('keeps every rule with every policy, hint, partition, prefetcher and placement', async () => {
    const policies = [
      'lru',
      'lru',
      'lru',
      ...REPLACEMENT_POLICIES.map(({ name }) => name),
      { name: 'opt', bypass: true },
    ];
    const property = fc.asyncProperty(
      machines(policies),
      partChoices,
      records({ hints: true }),
      threadsEach,
      mode,
      async (machine, parts, generated, threadsEach, mode) => {
        const experiment = await resolveExperiment({
          mode,
          machine: await withParts(withoutMshrs(machine), parts),
        });
        await runInLockstep(experiment, fitted(generated, machine), {
          threadsEach,
          followsPolicy: true,
        }).catch(skipMisfit);
      },
    );
    await fc.assert(property, runs(150));
  });

  async function expectSameWithoutShortCuts(experiment, ...programs) {
    const quick = await run(experiment, ...programs).catch(skipMisfit);
    const spies = [vi.spyOn(Shortcut.prototype, 'tryHit'), vi.spyOn(PlainCache, 'fits')].map((spy) =>
      spy.mockReturnValue(false),
    );
    const slow = await run(experiment, ...programs).finally(() => {
      for (const spy of spies) spy.mockRestore();
    });
    expect(figures(quick)).toEqual(figures(slow));
  }

  it.each([1, 2])(
    'runs a long loop within one line on %i cores with its short cuts as without',
    async (cores) => {
      const loop = range(1000).map(
        (step) => `0 I ${step % 4} 1\n${step % 97 === 0 ? `0 R ${step}00 1 dep\n` : ''}`,
      );
      const caches = { l1i: { size: 128, ways: 2, holds: 'instructions' }, l2: { size: 512, ways: 2 } };
      const programs = [loop.join(''), loop.slice(40).join('')].slice(0, cores);
      await expectSameWithoutShortCuts({ machine: { cores, core: { window: 64 }, caches } }, ...programs);
    },
  );

  it('runs straight-line code with its short cuts as without', async () => {
    const instruction = fc.record({
      size: fc.integer({ min: 1, max: 15 }),
      jump: fc.option(fc.nat(1023), { freq: 2 }).map((target) => (target % 4 === 1 ? target : null)),
      access: fc.constantFrom('', '', '', 'R', 'R', 'W'),
      line: fc.nat(9),
      words: fc.constantFrom('', '', 'dep'),
    });
    const code = fc.array(instruction, { minLength: 20, maxLength: 80 }).map((body) => {
      const pass = (pc) =>
        body.map(({ size, jump, access, line, words }) => {
          const start = jump ?? pc;
          pc = start + size;
          const data = access && `0 ${access} ${(4096 + 96 * line).toString(16)} 4 ${words}\n`;
          return `0 I ${start.toString(16)} ${size}\n${data}`;
        });
      return [0, 0, 0].flatMap(pass).join('');
    });
    const cache = fc.record({
      size: fc.constantFrom(128, 512),
      ways: fc.constantFrom(1, 2, 4),
      latency: fc.nat(4),
      ports: fc.constantFrom('unlimited', 'unlimited', 1),
    });
    const programs = fc.array(code, { minLength: 1, maxLength: 2 });
    const shape = [fc.constantFrom(1, 2, 4), fc.constantFrom(4, 8, 64), fc.boolean()];
    const property = fc.asyncProperty(
      programs,
      cache,
      cache,
      mode,
      ...shape,
      async (texts, l1i, l1d, mode, width, window, translates) => {
        const machine = {
          cores: 2,
          line: 32,
          core: { width, window, storeBuffer: 2 },
          caches: { l1i: { ...l1i, holds: 'instructions' }, l1d: { ...l1d, holds: 'data' } },
          memory: { latency: 40 },
          ...(translates && { translation: { page: 256, tlb: { entries: 2, ways: 2 } } }),
        };
        await expectSameWithoutShortCuts({ mode, machine }, ...texts);
      },
    );
    await fc.assert(property, runs(100));
  });

  it('gives the same result with its short cuts as without', async () => {
    const property = fc.asyncProperty(
      machines(['lru', 'plru', 'drrip', 'sdbp']),
      partChoices,
      records({ hints: true }),
      mode,
      async (bare, parts, generated, mode) => {
        const machine = await withParts(bare, parts);
        const text = textOf(fitted(generated, machine), machine.cores);
        await expectSameWithoutShortCuts({ mode, machine }, text);
      },
    );
    await fc.assert(property, runs(150));
  });

  it('runs a whole trace in its own order in functional mode', async () => {
    const property = fc.asyncProperty(machines(ORDERED), records(), async (machine, generated) => {
      const list = fitted(generated, machine);
      const result = await run({ mode: 'functional', machine }, textOf(list, machine.cores));
      const model = new Hierarchy(result.experiment.machine);
      for (const each of list)
        for (const line of linesOf(each, machine.line)) model.access(each.core, each.op, line);
      expectSameCounts(result, model);
    });
    await fc.assert(property, runs(100));
  });

  it('runs the cores in the order of time in timing mode', async () => {
    const property = fc.asyncProperty(
      machines(ORDERED),
      records({ extras: ['F'] }),
      async (machine, generated) => {
        const hasFetches = Object.values(machine.caches).some(({ holds }) => holds !== 'data');
        const list = fitted(generated, machine).filter(({ op }) => op !== 'I' || hasFetches);
        const order = [];
        const perform = MemoryPort.prototype.perform;
        const spies = [
          vi.spyOn(Shortcut.prototype, 'tryHit').mockReturnValue(false),
          vi.spyOn(MemoryPort.prototype, 'perform').mockImplementation(function (batch, index) {
            order.push({ core: batch.threads[index], time: Math.max(this.issueAt, this.heldUntil) });
            perform.call(this, batch, index);
          }),
        ];
        const slow = await run({ machine }, textOf(list, machine.cores)).finally(() => {
          for (const spy of spies) spy.mockRestore();
        });
        expect(figures(await run({ machine }, textOf(list, machine.cores)))).toEqual(figures(slow));

        const model = new Hierarchy(slow.experiment.machine);
        const pending = range(machine.cores).map((core) => list.filter((each) => each.core === core));
        // An access takes effect when it and all before it in its thread have issued.
        const effective = range(machine.cores).map(() => 0);
        let now = 0;
        for (const { core, time } of order) {
          effective[core] = Math.max(effective[core], time);
          expect(effective[core]).toBeGreaterThanOrEqual(now);
          now = effective[core];
          const record = pending[core].shift();
          for (const line of linesOf(record, machine.line)) model.access(core, record.op, line);
        }
        expect(pending.flat()).toEqual([]);
        checkInvariants(model);
        expectSameCounts(slow, model);
        checkCountersReconcile(slow);
        checkNoStoreIsLost(model);
      },
    );
    await fc.assert(property, runs(150));
  });
});
