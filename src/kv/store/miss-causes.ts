import { type Fill, fillsOnMiss } from '../fill.js';
import { KeyLog, PART_BITS, PARTS } from '../keys/key-log.js';
import { hashKey } from '../keys/key-table.js';
import { KvOp, MICROSECONDS, type RequestBatch } from '../requests.js';
import type { CountingCache } from './counting-cache.js';
import { TAG_MASK, UnlimitedStore } from './unlimited-store.js';

/** As in Table 3 of Atikoglu et al. (SIGMETRICS 2012). They add up to the misses. */
export interface MissCauses {
  /** The key had never been stored. */
  readonly compulsory: number;
  /** It was deleted, or its TTL ran out, since it was last stored. */
  readonly invalidation: number;
  /** A store without a limit would have had it. */
  readonly eviction: number;
}

/** The words of a record. Those from `Ttl` on are there only once a TTL has been seen. */
const enum Field {
  KeyHigh = 0,
  /** The key's tag, and in its low bits those of `Head`. */
  Head = 1,
  Ttl = 2,
  TimeLow = 3,
  TimeHigh = 4,
  /** A bit for each cache that missed. */
  Missed = 5,
}

const enum Head {
  OpMask = 7,
  Measured = 8,
  Timed = 16,
  Fills = 32,
}

const HALF = 2 ** 32;

/**
 * Judges each miss against a store without a limit. That store has every key of the trace, so it is not run
 * beside the caches: the requests that matter to it are logged, and it is run afterwards on a part of the keys
 * at a time.
 */
export class MissJudge {
  private readonly log = new KeyLog('the causes of misses');
  private readonly timedWords: number;
  /** Until there is a TTL, every cache misses whenever the unlimited store does. */
  private isTimed = false;
  private chosen = new Int32Array(0);
  /** By cache, and last for all caches alike. */
  private readonly compulsory: Float64Array;
  private readonly invalidation: Float64Array;

  constructor(
    private readonly caches: readonly CountingCache[],
    private readonly fill: Fill,
  ) {
    this.timedWords = Field.Missed + Math.ceil(caches.length / 32);
    this.compulsory = new Float64Array(caches.length + 1);
    this.invalidation = new Float64Array(caches.length + 1);
  }

  /** Every cache has just served the batch. */
  note(batch: RequestBatch, isMeasured: boolean): void {
    const measured = isMeasured ? Head.Measured : 0;
    if (!this.isTimed && this.noteUntimed(batch, measured)) return;
    this.isTimed = true;
    for (let index = 0; index < batch.length; index++) this.noteTimed(batch, index, measured);
  }

  /** For each cache. */
  judge(): MissCauses[] {
    const store = new UnlimitedStore();
    for (let part = 0; part < PARTS; part++) {
      store.clear();
      this.log.read(part, (start, end) => this.replay(store, start, end));
    }
    const all = this.caches.length;
    return this.caches.map(({ misses }, cache) => {
      const compulsory = this.compulsory[cache] + this.compulsory[all];
      const invalidation = this.invalidation[cache] + this.invalidation[all];
      return { compulsory, invalidation, eviction: misses - compulsory - invalidation };
    });
  }

  close(): void {
    this.log.close();
  }

  /** Notes nothing and returns false if the batch has a TTL. */
  private noteUntimed(batch: RequestBatch, measured: number): boolean {
    const { ops, ttls, length } = batch;
    if (this.chosen.length < length) this.chosen = new Int32Array(batch.capacity);
    const { caches, chosen } = this;
    // Any cache's hit rules a get out, and the last of a list of capacities is usually the largest.
    const { missed } = caches[caches.length - 1];
    let count = 0;
    let anyTtl = 0;
    // Without a branch, which hits and misses would leave to chance.
    for (let index = 0; index < length; index++) {
      chosen[count] = index;
      count += ((ops[index] | missed[index]) + Head.OpMask) >> 3;
      anyTtl |= ttls[index];
    }
    if (anyTtl !== 0) return false;
    for (let place = 0; place < count; place++) this.addRecord(batch, chosen[place], measured, Field.Ttl);
    return true;
  }

  private addRecord(batch: RequestBatch, index: number, flags: number, length: number): number {
    const { log } = this;
    const hash = hashKey(batch.keyLow[index], batch.keyHigh[index]);
    const record = log.reserve(hash >>> (32 - PART_BITS), length);
    const fills = fillsOnMiss(this.fill, batch.valueSizes[index]) ? Head.Fills : 0;
    log.words[record + Field.KeyHigh] = batch.keyHigh[index];
    log.words[record + Field.Head] = (hash << PART_BITS) | batch.ops[index] | fills | flags;
    return record;
  }

  private noteTimed(batch: RequestBatch, index: number, measured: number): void {
    const { log, caches, timedWords } = this;
    const { words } = log;
    const record = this.addRecord(batch, index, measured | Head.Timed, timedWords);
    words[record + Field.Ttl] = batch.ttls[index];
    words[record + Field.TimeLow] = batch.times[index];
    words[record + Field.TimeHigh] = batch.times[index] / HALF;
    for (let word = Field.Missed; word < timedWords; word++) words[record + word] = 0;
    for (let cache = 0; cache < caches.length; cache++) {
      words[record + Field.Missed + (cache >> 5)] |= caches[cache].missed[index] << cache;
    }
  }

  private replay(store: UnlimitedStore, start: number, end: number): void {
    const { words } = this.log;
    for (let record = start; record < end; ) {
      const head = words[record + Field.Head];
      const op: KvOp = head & Head.OpMask;
      const isTimed = (head & Head.Timed) !== 0;
      const now = isTimed ? words[record + Field.TimeHigh] * HALF + (words[record + Field.TimeLow] >>> 0) : 0;
      const high = words[record + Field.KeyHigh];
      const slot = store.find(high, head & TAG_MASK);
      const isValid = store.isValid(slot, now);
      if (op === KvOp.Get && !isValid && head & Head.Measured) {
        this.count(store.wasStored(slot) ? this.invalidation : this.compulsory, record, isTimed);
      }
      const storesAnew = op === KvOp.Add || (op === KvOp.Get && (head & Head.Fills) !== 0);
      if (op === KvOp.Set || (isValid ? op === KvOp.Replace : storesAnew)) {
        const ttl = isTimed ? words[record + Field.Ttl] : 0;
        store.store(slot, high, head & TAG_MASK, ttl === 0 ? 0 : now + ttl * MICROSECONDS);
      } else if (op === KvOp.Delete || !isValid) store.invalidate(slot);
      record += isTimed ? this.timedWords : Field.Ttl;
    }
  }

  private count(counts: Float64Array, record: number, isTimed: boolean): void {
    const all = this.caches.length;
    if (!isTimed) counts[all]++;
    else {
      for (let cache = 0; cache < all; cache++) {
        counts[cache] += (this.log.words[record + Field.Missed + (cache >> 5)] >> cache) & 1;
      }
    }
  }
}
