import { setImmediate as nextTurn } from 'node:timers/promises';
import { analyzeKv, type KvAnalysis } from '../kv/analyze/analyze.js';
import { parseSpan } from '../kv/analyze/span.js';
import { parseCapacity } from '../kv/capacity.js';
import { isParameterFile, KV_FORMATS, TIME_UNITS, type TimeUnit } from '../kv/formats/names.js';
import { type OpenOptions, openRequests } from '../kv/open.js';
import { KV_POLICIES, type KvPolicy, SLAB_ORDERS } from '../kv/policies/names.js';
import type { RequestSource } from '../kv/requests.js';
import { type SimulateOptions, simulateKv } from '../kv/simulate.js';
import { withProgressReports } from '../kv/sources.js';
import type { KvResult } from '../kv/store/result.js';
import { withLimit } from '../kv/warmup.js';
import type { RunOptions } from '../run/run.js';
import { InputError } from '../support/errors.js';
import { choice, flag, section, type ValueKind, whole } from '../support/fields.js';
import { openGenerated, type WorkloadInput } from './kv-workload.js';
import { checked, oneOrMore, optional } from './locality-options.js';

type OneOrMore<Item> = Item | readonly Item[];

/** Each has the meaning of the command's flag of that name. */
interface KvInputOptions extends OpenOptions, RunOptions {
  readonly limit?: number;
}

export interface KvSimulateOptions extends KvInputOptions, Omit<SimulateOptions, 'policies' | 'capacities'> {
  readonly policy?: OneOrMore<KvPolicy>;
  /** A number of objects, or bytes with a unit, such as `64MiB`. */
  readonly capacity?: OneOrMore<number | string>;
}

export interface KvAnalyzeOptions extends KvInputOptions {
  /** A number of requests, or a time such as `5min`. */
  readonly window?: OneOrMore<number | string>;
}

const countFrom = (least: number): ValueKind<number> => whole(least, Number.MAX_SAFE_INTEGER);

const INPUT_KEYS = {
  format: optional(choice(KV_FORMATS)),
  timeUnit: optional(choice(Object.keys(TIME_UNITS) as TimeUnit[])),
  limit: optional(countFrom(1)),
};

/** What `setway kv simulate --json` writes. `input` is a trace, or a workload to generate. */
export async function kvSimulate(input: WorkloadInput, options?: KvSimulateOptions): Promise<KvResult> {
  const keys = {
    ...INPUT_KEYS,
    policy: oneOrMore(choice(KV_POLICIES)),
    capacity: oneOrMore({
      expected: 'a number of objects, or bytes with a unit',
      jsonSchema: {},
      read: parseCapacity,
    }),
    warmup: optional(countFrom(0)),
    fill: optional(flag),
    ignoreOps: optional(flag),
    causes: optional(flag),
    lirsStack: optional(countFrom(1)),
    memcachedLru: optional(choice(SLAB_ORDERS)),
  };
  const settings = checked('kvSimulate', section(keys, ''), options);
  return withInput(input, settings, (source) =>
    simulateKv(source, { ...settings, policies: settings.policy, capacities: settings.capacity }),
  );
}

/** What `setway kv analyze --json` writes. */
export async function kvAnalyze(input: WorkloadInput, options?: KvAnalyzeOptions): Promise<KvAnalysis> {
  const read = (written: unknown) => parseSpan(`${written}`);
  const window = oneOrMore({
    expected: 'a number of requests, or a time such as 5min',
    jsonSchema: {},
    read,
  });
  const settings = checked('kvAnalyze', section({ ...INPUT_KEYS, window }, ''), options);
  return withInput(input, settings, (source) => analyzeKv(source, { windows: settings.window }));
}

async function withInput<Result>(
  input: WorkloadInput,
  { format, timeUnit, warmup, limit, onProgress, signal }: KvInputOptions & Pick<SimulateOptions, 'warmup'>,
  use: (source: RequestSource) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const isTrace = typeof input === 'string' && !isParameterFile(input);
  if (!isTrace && (format ?? timeUnit)) {
    throw new InputError(
      'found format or timeUnit with a generated workload, expected them only with a trace',
    );
  }
  const file = isTrace ? await openRequests(input, { format, timeUnit }) : undefined;
  try {
    const all = file ?? (await openGenerated(input));
    return await use(
      withProgressReports(withLimit(all, { warmup, limit }), async (progress) => {
        onProgress?.(progress);
        // A generator never waits, so nothing else would let an abort arrive.
        await nextTurn();
        signal?.throwIfAborted();
      }),
    );
  } finally {
    await file?.close();
  }
}
