import { setImmediate, setTimeout } from 'node:timers/promises';
import { formatNumber } from '../../support/units.js';
import { quote } from '../../trace/quote.js';
import type { Summary } from '../analyze/spread.js';
import { Fill, withFillRule } from '../fill.js';
import type { RequestSource } from '../requests.js';
import { MAX_ITEM_BYTES } from '../slabs.js';
import { asGets, cutAt } from '../sources.js';
import type { KvResult } from '../store/result.js';
import { Tally } from '../store/tally.js';
import { checkOutlastsWarmup, uncounted } from '../warmup.js';
import type { Address } from './address.js';
import { commandOf } from './commands.js';
import { Connection } from './connection.js';
import { Pipeline } from './pipeline.js';

const KV_REPLAY_VERSION = 1;

/** A timer may be this late, so the rest of a wait is spent polling. */
const TIMER_SLACK_MS = 2;
const LONGEST_SLEEP_MS = 250;
/** A value is built as one string. */
const LARGEST_VALUE = 128 << 20;
/** A paced run that ends later than this share of its plan did not keep up. */
const TOLERATED_DELAY = 0.05;

export interface ReplayOptions {
  readonly server: Address;
  /** How many requests may be under way at once. */
  readonly pipeline: number;
  /** How long the server may stay silent, in seconds. */
  readonly timeout: number;
  /** Requests a second, evenly spaced. */
  readonly rate?: number;
  /** Follows the trace's own times, so many times as fast. */
  readonly speed?: number;
  /** How many requests are sent before the counting starts. */
  readonly warmup?: number;
  readonly fill?: boolean;
  readonly ignoreOps?: boolean;
}

export interface KvReplay
  extends Pick<KvResult, 'input' | 'fill' | 'prefill' | 'warmup' | 'operations' | 'warnings'> {
  readonly version: typeof KV_REPLAY_VERSION;
  readonly server: string;
  /** Of `operations.gets`. */
  readonly misses: number;
  readonly hitRatio: number | null;
  /** The sets that followed misses, and the writes that could not be stored. */
  readonly fills: number;
  readonly refused: number;
  /** By the server's own count, where it gives one. */
  readonly evictions: number | null;
  readonly host: {
    readonly seconds: number;
    readonly requestsPerSecond: number;
    /** In microseconds. */
    readonly latency: Readonly<Record<'get' | 'write' | 'delete', Summary | null>>;
  };
}

/** Sends the requests, in order and over one connection, to a memcached that the caller names. */
export async function replayKv(input: RequestSource, options: ReplayOptions): Promise<KvReplay> {
  const { ignoreOps } = options;
  return withFillRule(ignoreOps ? asGets(input) : input, ignoreOps || options.fill, async (source, fill) => {
    const connection = await Connection.open(options.server, options.timeout);
    try {
      return await replayOver(connection, source, fill, options);
    } finally {
      connection.close();
    }
  });
}

async function replayOver(
  connection: Connection,
  source: RequestSource,
  fill: Fill,
  options: ReplayOptions,
): Promise<KvReplay> {
  const before = await connection.stats('stats');
  const limit = Number((await connection.stats('stats settings')).get('item_size_max')) || MAX_ITEM_BYTES;
  const largestItem = Math.min(limit, LARGEST_VALUE);
  const pipeline = new Pipeline(connection, { depth: options.pipeline, fill, largestItem });
  connection.progress = () => ` (replies so far: ${formatNumber(pipeline.answered)})`;
  const tally = new Tally();
  let warm = before;
  const { seconds, plannedSeconds } = await sendAll(
    source,
    pipeline,
    connection,
    tally,
    options,
    async () => {
      await pipeline.drain();
      warm = await connection.stats('stats');
      pipeline.resetCounters();
      tally.resetCounters();
    },
  );
  const after = await connection.stats('stats');

  const { gets, writes, deletes } = tally;
  const { misses, refused, latencies } = pipeline;
  const evictions = Number(after.get('evictions')) - Number(warm.get('evictions'));
  const held = Number(before.get('curr_items'));
  const isPaced = options.rate !== undefined || options.speed !== undefined;
  const warnings = [
    ...(source.warnings ?? []),
    held > 0 && `the server held ${formatNumber(held)} items already, so it did not start cold`,
    refused > 0 && `writes were refused: ${formatNumber(refused)}, the first with ${quote(pipeline.refusal)}`,
    tally.hasTtls &&
      options.speed !== 1 &&
      "TTLs run on the server's clock; --speed 1 keeps the trace's time",
    options.speed !== undefined &&
      !tally.hasTimes &&
      'time never advances in the trace, so all was due at once',
    isPaced &&
      seconds > plannedSeconds * (1 + TOLERATED_DELAY) + TOLERATED_DELAY &&
      `the pace was not kept: ${formatNumber(seconds, 2)} s for a plan of ${formatNumber(plannedSeconds, 2)} s; the latencies include the backlog`,
  ];
  return {
    version: KV_REPLAY_VERSION,
    input: source.name,
    server: connection.name,
    fill: fill !== Fill.None,
    prefill: source.prefill ?? 0,
    warmup: options.warmup ?? 0,
    operations: tally.operations,
    misses,
    hitRatio: gets === 0 ? null : (gets - misses) / gets,
    fills: pipeline.fills,
    refused,
    evictions: Number.isNaN(evictions) ? null : evictions,
    warnings: warnings.filter((warning) => warning !== false),
    host: {
      seconds,
      requestsPerSecond: (gets + writes + deletes) / seconds,
      latency: {
        get: latencies.get.summary(),
        write: latencies.write.summary(),
        delete: latencies.delete.summary(),
      },
    },
  };
}

/** The times that it returns start after `endWarmup`, which is called only where there is a prefill or a warm-up. */
async function sendAll(
  source: RequestSource,
  pipeline: Pipeline,
  connection: Connection,
  tally: Tally,
  { rate, speed, warmup = 0 }: ReplayOptions,
  endWarmup: () => Promise<void>,
): Promise<{ seconds: number; plannedSeconds: number }> {
  let start = 0;
  let origin = 0;
  let count = 0;
  /** In milliseconds from the start. */
  let due = 0;
  let warmupDue = 0;
  const firstCounted = uncounted(source, warmup);
  for await (const batch of cutAt(source, firstCounted).batches()) {
    if (count === 0) [start, origin] = [performance.now(), batch.times[0]];
    else if (count === firstCounted) {
      await endWarmup();
      // The plan goes on from here, so that the warm-up leaves no backlog.
      [start, warmupDue] = [performance.now() - due, due];
    }
    tally.add(batch);
    for (let index = 0; index < batch.length; index++, count++) {
      const command = commandOf(batch, index);
      if (rate) due = (1000 * count) / rate;
      else if (speed) due = Math.max(due, (batch.times[index] - origin) / 1000 / speed);
      while (due > 0 && performance.now() < start + due) await pause(connection, start + due);
      while (!pipeline.admits(command)) await connection.heard();
      // A paced request's latency counts from when it was due, or a slow server would hide its own backlog.
      pipeline.send(command, rate || speed ? start + due : performance.now());
    }
    connection.flush();
  }
  await pipeline.drain();
  checkOutlastsWarmup(source, count, warmup);
  return {
    seconds: (performance.now() - start - warmupDue) / 1000,
    plannedSeconds: (due - warmupDue) / 1000,
  };
}

async function pause(connection: Connection, until: number): Promise<void> {
  connection.flush();
  const sleep = Math.min(until - performance.now() - TIMER_SLACK_MS, LONGEST_SLEEP_MS);
  await (sleep >= 1 ? setTimeout(sleep) : setImmediate());
  connection.check();
}
