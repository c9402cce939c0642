import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import {
  KvOp,
  MICROSECONDS,
  OP_NAMES,
  type Operations,
  operationsOf,
  type RequestBatch,
  type RequestSource,
} from '../requests.js';
import { Histories, NO_SIZE, valueSizeOf } from './histories.js';
import { type Popularity, popularityOf } from './popularity.js';
import { formatSpan, type Span } from './span.js';
import { type Distribution, Spread } from './spread.js';
import { type UniqueKeys, usualWindows, WindowCounts } from './windows.js';

const KV_ANALYSIS_VERSION = 1;

export interface Sizes {
  /** Each key counts once, with the largest value that it had. */
  readonly byKey: Distribution;
  readonly byRequest: Distribution;
}

/** The views of Atikoglu et al. (SIGMETRICS 2012). As there, the last three look at gets alone. */
export interface KvAnalysis {
  readonly version: typeof KV_ANALYSIS_VERSION;
  readonly input: string;
  /** Of every operation. */
  readonly requests: number;
  readonly keys: number;
  /** From the first request to the last. */
  readonly microseconds: number;
  readonly operations: Operations;
  /** They add up to `operations.writes`. */
  readonly writesByKind: Readonly<Record<'set' | 'add' | 'replace' | 'append' | 'incr', number>>;
  /** Null where the trace does not give them. */
  readonly keySizes: Sizes | null;
  readonly valueSizes: Sizes | null;
  readonly popularity: Popularity;
  readonly uniqueKeys: readonly UniqueKeys[];
  /** From one get of a key to its next. Null where no key has two, or the trace has no clock. */
  readonly reuse: { readonly microseconds: Distribution | null; readonly requests: Distribution | null };
  readonly warnings: readonly string[];
}

export interface AnalyzeOptions {
  /** The lengths of the windows in which unique keys are counted. By default two that suit the trace. */
  readonly windows?: readonly Span[];
}

export async function analyzeKv(source: RequestSource, options: AnalyzeOptions = {}): Promise<KvAnalysis> {
  const { isProductionLog = false } = source;
  const stream = new Stream(isProductionLog);
  const histories = new Histories(isProductionLog);
  try {
    for await (const batch of source.batches()) {
      const before = stream.requests;
      histories.note(batch, stream.add(batch), before);
    }
    const windows = windowsFor(stream, options.windows, source.name);
    histories.follow(windows);
    const { ops } = stream;
    const disorder = `time runs backward at ${formatNumber(stream.backward)} requests, which count as simultaneous with the one before`;
    return {
      version: KV_ANALYSIS_VERSION,
      input: source.name,
      requests: stream.requests,
      keys: histories.keys,
      microseconds: stream.elapsed,
      operations: operationsOf(ops),
      writesByKind: {
        set: ops[KvOp.Set],
        add: ops[KvOp.Add],
        replace: ops[KvOp.Replace],
        append: ops[KvOp.Append],
        incr: ops[KvOp.Increment],
      },
      keySizes: sizesOf(histories.keySizes, stream.keySizes),
      valueSizes: sizesOf(histories.valueSizes, stream.valueSizes),
      popularity: popularityOf(histories.keysByGets),
      uniqueKeys: histories.keysByGets.size === 0 ? [] : windows.map((window) => window.result()),
      reuse: {
        microseconds: stream.elapsed === 0 ? null : histories.reuseTimes.distribution(),
        requests: histories.reuseRequests.distribution(),
      },
      warnings: [...(source.warnings ?? []), ...(stream.backward > 0 ? [disorder] : [])],
    };
  } finally {
    histories.close();
  }
}

function sizesOf(keys: Spread, requests: Spread): Sizes | null {
  const [byKey, byRequest] = [keys.distribution(), requests.distribution()];
  return byKey && byRequest && byRequest.max > 0 ? { byKey, byRequest } : null;
}

function windowsFor(stream: Stream, given: readonly Span[] | undefined, name: string): WindowCounts[] {
  const { elapsed, requests, tick } = stream;
  const usual =
    elapsed > 0
      ? usualWindows({ amount: elapsed, unit: 'microseconds' }, tick)
      : usualWindows({ amount: requests, unit: 'requests' }, 10);
  return (given ?? usual).map((span) => {
    if (span.unit === 'requests') return new WindowCounts(span, requests - 1, 1);
    if (elapsed > 0) return new WindowCounts(span, elapsed, tick);
    throw new InputError(
      `${name}: found --window ${formatSpan(span)}, expected a number of requests, since time never advances`,
    );
  });
}

/** What can be told from each request alone. */
class Stream {
  requests = 0;
  elapsed = 0;
  backward = 0;
  /** The resolution of the clock: a second, or a microsecond. */
  tick = MICROSECONDS;
  readonly ops = new Float64Array(OP_NAMES.length);
  readonly keySizes = new Spread();
  readonly valueSizes = new Spread();
  private origin = 0;
  private times = new Float64Array(0);

  constructor(private readonly isProductionLog: boolean) {}

  /** Returns the batch's times from the trace's start, made never to fall. */
  add(batch: RequestBatch): Float64Array {
    if (this.times.length < batch.length) this.times = new Float64Array(batch.capacity);
    if (this.requests === 0) this.origin = batch.times[0];
    for (let index = 0; index < batch.length; index++) {
      const time = batch.times[index] - this.origin;
      if (time < this.elapsed) this.backward++;
      else if (time > this.elapsed) {
        this.elapsed = time;
        if (this.tick > 1 && time % MICROSECONDS !== 0) this.tick = 1;
      }
      this.times[index] = this.elapsed;
      this.ops[batch.ops[index]]++;
      this.keySizes.add(batch.keySizes[index]);
      const valueSize = valueSizeOf(batch, index, this.isProductionLog);
      if (valueSize !== NO_SIZE) this.valueSizes.add(valueSize);
    }
    this.requests += batch.length;
    return this.times;
  }
}
