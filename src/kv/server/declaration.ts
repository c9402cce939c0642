import type * as z from 'zod';
import { bytes, choice, field, filePath, flag, section, whole } from '../../support/fields.js';
import { formatNumber, formatSize } from '../../support/units.js';
import type { Generator, Settings } from '../../workloads/generator.js';
import { threadsKey, withThreads } from '../../workloads/keys.js';
import { KV_FORMATS, TIME_UNITS, type TimeUnit } from '../formats/names.js';
import type { PoolName } from '../generate/limits.js';
import { resolveWorkload } from '../generate/resolve.js';
import { WORKLOAD_KEYS } from '../generate/schema.js';
import { MAX_ITEM_BYTES, PAGE_BYTES } from '../slabs.js';
import { MAX_CONNECTIONS, MAX_MEMORY_BYTES } from './layout.js';
import {
  type GeneratedRequests,
  type MemcachedOptions,
  type TracedRequests,
  VALUE_HINTS,
} from './options.js';

/**
 * The memory for each live key, by which the default of `keys` follows `memory`. For etc it is calibrated to the
 * paper's hit rate. The other pools' keys all fit.
 */
const BYTES_PER_KEY: Readonly<Record<PoolName, number>> = {
  etc: 110,
  usr: 128,
  app: 512,
  var: 512,
  sys: 1024,
};

const KEYS = {
  threads: threadsKey(4),
  connections: field(whole(1, MAX_CONNECTIONS), 'How many connections each thread has').default(16),
  memory: field(bytes(PAGE_BYTES, MAX_MEMORY_BYTES), 'The memory for items, in whole MiB').default(
    64 * PAGE_BYTES,
  ),
  bumpInterval: field(
    whole(0, 1e6),
    'Seconds before a hit moves an item to the head of its LRU list again; 0 moves it at every hit',
  ).default(60),
  largeValues: section(
    {
      above: field(bytes(0, MAX_ITEM_BYTES), 'Values of more bytes than this are large').default(512),
      hint: field(choice(VALUE_HINTS), "The hint on the item's side of their copies").default('none'),
    },
    'Values that are copied by instructions of their own',
  ).prefault({}),
  fill: field(flag, 'Whether a get that misses is followed by a set').optional(),
  trace: field(filePath, 'A key-value trace, in place of generated requests').optional(),
  format: field(choice(KV_FORMATS), "The trace's format, where it cannot be detected").optional(),
  timeUnit: field(
    choice(Object.keys(TIME_UNITS) as TimeUnit[]),
    "The unit of the trace's times, where it does not state one",
  ).optional(),
  ...WORKLOAD_KEYS,
};

type Written = z.output<z.ZodObject<typeof KEYS>>;

export const memcached: Generator<Written, MemcachedOptions> = {
  name: 'memcached',
  summary: 'The threads of a memcached server, on generated requests or a key-value trace',
  citation: 'Atikoglu, Xu, Frachtenberg, Jiang and Paleczny, SIGMETRICS 2012',
  keys: KEYS,
  resolve(written, settings) {
    const { connections, memory, bumpInterval, largeValues, trace } = written;
    const { threads } = withThreads(written, settings);
    if (memory % PAGE_BYTES !== 0) {
      throw settings.refuse(
        ['memory'],
        `found ${formatSize(memory)}, expected a whole number of pages of 1 MiB`,
      );
    }
    if (threads * connections > MAX_CONNECTIONS) {
      const expected = `at most ${formatNumber(MAX_CONNECTIONS)} in all`;
      throw settings.refuse(
        ['connections'],
        `found ${connections} for each of ${threads} threads, expected ${expected}`,
      );
    }
    const requests = trace === undefined ? generated(written, settings) : traced(trace, written, settings);
    if (requests.requests !== undefined && requests.requests < threads) {
      throw settings.refuse(
        ['requests'],
        `found ${requests.requests}, expected at least one for each of ${threads} threads`,
      );
    }
    return { threads, connections, memory, bumpInterval, largeValues, ...requests };
  },
  open: async (options, context) => (await import('./source.js')).openServer(options, context),
};

function generated(written: Written, settings: Settings): GeneratedRequests {
  for (const key of ['format', 'timeUnit']) {
    settings.discard([key], [['trace']], 'found this key without a trace, expected it only with one');
  }
  const keys = written.keys ?? Math.round(written.memory / BYTES_PER_KEY[written.pool ?? 'etc']);
  const workload = resolveWorkload({ ...written, keys, prefill: written.prefill ?? true }, settings);
  return { ...workload, fill: written.fill ?? (workload.mix.set === 0 && !workload.prefill) };
}

function traced(path: string, written: Written, settings: Settings): TracedRequests {
  const { format, timeUnit, requests, prefill = false, fill } = written;
  if (path === '-') throw settings.refuse(['trace'], 'found standard input, expected the path of a file');
  for (const key of Object.keys(WORKLOAD_KEYS)) {
    if (key === 'requests' || key === 'prefill') continue;
    settings.discard(
      [key],
      [['trace']],
      'found this key beside a trace, expected it only for generated requests',
    );
  }
  return { trace: settings.absolute(['trace'], path), format, timeUnit, requests, prefill, fill };
}
