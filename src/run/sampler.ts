import type { SpanUnit } from '../experiment/span.js';
import { CacheCounter } from '../machine/cache/counters.js';
import type { Core } from '../machine/core/core.js';
import type { Machine } from '../machine/machine.js';
import { MemoryCounter } from '../machine/memory/memory.js';
import { missesOf } from './result/caches.js';
import type { CacheSample, Sample } from './result/result.js';

export const MAX_SAMPLES = 10_000;

/** Reads the counters at intervals. Past MAX_SAMPLES it joins the samples in pairs, so that memory stays flat. */
export class Sampler {
  /** Where the next sample ends, in `unit` from the start of the measurement. */
  next: number;
  /** Running totals. */
  private readings: Sample[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly cores: readonly Core[],
    public interval: number,
    readonly unit: SpanUnit,
  ) {
    this.next = interval;
  }

  /** `cycles` is the time since the measurement began. */
  take(cycles: number): void {
    this.readings.push(this.read(cycles));
    if (this.readings.length === MAX_SAMPLES) {
      this.readings = this.readings.filter((_, index) => index % 2 === 1);
      this.interval *= 2;
    }
    this.next += this.interval;
  }

  /** The samples, which add up to the totals. */
  finish(cycles: number): Sample[] {
    while (this.unit === 'cycles' && this.next < cycles) this.take(this.next);
    const readings = [...this.readings, this.read(cycles)];
    // A trace's first fetch takes back the instructions that the accesses before it stood for.
    for (let index = readings.length - 2; index >= 0; index--) {
      readings[index].instructions = Math.min(readings[index].instructions, readings[index + 1].instructions);
      readings[index].cycles = Math.min(readings[index].cycles, readings[index + 1].cycles);
    }
    return readings.map((reading, index) =>
      index === 0 ? reading : difference(reading, readings[index - 1]),
    );
  }

  private read(cycles: number): Sample {
    const { machine, cores } = this;
    for (const core of cores) core.settle();
    const caches = machine.layout.levels.map(({ name, index }): [string, CacheSample] => {
      const { byCore, occupancy } = machine.counters[index];
      const total = (counter: CacheCounter): number => byCore.total(counter);
      const [hits, merges, misses] = [total(CacheCounter.Hits), total(CacheCounter.Merges), missesOf(total)];
      const sample = {
        accesses: hits + merges + misses,
        hits,
        merges,
        misses,
        evictions: total(CacheCounter.Evictions),
        writebacks: total(CacheCounter.Writebacks),
        occupancy: [...occupancy.subarray(0, machine.programOfCore.length)],
      };
      return [name, sample];
    });
    const { counters } = machine.memory;
    return {
      cycles,
      instructions: cores.reduce((sum, core) => sum + core.instructions - core.instructionsBefore, 0),
      caches: Object.fromEntries(caches),
      network: { flits: machine.network.flits },
      memory: { reads: counters.total(MemoryCounter.Reads), writes: counters.total(MemoryCounter.Writes) },
    };
  }
}

/** Subtracts the counters. The lists are states, and stay as they are. */
function difference<T extends object>(later: T, earlier: T): T {
  const entries = Object.entries(later).map(([key, value]) => {
    const before = earlier[key as keyof T];
    if (typeof value === 'number') return [key, value - (before as number)];
    return [key, Array.isArray(value) ? value : difference(value, before as object)];
  });
  return Object.fromEntries(entries);
}
