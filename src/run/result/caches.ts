import type { Activity } from '../../machine/cache/cache-timing.js';
import { CacheCounter } from '../../machine/cache/counters.js';
import { isPendingPrefetch, State } from '../../machine/cache/tag-array.js';
import type { Level } from '../../machine/layout.js';
import type { Machine } from '../../machine/machine.js';
import { sum } from '../../support/collections.js';
import { partResultsOf } from './parts.js';
import type { CacheCounts, CacheResult, MissCauses, PrefetchCounts } from './result.js';
import { latenciesOf, ratio } from './statistics.js';

type Read = (counter: CacheCounter) => number;

/** A level's figures for one core, or for all. */
interface View {
  readonly read: Read;
  readonly instructions: number;
  readonly occupancy: number;
  readonly pendingPrefetches: number;
  /** Empty without time. */
  readonly activities: readonly Activity[];
}

export function missesOf(read: Read): number {
  return read(CacheCounter.LoadMisses) + read(CacheCounter.StoreMisses) + read(CacheCounter.FetchMisses);
}

/** `instructions` is by core. */
export function cacheResultOf(machine: Machine, level: Level, instructions: readonly number[]): CacheResult {
  const { byCore, occupancy, bankAccesses, bankWaitCycles, accessTimes } = machine.counters[level.index];
  const instances = machine.caches[level.index].map(({ parts }) => parts);
  const classified = machine.writeLog !== null;
  const pending = instructions.map(() => 0);
  if (byCore.total(CacheCounter.PrefetchesIssued) > 0) {
    for (const { store } of instances) {
      for (const state of store.tags.states)
        if (isPendingPrefetch(state)) pending[state >> State.CoreShift]++;
    }
  }
  const coreActivities = instances.flatMap(({ timing }) => timing?.coreActivity ?? []);
  const cores = instructions.map((count, core) =>
    countsOf(classified, {
      read: (counter) => byCore.get(core, counter),
      instructions: count,
      occupancy: occupancy[core],
      pendingPrefetches: pending[core],
      activities: coreActivities.slice(core, core + 1),
    }),
  );
  const total = countsOf(classified, {
    read: (counter) => byCore.total(counter),
    instructions: sum(instructions),
    occupancy: sum(occupancy),
    pendingPrefetches: sum(pending),
    activities: instances.flatMap(({ timing }) => timing?.activity ?? []),
  });
  const { meanAccessTime } = total;
  const isTimed = meanAccessTime !== undefined;
  return {
    ...total,
    ...(isTimed && { accessTime: latenciesOf(accessTimes, meanAccessTime) }),
    ...partResultsOf(instances.map(({ mounted }) => mounted)),
    banks: (bankAccesses.length === 1 ? [total.accesses] : [...bankAccesses]).map((accesses, bank) => ({
      accesses,
      ...(isTimed && { portWaitCycles: bankWaitCycles[bank] }),
    })),
    cores,
  };
}

function countsOf(classified: boolean, view: View): CacheCounts {
  const { read, activities } = view;
  const misses = missesOf(read);
  const accesses = read(CacheCounter.Hits) + read(CacheCounter.Merges) + misses;
  const readsBelow = misses - read(CacheCounter.StoresPassed) - read(CacheCounter.MissesToCores);
  return {
    accesses,
    hits: read(CacheCounter.Hits),
    merges: read(CacheCounter.Merges),
    misses,
    loadMisses: read(CacheCounter.LoadMisses),
    storeMisses: read(CacheCounter.StoreMisses),
    fetchMisses: read(CacheCounter.FetchMisses),
    missRate: ratio(misses, accesses),
    mpki: ratio(1000 * misses, view.instructions),
    evictions: read(CacheCounter.Evictions),
    writebacks: read(CacheCounter.Writebacks),
    writebacksReceived: read(CacheCounter.WritebacksReceived),
    backInvalidations: read(CacheCounter.BackInvalidations),
    invalidations: read(CacheCounter.Invalidations),
    bypasses: read(CacheCounter.Bypasses),
    upgrades: read(CacheCounter.Upgrades),
    readsBelow,
    storesBelow: read(CacheCounter.StoresBelow),
    missesToCores: read(CacheCounter.MissesToCores),
    occupancy: view.occupancy,
    prefetches: prefetchesOf(view),
    hints: {
      evictMe: read(CacheCounter.EvictMeHints),
      bypass: read(CacheCounter.BypassHints),
      trespass: read(CacheCounter.TrespassHints),
      priority: read(CacheCounter.PriorityHints),
      ignored: read(CacheCounter.HintsIgnored),
    },
    ...(classified && { missCauses: missCausesOf(read) }),
    ...(activities.length > 0 && {
      meanAccessTime: ratio(read(CacheCounter.AccessCycles), accesses),
      meanHitLatency: ratio(read(CacheCounter.ReadHitCycles), read(CacheCounter.ReadHits)),
      meanMissLatency: ratio(read(CacheCounter.MissCycles), readsBelow),
      apc: ratio(accesses, sum(activities.map(({ accessing }) => accessing.cycles))),
      mlp: ratio(read(CacheCounter.OutstandingCycles), sum(activities.map(({ missing }) => missing.cycles))),
      mshrWaitCycles: read(CacheCounter.MshrWaitCycles),
      portWaitCycles: read(CacheCounter.PortWaitCycles),
    }),
  };
}

function prefetchesOf({ read, pendingPrefetches }: View): PrefetchCounts {
  const issued = read(CacheCounter.PrefetchesIssued);
  const late = read(CacheCounter.PrefetchesLate);
  const useful = read(CacheCounter.PrefetchesTimely) + late;
  return {
    issued,
    useful,
    late,
    unused: read(CacheCounter.PrefetchesUnused),
    pending: pendingPrefetches,
    redundant: read(CacheCounter.PrefetchesRedundant),
    dropped: read(CacheCounter.PrefetchesDropped),
    accuracy: ratio(useful, issued),
    coverage: ratio(useful, useful + missesOf(read) + read(CacheCounter.PrefetchMisses)),
    lateness: ratio(late, useful),
    lookupsFromAbove: read(CacheCounter.PrefetchLookups),
    missesFromAbove: read(CacheCounter.PrefetchMisses),
  };
}

function missCausesOf(read: Read): MissCauses {
  return {
    compulsory: read(CacheCounter.Compulsory),
    capacity: read(CacheCounter.Capacity),
    conflict: read(CacheCounter.Conflict),
    coherence: read(CacheCounter.Coherence),
    falseSharing: read(CacheCounter.FalseSharing),
  };
}
