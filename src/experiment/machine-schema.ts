import * as z from 'zod';
import {
  bytes,
  choice,
  either,
  expecting,
  field,
  flag,
  listOf,
  powerOfTwoBytes,
  section,
  type ValueKind,
  whole,
  withSynonyms,
} from '../support/fields.js';
import { MAX_CORES, partField } from './part-schema.js';

export const MAX_TILES = 1024;
export const MAX_LINES = 2 ** 26;
const MAX_BANKS = 4096;
const MAX_CHANNELS = 1024;

const latency = whole(0, 2 ** 40);
const occupancy = (min: number): ValueKind<number> => whole(min, 10_000);
const orUnlimited = (max: number) => either(whole(1, max), choice(['unlimited']));
const tileList = (most: number) => listOf(whole(0, Number.MAX_SAFE_INTEGER), 'tile numbers', most);
const honourOrIgnore = withSynonyms(choice(['honour', 'ignore']), { honor: 'honour' });

const cache = section(
  {
    size: field(bytes(1, 2 ** 42), 'Bytes in one instance, with all its banks'),
    ways: field(
      either(whole(1, MAX_LINES), choice(['full'])),
      'Lines in a set; full makes each bank one set',
    ),
    latency: field(latency, 'Cycles that a look-up takes').prefault(1),
    holds: field(choice(['unified', 'data', 'instructions']), 'Which accesses pass through').prefault(
      'unified',
    ),
    sharedBy: field(either(whole(1, MAX_CORES), choice(['all'])), 'Cores that share one instance').prefault(
      1,
    ),
    banks: field(whole(1, MAX_BANKS), 'Banks of one instance, interleaved by line').prefault(1),
    tiles: field(tileList(MAX_BANKS), 'The tile of each bank, on a mesh with sharedBy: all').optional(),
    inclusion: field(
      choice(['inclusive', 'exclusive', 'non-inclusive']),
      'With respect to the caches nearer the core',
    ).prefault('non-inclusive'),
    write: field(choice(['back', 'through']), 'When a store goes to the next level').prefault('back'),
    writeAllocate: field(flag, 'Whether a store that misses brings the line in').prefault(true),
    mshrs: field(orUnlimited(4096), 'Outstanding misses of each bank').prefault('unlimited'),
    ports: field(orUnlimited(64), 'Accesses that each bank serves at once').prefault('unlimited'),
    portCycles: field(occupancy(1), 'Cycles for which an access holds a port').prefault(1),
    combinesLoads: field(flag, 'Whether loads of a line that is being looked up share its port').optional(),
    policy: partField('policy', 'The replacement policy'),
    partition: partField('partition', 'How the cache is divided among cores or programs'),
    prefetcher: partField('prefetcher', 'What fetches lines before they are asked for'),
    placement: partField('placement', 'What decides the bank of each line, with several banks'),
    hints: field(honourOrIgnore, 'Whether hints and software prefetches act here').prefault('honour'),
  },
  'One level of cache',
);

const core = section(
  {
    width: field(whole(1, 64), 'Instructions issued, and retired, in a cycle').prefault(4),
    window: field(whole(1, 65_536), 'Instructions in flight').prefault(256),
    storeBuffer: field(whole(1, 4096), 'Stores that may wait for the cache').prefault(64),
  },
  'Each core',
);

const tlbKeys = (entries: number, ways: number) => ({
  entries: field(whole(1, 65_536), 'Pages that it holds: ways times a power of two').prefault(entries),
  ways: field(whole(1, 1024), 'Pages in a set').prefault(ways),
});

const translation = section(
  {
    page: field(powerOfTwoBytes(256, 2 ** 30), 'Bytes in a page').prefault('4KiB'),
    frames: field(choice(['scattered', 'contiguous']), 'How pages lie in physical memory').prefault(
      'scattered',
    ),
    tlb: section(tlbKeys(64, 4), 'The first TLBs of each core, for data and for instructions').prefault({}),
    secondTlb: section(
      { ...tlbKeys(1536, 12), latency: field(latency, 'Cycles that a look-up takes').prefault(8) },
      'The TLB behind them',
    ).optional(),
    walkers: field(orUnlimited(4096), 'Page walks that a core can have under way').prefault(4),
    entrySize: field(powerOfTwoBytes(1, 2 ** 30), 'Bytes of the page table for each page').prefault(8),
    faultLatency: field(latency, 'Cycles for the first touch of a page').prefault(0),
  },
  "TLBs and page walks; without them the caches see the trace's addresses",
);

const coherence = section(
  {
    protocol: field(choice(['msi', 'mesi', 'moesi']), 'The coherence protocol').prefault('mesi'),
    via: field(
      choice(['directory', 'snooping']),
      'How copies are found; by default snooping on a bus, and otherwise directory',
    ).optional(),
    directoryLatency: field(latency, 'Cycles for a directory with no shared cache beside it').prefault(0),
  },
  'A protocol, or a mapping with the details',
);

const network = section(
  {
    topology: field(choice(['mesh', 'bus', 'crossbar']), 'The shape of the network'),
    rows: field(whole(1, MAX_TILES), 'Rows of a mesh; by default enough for the cores').optional(),
    columns: field(whole(1, MAX_TILES), 'Columns of a mesh; by default enough for the cores').optional(),
    hopLatency: field(latency, 'Cycles for one hop').prefault(1),
    linkBytes: field(bytes(1, 65_536), 'Bytes that a link carries in a cycle; by default a line').optional(),
  },
  'The on-chip network; without it messages take no time',
);

const dram = section(
  {
    channels: field(whole(1, MAX_CHANNELS), 'Channels in all; by default one for each controller').optional(),
    banks: field(whole(1, 1024), 'Banks of each channel').prefault(32),
    rowSize: field(bytes(1, 2 ** 30), 'Bytes in a row buffer').prefault('8KiB'),
    tCAS: field(occupancy(0), 'Core cycles to read from an open row').prefault(60),
    tRCD: field(occupancy(0), 'Core cycles to open a row').prefault(60),
    tRP: field(occupancy(0), 'Core cycles to close a row').prefault(60),
    tBurst: field(occupancy(1), 'Core cycles for which one line holds the data bus').prefault(10),
    tTurnaround: field(
      occupancy(0),
      'Core cycles that the bus rests before and after a batch of writes',
    ).prefault(0),
    interleave: field(choice(['rows', 'lines']), 'What goes to one bank before the next').prefault('rows'),
    pagePolicy: field(choice(['open', 'closed']), 'Whether a row stays open after use').prefault('open'),
    writeQueue: field(whole(1, 4096), 'Writes that a channel gathers before it performs them').prefault(32),
  },
  'Channels, banks and row buffers; the defaults are DDR4-3200 under a 4 GHz core',
);

const memory = section(
  {
    latency: field(latency, 'Cycles for an access; with dram, those spent outside the DRAM').prefault(100),
    controllers: field(
      either(whole(1, MAX_CHANNELS), tileList(MAX_CHANNELS)),
      'On a mesh: the tile of each controller, or how many to spread around the edge',
    ).optional(),
    dram: dram.optional(),
  },
  'Main memory',
);

const machineShape = {
  cores: field(whole(1, MAX_CORES), 'The number of cores').prefault(1),
  line: field(powerOfTwoBytes(2, 65_536), 'Bytes in a line, at every level').prefault(64),
  core: core.prefault({}),
  translation: translation.optional(),
  coherence: coherence.prefault({}),
  caches: z
    .record(z.string(), cache.nullable(), expecting('a mapping from names to caches'))
    .meta({ description: 'The caches by name, from the core outward' }),
  network: network.optional(),
  memory: memory.prefault({}),
};
export const machine = section(machineShape, 'The simulated machine');

export const MACHINE_KEYS = Object.keys(machineShape);

export type ParsedMachine = z.output<typeof machine>;
export type ParsedCache = z.output<typeof cache>;
