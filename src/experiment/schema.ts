import * as z from 'zod';
import type { OptionDeclaration, OptionValue, Part } from '../policies/part.js';
import {
  bytes,
  choice,
  either,
  expecting,
  type Field,
  field,
  filePath,
  flag,
  listOf,
  powerOfTwoBytes,
  real,
  section,
  type ValueKind,
  whole,
  withSynonyms,
} from '../support/fields.js';
import { isPlainObject } from '../support/values.js';
import { TRACE_FORMATS } from '../trace/formats/index.js';
import { FROM_A_SCRIPT, MAX_THREADS } from './experiment.js';
import { hintRule } from './hint-schema.js';
import { isPartObject, isPlugInPath, NO_PART, PART_KINDS, type PartKey, takesPlugIns } from './part-kinds.js';
import { type Accesses, isIterable } from './script-access.js';
import { span } from './span-field.js';

// Every key of an experiment is declared here, once. What depends on other keys is left to the resolve-* files.

export const MAX_TILES = 1024;
export const MAX_LINES = 2 ** 26;
const MAX_CORES = 256;
const MAX_TAPS = 32;
const MAX_BANKS = 4096;
const MAX_CHANNELS = 1024;

const latency = whole(0, 2 ** 40);
const occupancy = (min: number): ValueKind<number> => whole(min, 10_000);
const orUnlimited = (max: number) => either(whole(1, max), choice(['unlimited']));
const tileList = (most: number) => listOf(whole(0, Number.MAX_SAFE_INTEGER), 'tile numbers', most);
const honourOrIgnore = withSynonyms(choice(['honour', 'ignore']), { honor: 'honour' });

const sweepAxes: ValueKind<object> = {
  expected: 'a mapping from keys to the values that they take',
  jsonSchema: { type: 'object' },
  read: (written) => (isPlainObject(written) ? written : undefined),
};

export function optionKind(option: OptionDeclaration): ValueKind<OptionValue> {
  if (option.type === 'boolean') return flag;
  if (option.type === 'choice') return choice(option.choices);
  if (option.type === 'integers') return listOf(whole(option.min, option.max), 'whole numbers', MAX_CORES);
  return (option.type === 'integer' ? whole : real)(option.min, option.max);
}

/** A part's name with its options. */
export function partSchema(part: Part<unknown>): Field<{ name: string } & Record<string, OptionValue>> {
  return optionsSchema(part, field(choice([part.name]), part.summary).prefault(part.name));
}

/** As `partSchema`, for the user's own part: whatever named it, it resolves to `name`. */
export function ownPartSchema(part: Part<unknown>, name: string): ReturnType<typeof partSchema> {
  return optionsSchema(
    part,
    z.unknown().transform(() => name),
  );
}

function optionsSchema(part: Part<unknown>, name: Field<string>): ReturnType<typeof partSchema> {
  const options = Object.entries(part.options ?? {}).map(([key, option]) => {
    const value = field(optionKind(option), option.summary);
    return [key, option.default === undefined ? value : value.prefault(option.default)];
  });
  return section({ name, ...Object.fromEntries(options) }, part.summary) as ReturnType<typeof partSchema>;
}

/** A saved experiment only mentions what a script supplied. */
function mentionOfScript(written: unknown): string | undefined {
  const isMention = typeof written === 'string' && written.endsWith(FROM_A_SCRIPT);
  return isMention ? `"${written}", which only that script can supply again` : undefined;
}

/** What a cache's key parses to where it names the user's own part. */
const OWN_PART = 'a plug-in';

const ownPart: ValueKind<string> = {
  expected: 'the path of a .ts, .mts, .js or .mjs file',
  jsonSchema: {},
  read: (written) => (isPlugInPath(written) || isPartObject(written) ? OWN_PART : undefined),
  found: mentionOfScript,
};

/** Reads only the name: which options there are depends on it. */
function partField(key: PartKey, description: string): Field<string> {
  const { parts, defaultName } = PART_KINDS[key];
  const names = parts.map((part) => part.name);
  const builtIn = choice(defaultName === NO_PART ? [...names, NO_PART] : names);
  const name = field(takesPlugIns(key) ? either(builtIn, ownPart) : builtIn, description);
  const nameOf = (written: unknown): unknown => (isPlainObject(written) && written.name) ?? defaultName;
  return z.preprocess(nameOf, name).meta({ description }).prefault({});
}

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
const machine = section(machineShape, 'The simulated machine');

export const MACHINE_KEYS = Object.keys(machineShape);

/** What every kind of program has. */
export const PROGRAM_KEYS = {
  cores: field(
    listOf(whole(0, MAX_CORES - 1), 'core numbers', MAX_THREADS),
    'The core of each of its threads; by default the next free ones',
  ).optional(),
  replay: field(flag, 'Start again at the end, for as long as the run goes on').prefault(false),
};

export const traceProgramSchema = section(
  {
    trace: field(
      either(filePath, listOf(filePath, 'paths', MAX_CORES)),
      'The file, or files, with its threads; - is standard input',
    ),
    format: field(choice(TRACE_FORMATS.map(({ name }) => name)), 'Detected where absent').optional(),
    ...PROGRAM_KEYS,
  },
  'One program, with its own address space',
);

const accesses: ValueKind<Accesses> = {
  expected: 'an iterable of records or a function that returns one, from a script',
  jsonSchema: {},
  read: (written) =>
    isIterable(written) || typeof written === 'function' ? (written as Accesses) : undefined,
  found: mentionOfScript,
};

export const scriptProgramSchema = section(
  {
    accesses: field(accesses, 'Its records'),
    threads: field(whole(1, MAX_CORES), 'How many threads it has, numbered from 0').optional(),
    ...PROGRAM_KEYS,
  },
  'One program, supplied by a script',
);

const tap = section(
  {
    cache: field({ ...filePath, expected: 'the name of a cache' }, 'The level'),
    stream: field(choice(['accesses', 'misses']), 'Which of its demand accesses to write').prefault(
      'accesses',
    ),
    out: field(filePath, 'The trace to write; its ending chooses the format'),
  },
  'Writes what reaches a level, or misses there, as a trace',
);

export const experimentSchema = section(
  {
    extends: field(filePath, 'A preset or a file to start from').optional(),
    seed: field(whole(0, 2 ** 32 - 1), 'Seeds every random choice').prefault(1),
    mode: field(choice(['timing', 'functional']), 'functional gives counts only').prefault('timing'),
    warmup: field(span(0, ['instructions']), 'Accesses of each core before counting starts').prefault(0),
    limit: field(span(1, ['instructions']), 'Accesses of each core to measure after the warm-up').optional(),
    classify: field(flag, 'Split misses by cause').prefault(false),
    interval: field(span(1, ['instructions', 'cycles']), 'The distance between samples').optional(),
    alone: field(flag, 'Also run each program of a mix by itself, and report the slowdowns').prefault(false),
    timeSlice: field(
      span(1, ['instructions']),
      'Lets threads share cores, each running for so many accesses in turn',
    ).optional(),
    machine,
    // Which keys a program has depends on its kind.
    workload: z
      .array(z.unknown(), expecting('a list of programs, such as [{ trace: FILE }]'))
      .meta({ description: 'The programs; their threads take the next free cores' })
      .prefault([]),
    hints: z
      .array(hintRule, expecting('a list of rules, such as [{ hint: evict-me, pc: 0x401000 }]'))
      .meta({ description: 'Rules that give hints to accesses; the first that matches wins' })
      .prefault([]),
    taps: z
      .array(tap, expecting('a list of taps, such as [{ cache: llc, stream: misses, out: FILE }]'))
      .max(MAX_TAPS, `found too many taps, expected at most ${MAX_TAPS}`)
      .meta({ description: 'Streams of accesses to write as traces' })
      .optional(),
    sweep: field(sweepAxes, 'For setway sweep: dotted keys, each with the values that it takes').optional(),
  },
  'A setway experiment',
);

// Each key checked by itself, and the fixed defaults filled in.
export type ParsedExperiment = z.output<typeof experimentSchema>;
export type ParsedMachine = z.output<typeof machine>;
export type ParsedCache = z.output<typeof cache>;
