import * as z from 'zod';
import {
  choice,
  either,
  expecting,
  field,
  filePath,
  flag,
  listOf,
  section,
  type ValueKind,
  whole,
} from '../support/fields.js';
import { isPlainObject } from '../support/values.js';
import { TRACE_FORMATS } from '../trace/formats/index.js';
import { MAX_THREADS } from './experiment.js';
import { hintRule } from './hint-schema.js';
import { machine } from './machine-schema.js';
import { MAX_CORES, mentionOfScript } from './part-schema.js';
import { type Accesses, isIterable } from './script-access.js';
import { span } from './span-field.js';

// Every key of an experiment is declared once, here or in machine-schema.ts.
// What depends on other keys is left to the resolve-* files.

const MAX_TAPS = 32;
const sweepAxes: ValueKind<object> = {
  expected: 'a mapping from keys to the values that they take',
  jsonSchema: { type: 'object' },
  read: (written) => (isPlainObject(written) ? written : undefined),
};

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
