import { CoherenceCounter } from '../../machine/coherence/holders.js';
import type { Machine } from '../../machine/machine.js';
import { MemoryCounter } from '../../machine/memory/memory.js';
import { Message } from '../../machine/network/network.js';
import { TranslationCounter } from '../../machine/translation/translator.js';
import { sum } from '../../support/collections.js';
import type { CoherenceCounts, MemoryResult, NetworkResult, Result, TranslationCounts } from './result.js';
import { latenciesOf, ratio } from './statistics.js';

const byCore = <T>({ spec }: Machine, make: (core: number) => T): T[] =>
  Array.from({ length: spec.cores }, (_, core) => make(core));

export function coherenceResultOf(machine: Machine): Result['coherence'] {
  const counts = machine.coherenceCounts;
  const countsFrom = (read: (counter: CoherenceCounter) => number): CoherenceCounts => ({
    reads: read(CoherenceCounter.Reads),
    readsForWriting: read(CoherenceCounter.ReadsForWriting),
    upgrades: read(CoherenceCounter.Upgrades),
    stores: read(CoherenceCounter.Stores),
    transfers: read(CoherenceCounter.Transfers),
    invalidations: read(CoherenceCounter.Invalidations),
    downgrades: read(CoherenceCounter.Downgrades),
    snoops: read(CoherenceCounter.Snoops),
  });
  return {
    ...countsFrom((counter) => counts.total(counter)),
    cores: byCore(machine, (core) => countsFrom((counter) => counts.get(core, counter))),
  };
}

export function translationResultOf(machine: Machine): Result['translation'] {
  const counts = machine.translationCounts;
  const countsFrom = (read: (counter: TranslationCounter) => number): TranslationCounts => ({
    dataTlbMisses: read(TranslationCounter.DataTlbMisses),
    instructionTlbMisses: read(TranslationCounter.InstructionTlbMisses),
    walks: read(TranslationCounter.Walks),
    faults: read(TranslationCounter.Faults),
  });
  return {
    ...countsFrom((counter) => counts.total(counter)),
    cores: byCore(machine, (core) => countsFrom((counter) => counts.get(core, counter))),
  };
}

export function networkResultOf({ network, clock }: Machine, cycles: number): NetworkResult {
  const { messages: byKind } = network;
  const messages = sum(byKind);
  return {
    messages,
    flits: network.flits,
    meanHops: ratio(network.hops, messages),
    ...(clock !== null && { meanLatency: ratio(network.cycles, messages) }),
    byKind: {
      requests: byKind[Message.Request],
      forwards: byKind[Message.Forward],
      invalidations: byKind[Message.Invalidation],
      acks: byKind[Message.Ack],
      data: byKind[Message.Data],
      writebacks: byKind[Message.WriteBack],
      migrations: byKind[Message.Migration],
      stores: byKind[Message.Store],
    },
    links: network.links().map(({ from, to, link: { flits } }) => ({
      from,
      to,
      flits,
      ...(clock !== null && { utilization: ratio(flits, cycles) }),
    })),
  };
}

export function memoryResultOf(machine: Machine, cycles: number): MemoryResult {
  const { counters, reading, readLatencies, dram } = machine.memory;
  const reads = counters.total(MemoryCounter.Reads);
  const writes = counters.total(MemoryCounter.Writes);
  return {
    reads,
    writes,
    ...(reading !== null && {
      readLatency: latenciesOf(readLatencies, ratio(counters.total(MemoryCounter.ReadCycles), reads)),
      apc: ratio(reads, reading.cycles),
      bytesPerCycle: ratio((reads + writes) * machine.spec.line, cycles),
    }),
    ...(dram !== null && {
      rows: {
        hits: sum(dram.channels.map(({ rowHits }) => rowHits)),
        misses: sum(dram.channels.map(({ rowMisses }) => rowMisses)),
        conflicts: sum(dram.channels.map(({ rowConflicts }) => rowConflicts)),
      },
    }),
    cores: byCore(machine, (core) => ({
      reads: counters.get(core, MemoryCounter.Reads),
      writes: counters.get(core, MemoryCounter.Writes),
    })),
  };
}
