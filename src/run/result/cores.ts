import type { Core } from '../../machine/core/core.js';
import { Stall } from '../../machine/core/pipeline.js';
import { TimedCore } from '../../machine/core/timed-core.js';
import type { Machine } from '../../machine/machine.js';
import { Supplier } from '../../machine/request.js';
import { Histogram } from '../../machine/time/histogram.js';
import { sum } from '../../support/collections.js';
import { Op } from '../../trace/batch.js';
import type { Threads } from '../threads.js';
import type { CoreResult, CycleStack, ThreadResult } from './result.js';
import { latenciesOf, ratio } from './statistics.js';

/** One for each core of the machine; those without a thread have all the same fields, at 0. */
export function coreResultsOf(machine: Machine, threads: Threads): CoreResult[] {
  return threads.bySeat.map((own) => {
    const timed = own.filter((core) => core instanceof TimedCore);
    const records = (op: Op): number => sum(own.map((core) => core.records[op]));
    const instructions = sum(own.map(instructionsOf));
    const cycles = cyclesOf(timed);
    const meanLatency = ratio(sum(timed.map(({ loadCycles }) => loadCycles)), records(Op.Load));
    const threadOf = (core: Core): ThreadResult => ({
      program: core.program,
      thread: threads.threadOf(core),
      instructions: instructionsOf(core),
      cycles: cyclesOf(timed.filter((each) => each === core)),
    });
    return {
      program: own[0]?.program ?? null,
      thread: own.length === 0 ? null : threads.threadOf(own[0]),
      ...(own.length > 1 && { threads: own.map(threadOf) }),
      instructions,
      cycles,
      ipc: ratio(instructions, cycles),
      loads: records(Op.Load),
      stores: records(Op.Store),
      fetches: records(Op.Fetch),
      atomics: records(Op.Atomic),
      prefetches: records(Op.Prefetch),
      flushes: records(Op.Flush) + records(Op.Clean) + records(Op.Discard),
      barriers: records(Op.Barrier),
      replays: Math.max(0, ...own.map(({ replays }) => replays)),
      ...(machine.clock !== null && {
        loadLatency: latenciesOf(Histogram.sum(timed.map(({ loadLatencies }) => loadLatencies)), meanLatency),
        cycleStack: cycleStackOf(machine, timed, cycles),
      }),
    };
  });
}

function instructionsOf(core: Core): number {
  return core.instructions - core.instructionsBefore;
}

function cyclesOf(threads: readonly TimedCore[]): number {
  if (threads.length === 0) return 0;
  return (
    Math.max(...threads.map(({ idleAt }) => idleAt)) - Math.min(...threads.map(({ startedAt }) => startedAt))
  );
}

function cycleStackOf({ layout }: Machine, threads: readonly TimedCore[], cycles: number): CycleStack {
  const lost = (stall: number): number =>
    sum(threads.map(({ pipeline }) => pipeline.lostSlots[stall] / pipeline.width));
  const base = sum(
    threads.map((core) => cyclesOf([core]) - sum(core.pipeline.lostSlots) / core.pipeline.width),
  );
  // A thread counts the others' slices as a wait at a barrier; the core waits only while none of them runs.
  const overlap = sum(threads.map((core) => cyclesOf([core]))) - cycles;
  const caches = layout.dataPath.map(({ name, index }) => [
    name,
    lost(Stall.Load + Supplier.FirstCache + index),
  ]);
  return {
    base,
    caches: Object.fromEntries(caches),
    otherCores: lost(Stall.Load + Supplier.OtherCore),
    memory: lost(Stall.Load + Supplier.Memory),
    fetch: lost(Stall.Fetch),
    storeBuffer: lost(Stall.StoreBuffer),
    atomics: lost(Stall.Atomic),
    barriers: lost(Stall.Barrier) - overlap,
  };
}
