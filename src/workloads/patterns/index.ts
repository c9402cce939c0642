import * as z from 'zod';
import { bytes, choice, type Field, field, flag, real, type ValueKind, whole } from '../../support/fields.js';
import { formatNumber } from '../../support/units.js';
import { isPlainObject } from '../../support/values.js';
import type { AnyGenerator, Settings } from '../generator.js';
import {
  checkWholeElements,
  computeKey,
  countKey,
  elementKey,
  MAX_BYTES,
  MAX_COUNT,
  sizeKey,
  threadsKey,
  withThreads,
} from '../keys.js';
import { layOut } from './layout.js';
import type { Pattern, PatternProgram } from './pattern.js';

type Keys = Readonly<Record<string, Field<unknown>>>;
type Options = Record<string, unknown>;

const MAX_PARTS = 64;
/** Simple patterns times threads. Each takes a few KiB. */
const MAX_WALKS = 16_384;
const ADDRESS_LIMIT = 2 ** 52;
const DEFAULT_ACCESSES = 1e6;
const MAX_STRIDE = 2 ** 30;

const distance = bytes(1, MAX_STRIDE);
const signedBytes: ValueKind<number> = {
  expected: `${distance.expected}, or its negative`,
  jsonSchema: {
    anyOf: [
      { type: 'integer', minimum: -MAX_STRIDE, maximum: MAX_STRIDE },
      { type: 'string', pattern: String.raw`^\s*-?\d` },
    ],
  },
  read(written) {
    if (typeof written !== 'number' && typeof written !== 'string') return undefined;
    const text = String(written).trim();
    const size = distance.read(text.replace(/^-/, ''));
    return size && (text.startsWith('-') ? -size : size);
  },
};

const partList: ValueKind<unknown[]> = {
  expected: `a list of 1 to ${MAX_PARTS} patterns, such as { generator: loop, size: 64KiB }`,
  jsonSchema: {
    type: 'array',
    items: { type: 'object', required: ['generator'] },
    minItems: 1,
    maxItems: MAX_PARTS,
  },
  read: (written) =>
    Array.isArray(written) &&
    written.length > 0 &&
    written.length <= MAX_PARTS &&
    written.every(isPlainObject)
      ? written
      : undefined,
};

const PROGRAM: Keys = { accesses: countKey('Of each thread', DEFAULT_ACCESSES), threads: threadsKey(1) };
const ARRAY: Keys = { size: sizeKey('Of the array', 2 ** 20), element: elementKey };
const MANNER: Keys = {
  writes: field(real(0, 1), 'The share of the accesses that are stores').default(0),
  compute: computeKey,
  shared: field(flag, 'All threads use one array; otherwise each has its own').default(false),
  start: field(
    whole(0, ADDRESS_LIMIT),
    'The address of the array; by default one that nothing else uses',
  ).optional(),
};
const ACCESS: Keys = {
  ...MANNER,
  dependent: field(flag, "Each access waits for the pattern's previous load").default(false),
};

function pattern(
  name: Pattern['generator'],
  summary: string,
  keys: Keys,
  settle?: (parsed: Options, settings: Settings) => Options | Promise<Options>,
): AnyGenerator {
  return {
    name,
    summary,
    keys,
    async resolve(parsed, settings) {
      checkWholeElements(parsed, settings);
      const resolved = { ...withThreads(parsed, settings), ...(await settle?.(parsed, settings)) };
      checkLayout({ ...resolved, generator: name }, settings);
      return resolved;
    },
    open: async (options, context) => (await import('./walks.js')).openPattern(options, context, name),
  };
}

function checkLayout(program: PatternProgram, settings: Settings): void {
  const places = [...layOut(program).values()];
  if (places.length * program.threads > MAX_WALKS) {
    const found = `found ${places.length} patterns for each of ${program.threads} threads`;
    throw settings.refuse(['parts'], `${found}, expected at most ${formatNumber(MAX_WALKS)} in all`);
  }
  const end = Math.max(...places.map((place) => place.end));
  if (end <= ADDRESS_LIMIT) return;
  throw settings.refuse(
    [],
    `found arrays that reach ${formatNumber(end / 2 ** 40)} TiB, expected at most ${formatNumber(ADDRESS_LIMIT / 2 ** 40)} TiB`,
  );
}

/** `owned` are the keys that the whole has and its parts do not. */
async function resolveParts(
  { parts }: Options,
  settings: Settings,
  owned: readonly string[],
  extra?: Keys,
): Promise<Options[]> {
  const named = z.looseObject({ generator: field(choice(PATTERNS.map(({ name }) => name)), 'A pattern') });
  const resolved: Options[] = [];
  for (const index of (parts as unknown[]).keys()) {
    const at = ['parts', index];
    settings.parse(named, at);
    const stray = owned.find((key) => settings.has([...at, key]));
    if (stray) throw settings.refuse([...at, stray], 'found this key in a part, expected it beside parts');
    const part = Object.entries(await settings.nested(at, extra));
    resolved.push(Object.fromEntries(part.filter(([key]) => !owned.includes(key))));
  }
  return resolved;
}

export const PATTERNS: readonly AnyGenerator[] = [
  pattern('stream', 'Reads one element after another, and never comes back', {
    ...PROGRAM,
    element: elementKey,
    ...ACCESS,
  }),
  pattern('stride', 'Steps up or down by a fixed number of bytes', {
    ...PROGRAM,
    stride: field(signedBytes, 'Bytes from one access to the next; negative goes down').default(256),
    size: field(bytes(1, MAX_BYTES), 'Of the array, in which it wraps round; by default endless').optional(),
    ...ACCESS,
  }),
  pattern('loop', 'Reads an array from start to end, again and again', { ...PROGRAM, ...ARRAY, ...ACCESS }),
  pattern('uniform', 'Picks elements at random, all equally often', { ...PROGRAM, ...ARRAY, ...ACCESS }),
  pattern('zipf', "Picks elements at random by Zipf's law, with the popular ones scattered", {
    ...PROGRAM,
    ...ARRAY,
    skew: field(real(0, 10), 'The element of rank k is picked in proportion to 1 / k^skew').default(1),
    ...ACCESS,
  }),
  pattern('pointer-chase', 'Follows one random cycle through an array; each load waits for the one before', {
    ...PROGRAM,
    ...ARRAY,
    ...MANNER,
  }),
  pattern(
    'mix',
    'Takes each access from one of several patterns',
    {
      ...PROGRAM,
      parts: field(partList, 'The patterns, each with a weight (a whole number, by default 1)'),
      order: field(choice(['random', 'turns']), 'Draw by weight, or take turns of weight accesses').default(
        'random',
      ),
    },
    async (parsed, settings) => ({
      parts: await resolveParts(parsed, settings, ['accesses', 'threads'], {
        weight: field(whole(1, 1e6), "Its share of the mix's accesses").default(1),
      }),
    }),
  ),
  pattern(
    'phases',
    'Runs several patterns one after another',
    {
      ...PROGRAM,
      accesses: field(whole(1, MAX_COUNT), 'Of each thread; by default one round of the phases').optional(),
      parts: field(partList, 'The patterns, each with its accesses in one round'),
    },
    async (parsed, settings) => {
      const parts = await resolveParts(parsed, settings, ['threads']);
      const round = parts.reduce((sum, { accesses }) => sum + Number(accesses), 0);
      return { parts, accesses: parsed.accesses ?? Math.min(round, MAX_COUNT) };
    },
  ),
];
