import { ABSENT, LineTable } from '../../support/line-table.js';
import { type Fill, fillsOnMiss } from '../fill.js';
import { KeyLog, PARTS } from '../keys/key-log.js';
import { hashKey } from '../keys/key-table.js';
import { KvOp, MICROSECONDS, type RequestBatch } from '../requests.js';
import type { CountingCache } from './counting-cache.js';

/** As in Table 3 of Atikoglu et al. (SIGMETRICS 2012). They add up to the misses. */
export interface MissCauses {
  /** The key had never been stored. */
  readonly compulsory: number;
  /** It was deleted, or its TTL ran out, since it was last stored. */
  readonly invalidation: number;
  /** A store without a limit would have had it. */
  readonly eviction: number;
}

/** The words of a record, after its key. Those from `Ttl` on are there only once a TTL has been seen. */
const enum Field {
  Head = 2,
  Ttl = 3,
  TimeLow = 4,
  TimeHigh = 5,
  /** A bit for each cache that missed. */
  Missed = 6,
}

const enum Head {
  OpMask = 7,
  Measured = 8,
  Timed = 16,
  Fills = 32,
}

/** An entry of the unlimited store is its key and one double, the time from which the key is invalid. */
const VALUE_WORDS = 2;
const REST_OF_HASH = 2 ** 32 / PARTS - 1;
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
    let keys = 1;
    for (let part = 0; part < PARTS; part++) {
      const store = new LineTable(VALUE_WORDS, 1.25 * keys);
      this.log.read(part, (start, end) => this.replay(store, start, end));
      keys = store.size + 1;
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
    const { ops, keyLow, keyHigh, ttls, length } = batch;
    if (this.chosen.length < length) this.chosen = new Int32Array(batch.capacity);
    const { log, caches, chosen } = this;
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
    for (let place = 0; place < count; place++) {
      const index = chosen[place];
      log.words[log.add(keyLow[index], keyHigh[index], Field.Ttl) + Field.Head] =
        this.headOf(batch, index) | measured;
    }
    return true;
  }

  private headOf({ ops, valueSizes }: RequestBatch, index: number): number {
    return ops[index] | (fillsOnMiss(this.fill, valueSizes[index]) ? Head.Fills : 0);
  }

  private noteTimed(batch: RequestBatch, index: number, measured: number): void {
    const { log, caches, timedWords } = this;
    const { words } = log;
    const record = log.add(batch.keyLow[index], batch.keyHigh[index], timedWords);
    words[record + Field.Head] = this.headOf(batch, index) | measured | Head.Timed;
    words[record + Field.Ttl] = batch.ttls[index];
    words[record + Field.TimeLow] = batch.times[index];
    words[record + Field.TimeHigh] = batch.times[index] / HALF;
    for (let word = Field.Missed; word < timedWords; word++) words[record + word] = 0;
    for (let cache = 0; cache < caches.length; cache++) {
      words[record + Field.Missed + (cache >> 5)] |= caches[cache].missed[index] << cache;
    }
  }

  private replay(store: LineTable, start: number, end: number): void {
    const { words } = this.log;
    for (let record = start; record < end; ) {
      const head = words[record + Field.Head];
      const op: KvOp = head & Head.OpMask;
      const isTimed = (head & Head.Timed) !== 0;
      const now = isTimed ? words[record + Field.TimeHigh] * HALF + (words[record + Field.TimeLow] >>> 0) : 0;
      // A LineTable reserves one upper half. Within a part, the upper half and the rest of the hash tell keys apart.
      const high = words[record + 1];
      const rest = hashKey(words[record], high) & REST_OF_HASH;
      let entry = store.find(high, rest);
      const isValid = entry !== ABSENT && store.doubles[(entry >> 1) + 1] > now;
      if (op === KvOp.Get && !isValid && head & Head.Measured) {
        this.count(entry === ABSENT ? this.compulsory : this.invalidation, record, isTimed);
      }
      const storesAnew = op === KvOp.Add || (op === KvOp.Get && (head & Head.Fills) !== 0);
      if (op === KvOp.Set || (isValid ? op === KvOp.Replace : storesAnew)) {
        if (entry === ABSENT) entry = store.add(high, rest);
        const ttl = isTimed ? words[record + Field.Ttl] : 0;
        store.doubles[(entry >> 1) + 1] = ttl === 0 ? Number.POSITIVE_INFINITY : now + ttl * MICROSECONDS;
      } else if (entry !== ABSENT && (op === KvOp.Delete || !isValid)) store.doubles[(entry >> 1) + 1] = 0;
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
