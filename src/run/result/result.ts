import type { Experiment } from '../../experiment/experiment.js';
import type { PartState } from '../../policies/part.js';

// docs/results.md gives every field with its unit. Optional fields that are not explained here exist only in
// timing mode.

export const RESULT_VERSION = 1;

export interface Result {
  readonly version: number;
  readonly experiment: Experiment;
  /** 0 in functional mode, as are each core's `cycles` and `ipc`. */
  readonly cycles: number;
  readonly instructions: number;
  readonly cores: readonly CoreResult[];
  readonly caches: Readonly<Record<string, CacheResult>>;
  readonly coherence: CoherenceCounts & { readonly cores: readonly CoherenceCounts[] };
  /** With `machine.translation`. */
  readonly translation?: TranslationCounts & { readonly cores: readonly TranslationCounts[] };
  readonly network: NetworkResult;
  readonly memory: MemoryResult;
  /** Where a generator or a kernel has something to report: one for each program of the workload. */
  readonly programs?: readonly ProgramResult[];
  /** With `interval`. */
  readonly samples?: readonly Sample[];
  /** With `alone`. */
  readonly mix?: MixResult;
  readonly warnings: readonly string[];
  readonly host: Host;
}

export interface ProgramResult {
  /** It waits in loops, so its instructions are no measure of its work. */
  readonly spins?: true;
  /** Demand misses in each cache, by data structure or array reference. */
  readonly sites?: Readonly<Record<string, { readonly misses: Readonly<Record<string, number>> }>>;
  readonly operations?: Readonly<Record<string, OperationResult>>;
  /** The generator's own. */
  readonly figures?: Readonly<Record<string, number>>;
}

/** Of one kind of request, or of acquiring a lock. */
export interface OperationResult {
  readonly count: number;
  /** From the retirement of the instruction before it to that of its last. */
  readonly cycles?: Latencies;
}

/** What sharing the machine costs its programs. */
export interface MixResult {
  /** In the order of the workload. A slowdown is the IPC alone over the IPC shared. */
  readonly programs: readonly {
    readonly ipcAlone: number;
    readonly ipcShared: number;
    readonly slowdown: number;
  }[];
  /** The sum of the inverse slowdowns. */
  readonly weightedSpeedup: number;
  /** The number of programs over the sum of the slowdowns. */
  readonly harmonicSpeedup: number;
  /** The largest slowdown over the smallest. */
  readonly unfairness: number;
}

export interface Latencies {
  readonly mean: number;
  readonly p50: number;
  readonly p90: number;
  readonly p99: number;
  readonly max: number;
}

export interface CoreResult {
  /** The index of its program in the workload, and its thread's number in the trace; null for an idle core. */
  readonly program: number | null;
  readonly thread: number | null;
  /** On a time-sliced core: all its threads, of which `program` and `thread` name the first. */
  readonly threads?: readonly ThreadResult[];
  readonly instructions: number;
  readonly cycles: number;
  readonly ipc: number;
  readonly loads: number;
  readonly stores: number;
  readonly fetches: number;
  readonly atomics: number;
  readonly prefetches: number;
  readonly flushes: number;
  readonly barriers: number;
  readonly replays: number;
  readonly loadLatency?: Latencies;
  readonly cycleStack?: CycleStack;
}

export interface ThreadResult {
  readonly program: number;
  readonly thread: number;
  readonly instructions: number;
  /** Until its end, with the other threads' slices. */
  readonly cycles: number;
}

/** Where a core's cycles went. They add up to its `cycles`. */
export interface CycleStack {
  readonly base: number;
  /** Waiting for loads, by what supplied them. */
  readonly caches: Readonly<Record<string, number>>;
  readonly otherCores: number;
  readonly memory: number;
  readonly fetch: number;
  readonly storeBuffer: number;
  readonly atomics: number;
  readonly barriers: number;
}

export interface MissCauses {
  readonly compulsory: number;
  readonly capacity: number;
  readonly conflict: number;
  readonly coherence: number;
  /** A part of `coherence`. */
  readonly falseSharing: number;
}

export interface PrefetchCounts {
  /** The sum of `useful`, `unused` and `pending`. */
  readonly issued: number;
  readonly useful: number;
  /** A part of `useful`. */
  readonly late: number;
  readonly unused: number;
  readonly pending: number;
  readonly redundant: number;
  readonly dropped: number;
  readonly accuracy: number;
  readonly coverage: number;
  readonly lateness: number;
  readonly lookupsFromAbove: number;
  readonly missesFromAbove: number;
}

interface HintCounts {
  readonly evictMe: number;
  readonly bypass: number;
  readonly trespass: number;
  readonly priority: number;
  readonly ignored: number;
}

export interface CacheCounts {
  readonly accesses: number;
  readonly hits: number;
  readonly merges: number;
  readonly misses: number;
  readonly loadMisses: number;
  readonly storeMisses: number;
  readonly fetchMisses: number;
  readonly missRate: number;
  readonly mpki: number;
  readonly evictions: number;
  readonly writebacks: number;
  readonly writebacksReceived: number;
  readonly backInvalidations: number;
  readonly invalidations: number;
  readonly bypasses: number;
  readonly upgrades: number;
  readonly readsBelow: number;
  readonly storesBelow: number;
  readonly missesToCores: number;
  readonly occupancy: number;
  readonly prefetches: PrefetchCounts;
  readonly hints: HintCounts;
  /** With `classify`. */
  readonly missCauses?: MissCauses;
  readonly meanAccessTime?: number;
  readonly meanHitLatency?: number;
  readonly meanMissLatency?: number;
  readonly apc?: number;
  readonly mlp?: number;
  readonly mshrWaitCycles?: number;
  readonly portWaitCycles?: number;
}

export interface PartResult {
  readonly name: string;
  /** The part's own, summed over the instances of the cache. */
  readonly counters: Readonly<Record<string, number>>;
  /** For a part that shows its state: of each instance, at the end and along the way. */
  readonly instances?: readonly {
    readonly state: PartState;
    readonly history: readonly { readonly lookups: number; readonly state: PartState }[];
  }[];
}

/** What the misses under `opt` are a bound for. */
export interface Bound {
  /** False where they are only an estimate of the optimum, for the reasons given. */
  readonly exact: boolean;
  readonly stream: string;
  readonly reasons: readonly string[];
}

export interface CacheResult extends CacheCounts {
  readonly policy: PartResult;
  /** Where the cache has such a part. */
  readonly partition?: PartResult;
  readonly prefetcher?: PartResult;
  readonly placement?: PartResult;
  /** Under `opt`. */
  readonly bound?: Bound;
  readonly accessTime?: Latencies;
  readonly banks: readonly { readonly accesses: number; readonly portWaitCycles?: number }[];
  readonly cores: readonly CacheCounts[];
}

export interface CoherenceCounts {
  readonly reads: number;
  readonly readsForWriting: number;
  readonly upgrades: number;
  readonly stores: number;
  readonly transfers: number;
  readonly invalidations: number;
  readonly downgrades: number;
  readonly snoops: number;
}

export interface TranslationCounts {
  readonly dataTlbMisses: number;
  readonly instructionTlbMisses: number;
  /** Each is also a load in the caches. */
  readonly walks: number;
  /** Counted only with a `faultLatency`. */
  readonly faults: number;
}

export interface LinkResult {
  readonly from: number | string;
  readonly to: number | string;
  readonly flits: number;
  readonly utilization?: number;
}

export interface NetworkResult {
  readonly messages: number;
  readonly flits: number;
  readonly meanHops: number;
  readonly meanLatency?: number;
  readonly byKind: Readonly<
    Record<
      'requests' | 'forwards' | 'invalidations' | 'acks' | 'data' | 'writebacks' | 'migrations' | 'stores',
      number
    >
  >;
  readonly links: readonly LinkResult[];
}

export interface MemoryResult {
  readonly reads: number;
  readonly writes: number;
  readonly readLatency?: Latencies;
  readonly apc?: number;
  readonly bytesPerCycle?: number;
  /** With `dram`. */
  readonly rows?: { readonly hits: number; readonly misses: number; readonly conflicts: number };
  readonly cores: readonly { readonly reads: number; readonly writes: number }[];
}

export interface CacheSample {
  readonly accesses: number;
  readonly hits: number;
  readonly merges: number;
  readonly misses: number;
  readonly evictions: number;
  readonly writebacks: number;
  /** Lines at the end of the interval, by core, up to the last that has a thread. */
  readonly occupancy: readonly number[];
}

/** What happened in one interval. */
export interface Sample {
  cycles: number;
  instructions: number;
  readonly caches: Readonly<Record<string, CacheSample>>;
  readonly network: { readonly flits: number };
  readonly memory: { readonly reads: number; readonly writes: number };
}

/** All that may differ between two runs of one experiment. */
export interface Host {
  readonly setway: string;
  readonly node: string;
  readonly seconds: number;
  readonly accessesPerSecond: number;
}
