import { type Fill, fillsOnMiss } from '../fill.js';
import { NONE } from '../keys/key-table.js';
import { KvOp, MAX_FIELD, MICROSECONDS, type RequestBatch } from '../requests.js';
import { type Contents, Flag, Word } from './contents.js';
import { CountingCache } from './counting-cache.js';
import type { Policy } from './policy.js';

/** How many requests' entries are fetched ahead, and from how many entries on that pays. */
const PREFETCH_REQUESTS = 32;
const PREFETCH_FROM_ENTRIES = 8192;

export interface CacheRules {
  readonly countsBytes: boolean;
  readonly fill: Fill;
  /** A heavier object is not stored. */
  readonly heaviest: number;
}

/** One key-value cache: what each operation does, with the order of eviction left to a policy. */
export class Cache extends CountingCache {
  private readonly countsBytes: boolean;
  private readonly fill: Fill;
  private readonly heaviest: number;

  constructor(
    readonly contents: Contents,
    readonly policy: Policy,
    rules: CacheRules,
  ) {
    super();
    this.countsBytes = rules.countsBytes;
    this.fill = rules.fill;
    this.heaviest = Math.min(rules.heaviest, MAX_FIELD);
  }

  get evictions(): number {
    return this.contents.evictions;
  }

  override resetCounters(): void {
    super.resetCounters();
    this.contents.evictions = 0;
    this.policy.resetCounters?.();
  }

  protected markMisses(batch: RequestBatch, missed: Uint8Array): void {
    const { contents } = this;
    contents.batch = batch;
    for (let start = 0; start < batch.length; start += PREFETCH_REQUESTS) {
      const end = Math.min(start + PREFETCH_REQUESTS, batch.length);
      if (contents.size >= PREFETCH_FROM_ENTRIES) contents.prefetch(batch.keyLow, batch.keyHigh, start, end);
      this.serveRange(batch, start, end, missed);
    }
  }

  private serveRange(batch: RequestBatch, start: number, end: number, missed: Uint8Array): void {
    const { contents, policy } = this;
    const { ops, keyLow, keyHigh } = batch;
    for (let index = start; index < end; index++) {
      contents.index = index;
      let entry = contents.find(keyLow[index], keyHigh[index]);
      let isResident = entry !== NONE && (contents.words[entry + Word.Flags] & Flag.Resident) !== 0;
      if (isResident && contents.hasExpired(entry)) {
        this.drop(entry);
        entry = NONE;
        isResident = false;
      }
      const op: KvOp = ops[index];
      if (isResident) {
        if (op === KvOp.Get) policy.touch(entry);
        else this.change(entry, op, batch, index);
        continue;
      }
      if (op === KvOp.Get) {
        missed[index] = 1;
        if (entry !== NONE) policy.missGhost?.(entry);
      }
      const stores =
        op === KvOp.Get
          ? fillsOnMiss(this.fill, batch.valueSizes[index])
          : op === KvOp.Set || op === KvOp.Add;
      if (stores) this.store(entry, batch, index);
    }
  }

  /** `ghost` is the key's entry, or NONE. */
  private store(ghost: number, batch: RequestBatch, index: number): void {
    const { contents, policy } = this;
    const weight = this.weightOf(batch, index);
    if (weight > this.heaviest) return;
    if (ghost !== NONE) policy.recall?.(ghost);
    while (contents.used + weight > contents.capacity) policy.evict();
    const entry = ghost === NONE ? contents.add(batch.keyLow[index], batch.keyHigh[index]) : ghost;
    contents.words[entry + Word.Weight] = weight;
    contents.words[entry + Word.Flags] = Flag.Resident;
    contents.used += weight;
    contents.objects++;
    if (batch.ttls[index] !== 0) this.setExpiry(entry, batch, index);
    policy.insert(entry, ghost !== NONE);
  }

  /** A write or a delete of a resident object. As in memcached, of the writes that are too large only a set drops it. */
  private change(entry: number, op: KvOp, batch: RequestBatch, index: number): void {
    const { contents, policy } = this;
    if (op === KvOp.Delete) this.drop(entry);
    else if (op === KvOp.Add || op === KvOp.Increment) policy.touch(entry);
    else if (op === KvOp.Append) {
      const weight = contents.words[entry + Word.Weight] + (this.countsBytes ? batch.valueSizes[index] : 0);
      if (weight <= this.heaviest) this.rewrite(entry, weight);
    } else if (this.weightOf(batch, index) <= this.heaviest) {
      contents.words[entry + Word.Flags] &= ~Flag.Expires;
      if (batch.ttls[index] !== 0) this.setExpiry(entry, batch, index);
      this.rewrite(entry, this.weightOf(batch, index));
    } else if (op === KvOp.Set) this.drop(entry);
  }

  private rewrite(entry: number, weight: number): void {
    const { contents, policy } = this;
    const change = weight - contents.words[entry + Word.Weight];
    contents.words[entry + Word.Weight] = weight;
    contents.used += change;
    policy.rewrite(entry, change);
    while (contents.used > contents.capacity) policy.evict();
  }

  private drop(entry: number): void {
    this.policy.remove(entry);
    this.contents.discard(entry);
  }

  /** At least 1, so that a capacity bounds the number of objects. */
  private weightOf(batch: RequestBatch, index: number): number {
    return this.countsBytes ? Math.max(1, batch.keySizes[index] + batch.valueSizes[index]) : 1;
  }

  private setExpiry(entry: number, batch: RequestBatch, index: number): void {
    const { contents } = this;
    if (entry / Word.Count >= contents.expiries.length) {
      const expiries = new Float64Array(contents.words.length / Word.Count);
      expiries.set(contents.expiries);
      contents.expiries = expiries;
    }
    contents.expiries[entry / Word.Count] = batch.times[index] + batch.ttls[index] * MICROSECONDS;
    contents.words[entry + Word.Flags] |= Flag.Expires;
  }
}
