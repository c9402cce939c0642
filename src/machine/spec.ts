import type { PartChoice } from '../policies/part.js';

/** A machine with every default filled in. Sizes are in bytes and times in core cycles. */
export interface MachineSpec {
  readonly cores: number;
  readonly line: number;
  readonly core: CoreSpec;
  /** Absent where the caches see the trace's own addresses. */
  readonly translation?: TranslationSpec;
  readonly coherence: CoherenceSpec;
  /** From the core outward. */
  readonly caches: Readonly<Record<string, CacheSpec>>;
  readonly network?: NetworkSpec;
  readonly memory: MemorySpec;
}

export interface CoreSpec {
  /** Instructions issued, and retired, in a cycle. */
  readonly width: number;
  readonly window: number;
  readonly storeBuffer: number;
}

export interface TranslationSpec {
  readonly page: number;
  /** Whether a program's pages lie in memory as they do in its address space. */
  readonly frames: 'scattered' | 'contiguous';
  /** Each core has one for data and one for instructions. A hit takes no time. */
  readonly tlb: TlbSpec;
  readonly secondTlb?: TlbSpec & { readonly latency: number };
  /** Walks that a core can have under way. */
  readonly walkers: number | 'unlimited';
  /** Bytes of the page table for each page. */
  readonly entrySize: number;
  /** For the first touch of a page. */
  readonly faultLatency: number;
}

export interface TlbSpec {
  readonly entries: number;
  readonly ways: number;
}

export interface CoherenceSpec {
  readonly protocol: 'msi' | 'mesi' | 'moesi';
  readonly via: 'directory' | 'snooping';
  /** The look-up time of a directory that has no shared cache beside it. Absent where there is none such. */
  readonly directoryLatency?: number;
}

export interface CacheSpec {
  /** Of one instance with all its banks. */
  readonly size: number;
  readonly ways: number | 'full';
  readonly latency: number;
  readonly holds: 'unified' | 'data' | 'instructions';
  readonly sharedBy: number | 'all';
  readonly banks: number;
  /** The tile of each bank, for a cache that all cores share on a mesh. */
  readonly tiles?: readonly number[];
  readonly inclusion: 'inclusive' | 'exclusive' | 'non-inclusive';
  /** Absent from an instruction cache, as is `writeAllocate`. */
  readonly write?: 'back' | 'through';
  readonly writeAllocate?: boolean;
  /** Of each bank, as are the ports. */
  readonly mshrs: number | 'unlimited';
  readonly ports: number | 'unlimited';
  /** How long an access holds a port. Absent where the ports are unlimited. */
  readonly portCycles?: number;
  /** Loads of a line that is being looked up take no port. Only in a core's first cache, with `ports`. */
  readonly combinesLoads?: boolean;
  readonly policy: PartChoice;
  readonly partition?: PartChoice;
  readonly prefetcher?: PartChoice;
  /** Absent where there is one bank. */
  readonly placement?: PartChoice;
  readonly hints: 'honour' | 'ignore';
}

interface LinkSpec {
  readonly hopLatency: number;
  /** The size of a flit; a link carries one a cycle. */
  readonly linkBytes: number;
}

export interface MeshSpec extends LinkSpec {
  readonly topology: 'mesh';
  readonly rows: number;
  readonly columns: number;
}

export type NetworkSpec = MeshSpec | (LinkSpec & { readonly topology: 'bus' | 'crossbar' });

export interface MemorySpec {
  /** The whole time of an access, or with `dram` the part spent outside the DRAM. */
  readonly latency: number;
  /** The tile of each controller, on a mesh. Without them memory is reached with no use of the network. */
  readonly controllers?: readonly number[];
  readonly dram?: DramSpec;
}

export interface DramSpec {
  /** In all; a multiple of the number of controllers. */
  readonly channels: number;
  /** Of each channel. */
  readonly banks: number;
  readonly rowSize: number;
  readonly tCAS: number;
  readonly tRCD: number;
  readonly tRP: number;
  /** How long one line holds the channel's data bus. */
  readonly tBurst: number;
  /** How long the bus rests before a batch of writes, and after it. */
  readonly tTurnaround: number;
  /** What consecutive lines of a channel do: fill a row, or go round the banks. */
  readonly interleave: 'rows' | 'lines';
  readonly pagePolicy: 'open' | 'closed';
  /** How many writes a channel gathers before it performs them. */
  readonly writeQueue: number;
}
