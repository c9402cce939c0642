import { InputError } from '../support/errors.js';
import { oneOf } from '../support/nearest.js';
import type { Capacity } from './capacity.js';
import { Fill, withFillRule } from './fill.js';
import { foresee } from './keys/foresee.js';
import type { NextUses } from './keys/next-uses.js';
import { NoScratchSpace } from './keys/scratch-file.js';
import { createCache, type PolicySettings } from './policies/index.js';
import { Memcached } from './policies/memcached.js';
import { KV_POLICIES, type KvPolicy } from './policies/names.js';
import { Opt } from './policies/opt.js';
import type { RequestBatch, RequestSource } from './requests.js';
import { PAGE_BYTES } from './slabs.js';
import { asGets, cutAt } from './sources.js';
import { Cache } from './store/cache.js';
import type { CountingCache } from './store/counting-cache.js';
import { LookupLru } from './store/lookup-lru.js';
import { type MissCauses, MissJudge } from './store/miss-causes.js';
import { KV_RESULT_VERSION, type KvResult, type KvRow } from './store/result.js';
import { Tally } from './store/tally.js';
import { formatCapacity, warningsFor } from './store/warnings.js';
import { checkOutlastsWarmup, uncounted } from './warmup.js';

const MAX_CACHES = 1000;
/** The default workload stores about 1 MiB in 300,000 requests, so all three must evict. */
const USUAL_BYTES = [64, 256, 1024].map(
  (kibibytes): Capacity => ({ amount: kibibytes << 10, unit: 'bytes' }),
);
const USUAL_PAGES = [4, 16, 64].map((pages): Capacity => ({ amount: pages * PAGE_BYTES, unit: 'bytes' }));
const USUAL_OBJECTS = [100, 1000, 10_000].map((amount): Capacity => ({ amount, unit: 'objects' }));

export interface SimulateOptions extends PolicySettings {
  /** By default `lru`. */
  readonly policies?: readonly KvPolicy[];
  /** By default three, in bytes where the requests have sizes. */
  readonly capacities?: readonly Capacity[];
  /** Whether a get that misses stores its object. By default it does, unless the workload has its own writes. */
  readonly fill?: boolean;
  /** Takes every request as a get that fills, and ignores TTLs. */
  readonly ignoreOps?: boolean;
  /** How many requests are served before the counting starts. */
  readonly warmup?: number;
  /** False leaves `missCauses` out, and with it the temporary file. */
  readonly causes?: boolean;
}

type Settings = SimulateOptions & Required<Pick<SimulateOptions, 'policies' | 'capacities'>>;

/** Runs every policy at every capacity over the same pass. `opt` takes one more before it, to see ahead. */
export async function simulateKv(input: RequestSource, options: SimulateOptions = {}): Promise<KvResult> {
  const { ignoreOps, warmup = 0, policies = ['lru'] } = options;
  const usualBytes = policies.includes('memcached') ? USUAL_PAGES : USUAL_BYTES;
  const { capacities = input.lacksSizes ? USUAL_OBJECTS : usualBytes } = options;
  const settings = { ...options, policies, capacities };
  check(input, settings);
  const given = ignoreOps ? true : options.fill;
  return withFillRule(ignoreOps ? asGets(input) : input, given, async (whole, fill) => {
    const source = cutAt(whole, uncounted(whole, warmup));
    const run = new Run(settings, fill, source);
    try {
      if (policies.includes('opt')) for await (const [batch, uses] of foresee(source)) run.serve(batch, uses);
      else for await (const batch of source.batches()) run.serve(batch);
      return run.result(given === undefined && fill === Fill.All);
    } finally {
      run.close();
    }
  });
}

function check({ name, lacksSizes }: RequestSource, options: Settings): void {
  const { policies, capacities, lirsStack, warmup = 0 } = options;
  const refuse = (problem: string): never => {
    throw new InputError(problem);
  };
  const caches = policies.length * capacities.length;
  if (caches < 1 || caches > MAX_CACHES) {
    refuse(`found ${caches} pairs of a policy and a capacity, expected 1 to ${MAX_CACHES}`);
  }
  for (const policy of policies) {
    if (!KV_POLICIES.includes(policy))
      refuse(`found the policy ${policy}, expected ${oneOf(policy, KV_POLICIES)}`);
  }
  if (lacksSizes && policies.includes('memcached')) {
    refuse(`${name}: found no sizes, which the memcached policy needs; expected a trace with a value_size`);
  }
  for (const { amount, unit } of capacities) {
    const found = `found a capacity of ${formatCapacity({ capacity: amount, unit })}`;
    if (!Number.isSafeInteger(amount) || amount < 1) refuse(`${found}, expected a whole number from 1`);
    if (unit === 'bytes' && lacksSizes) {
      refuse(`${name}: ${found}, expected a bare number of objects, since the trace has no sizes`);
    }
    if (policies.includes('memcached') && (unit !== 'bytes' || amount % PAGE_BYTES !== 0)) {
      refuse(`${found}, expected whole pages of 1 MiB for the memcached policy, as in 64MiB`);
    }
  }
  if (!Number.isSafeInteger(warmup) || warmup < 0) refuse(`found a warm-up of ${warmup}, expected a count`);
  if (options.ignoreOps && options.fill === false)
    refuse('found --ignore-ops with --no-fill, which would store nothing');
  if (options.memcachedLru && !policies.includes('memcached'))
    refuse('found --memcached-lru, expected the policy memcached with it');
  if (lirsStack !== undefined && !policies.includes('lirs'))
    refuse('found --lirs-stack, expected the policy lirs with it');
}

/** All caches of one simulation, served batch by batch. */
class Run {
  private readonly labels: readonly { readonly policy: KvPolicy; readonly capacity: Capacity }[];
  private readonly caches: readonly CountingCache[];
  private readonly tally = new Tally();
  private readonly warmup: number;
  private readonly warnings: string[] = [];
  private judge: MissJudge | undefined;
  private served = 0;
  private earlyEvictions: readonly number[] = [];

  constructor(
    settings: Settings,
    private readonly fill: Fill,
    private readonly source: RequestSource,
  ) {
    const { policies, capacities, causes = true, warmup = 0 } = settings;
    this.labels = policies.flatMap((policy) => capacities.map((capacity) => ({ policy, capacity })));
    this.caches = this.labels.map(({ policy, capacity }) =>
      policy === 'lru' && source.onlyGets && fill === Fill.All
        ? new LookupLru(capacity.amount, capacity.unit === 'bytes')
        : createCache(policy, capacity, fill, settings),
    );
    this.judge = causes ? new MissJudge(this.caches, fill) : undefined;
    this.warmup = warmup;
  }

  /** No batch spans the end of the warm-up. */
  serve(batch: RequestBatch, uses?: NextUses): void {
    const start = uncounted(this.source, this.warmup);
    if (this.served === start) this.resetCounters();
    for (const cache of this.caches) {
      if (uses && cache instanceof Cache && cache.policy instanceof Opt) cache.policy.uses = uses;
      cache.serve(batch);
    }
    this.tally.add(batch);
    this.withJudge((judge) => judge.note(batch, this.served >= start));
    this.served += batch.length;
  }

  result(guessedFill: boolean): KvResult {
    const { source, tally, warmup, fill } = this;
    checkOutlastsWarmup(source, this.served, warmup);
    const causes = this.withJudge((judge) => judge.judge());
    const rows = this.caches.map((_, index) => this.row(index, causes?.[index]));
    return {
      version: KV_RESULT_VERSION,
      input: source.name,
      fill: fill !== Fill.None,
      prefill: source.prefill ?? 0,
      warmup,
      operations: tally.operations,
      rows,
      warnings: [
        ...(source.warnings ?? []),
        ...this.warnings,
        ...warningsFor(rows, tally, fill, guessedFill, this.earlyEvictions),
      ],
    };
  }

  close(): void {
    this.judge?.close();
    this.judge = undefined;
  }

  private row(index: number, missCauses: MissCauses | undefined): KvRow {
    const { policy, capacity } = this.labels[index];
    const cache = this.caches[index];
    const { gets, getBytes } = this.tally;
    return {
      policy,
      capacity: capacity.amount,
      unit: capacity.unit,
      requests: gets,
      misses: cache.misses,
      hitRatio: gets === 0 ? null : (gets - cache.misses) / gets,
      requestBytes: getBytes,
      missBytes: cache.missBytes,
      byteHitRatio: getBytes === 0 ? null : (getBytes - cache.missBytes) / getBytes,
      evictions: cache.evictions,
      ...(missCauses && { missCauses }),
      ...(cache instanceof Cache && cache.policy instanceof Memcached && { slabs: cache.policy.use() }),
    };
  }

  private resetCounters(): void {
    this.earlyEvictions = this.caches.map(({ evictions }) => evictions);
    this.tally.resetCounters();
    for (const cache of this.caches) cache.resetCounters();
  }

  /** A full disk costs the causes, not the run. */
  private withJudge<T>(use: (judge: MissJudge) => T): T | undefined {
    try {
      return this.judge && use(this.judge);
    } catch (error) {
      if (!(error instanceof NoScratchSpace)) throw error;
      this.warnings.push(`the causes of misses are left out: ${error.message}`);
      this.close();
      return undefined;
    }
  }
}
