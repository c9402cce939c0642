import * as z from 'zod';
import {
  bytes,
  choice,
  expecting,
  field,
  flag,
  real,
  section,
  type ValueKind,
  whole,
} from '../../support/fields.js';
import { formatSize } from '../../support/units.js';
import { isPlainObject, quote } from '../../support/values.js';
import { MAX_FIELD } from '../requests.js';
import { MAX_KEY_BYTES } from '../slabs.js';
import { MAX_KEYS, MAX_REQUESTS, POOL_NAMES } from './limits.js';
import type { SizeTable } from './workload.js';

const MAX_VALUE_BYTES = 2 ** 30;

const optional = <Value>(kind: ValueKind<Value>, description: string) => field(kind, description).optional();
const share = (description: string) => optional(real(0, 1), description);
const weight = (op: string) => optional(real(0, 1e12), `The weight of ${op}`);

function sizeTable(min: number, max: number): ValueKind<SizeTable> {
  const [size, probability] = [bytes(min, max), real(0, 1)];
  const strayOf = (written: Record<string, unknown>): string | undefined => {
    const seen = new Set<number | undefined>([undefined]);
    for (const [key, value] of Object.entries(written)) {
      if (seen.has(size.read(key))) return `the size ${quote(key)}`;
      if (value !== null && probability.read(value) === undefined) return `${quote(value)} for size ${key}`;
      seen.add(size.read(key));
    }
    return undefined;
  };
  return {
    expected: `a mapping from distinct sizes of ${min} B to ${formatSize(max)} to their probabilities`,
    jsonSchema: { type: 'object', additionalProperties: probability.jsonSchema },
    read(written) {
      if (!isPlainObject(written) || strayOf(written) !== undefined) return undefined;
      const kept = Object.entries(written).filter(([, value]) => value !== null);
      return Object.fromEntries(kept.map(([key, value]) => [size.read(key), value]));
    },
    found: (written) => (isPlainObject(written) ? strayOf(written) : undefined),
  };
}

function sizes(min: number, max: number, description: string) {
  const keys = {
    table: optional(sizeTable(min, max), "The probability of single sizes; it replaces the pool's table"),
    distribution: optional(choice(['pareto', 'gev']), 'The curve that has the rest of the probability'),
    location: optional(real(-max, max), "The curve's location, in bytes"),
    scale: optional(real(0.001, max), "The curve's scale, in bytes"),
    shape: optional(real(-5, 5), "The curve's shape"),
    min: optional(bytes(min, max), 'The least size on the curve'),
    max: optional(bytes(min, max), 'The greatest size on the curve'),
  };
  const size = bytes(min, max);
  const asTable = (written: unknown, context: z.RefinementCtx): unknown => {
    if (isPlainObject(written)) return written;
    if (size.read(written) !== undefined) return { table: { [String(written)]: 1 } };
    context.addIssue(`found ${quote(written)}, expected ${size.expected}, or a mapping`);
    return z.NEVER;
  };
  const type = ['object', 'integer', 'string'];
  return z.preprocess(asTable, section(keys, description)).meta({ description, type }).optional();
}

const gapKeys = {
  zeros: field(real(0, 1), 'The share of gaps that are 0'),
  scale: field(real(0.001, 1e8), 'Of the generalised Pareto distribution of the others, in microseconds'),
  shape: field(real(-5, 0.99), 'Of the same distribution'),
};

/** The parameters of a generated workload. Those left out are the pool's. */
export const WORKLOAD_KEYS = {
  pool: optional(choice(POOL_NAMES), 'Whose parameters to start from; etc by default'),
  requests: optional(whole(1, MAX_REQUESTS), 'How many requests there are in all; 1M by default'),
  keys: optional(whole(2, MAX_KEYS), 'How many stored keys are live at a time'),
  prefill: optional(flag, 'Whether the keys that are live at the start are set first'),
  clients: optional(whole(1, MAX_FIELD), 'How many clients send the requests'),
  ttl: optional(whole(0, MAX_FIELD), 'Seconds until a value expires; 0 is never'),
  mix: section(
    { get: weight('gets'), set: weight('sets'), delete: weight('deletes') },
    'The proportions of the operations',
  ).optional(),
  popular: section(
    {
      keys: share('Their share of the live keys'),
      gets: share('Their share of the gets for stored keys'),
      sets: share('Their share of the sets that follow no delete'),
      skew: optional(real(0, 10), "The exponent of Zipf's law among them"),
    },
    'The long-lived keys',
  ).optional(),
  recent: section(
    {
      age: optional(
        real(1e-9, 1000),
        'The median age of a wanted key in arrivals, as a share of the live keys',
      ),
      decay: optional(real(0.05, 100), 'The exponent of the tail of the ages'),
      skew: optional(real(0, 10), "The exponent of Zipf's law among keys of one age"),
    },
    'The keys that arrive with a set and then fade',
  ).optional(),
  absent: section({ gets: share('Their share of the gets') }, 'The keys that are never stored').optional(),
  invalidation: section(
    {
      deletes: share('The share of deletes that are of a stored key'),
      misses: optional(whole(1, 1000), 'How often such a key is asked for before it is set again'),
    },
    'Deletes that lead to misses',
  ).optional(),
  keySize: sizes(1, MAX_KEY_BYTES, 'The sizes of keys'),
  valueSize: sizes(0, MAX_VALUE_BYTES, 'The sizes of values'),
  gaps: section(
    { zeros: gapKeys.zeros.optional(), scale: gapKeys.scale.optional(), shape: gapKeys.shape.optional() },
    'The time between requests',
  ).optional(),
  hourly: section(
    {
      start: optional(whole(0, 23), 'The hour of the first request, in UTC; 0 by default'),
      seconds: optional(real(0.001, 1e6), 'How long an hour lasts; 3600 by default'),
      gaps: z
        .array(section(gapKeys, 'The gaps of one hour'), expecting('a list of 24 hours'))
        .length(24, { error: ({ input }) => `found ${(input as unknown[]).length} hours, expected 24` })
        .meta({ description: "The gaps of each hour from 0:00; the paper's Table 6 by default" })
        .optional(),
    },
    'Gaps that follow the hour of the day, in place of gaps',
  ).optional(),
};

export type WrittenWorkload = z.output<z.ZodObject<typeof WORKLOAD_KEYS>>;
