import { Field, type Items, NO_ITEM } from './items.js';
import { HASH_TABLES, Item, POINTER_BYTES } from './layout.js';
import type { Recorder } from './recorder.js';
import { Site } from './sites.js';

const FIRST_BUCKETS = 2 ** 16;
const MAX_LOAD = 1.5;
/** A comparison of different keys ends within its first move. */
const FIRST_MOVE_BYTES = 32;
const STEP_INSTRUCTIONS = 4;
const COMPARE_INSTRUCTIONS = 12;

/** memcached's chained hash table. The caller holds the lock of the key. */
export class HashTable {
  /** What pointed to the item that `find` last found; `NO_ITEM` is its bucket. */
  private before = NO_ITEM;
  private buckets = new Int32Array(FIRST_BUCKETS);
  private count = 0;

  constructor(
    private readonly items: Items,
    private readonly out: Recorder,
  ) {}

  /** Each step along the chain waits for the one before. Keys are compared only where their lengths agree. */
  find(hash: number, low: number, high: number, keySize: number): number {
    const { out } = this;
    const { words } = this.items;
    out.load(Site.BucketRead, this.bucketAddress(hash), 0, POINTER_BYTES);
    this.before = NO_ITEM;
    let pointer = out.loads;
    let item = this.buckets[hash & (this.buckets.length - 1)];
    for (; item !== NO_ITEM; item = words[item + Field.Chain]) {
      const address = words[item + Field.Address];
      const isSame = words[item + Field.KeyLow] === low && words[item + Field.KeyHigh] === high;
      out.follow(pointer, Site.ChainRead, address, Item.Chain, Item.ChainBytes);
      const header = out.loads;
      out.compute(STEP_INSTRUCTIONS);
      if (keySize > 0 && words[item + Field.KeySize] === keySize) {
        const size = isSame ? keySize : Math.min(keySize, FIRST_MOVE_BYTES);
        out.follow(pointer, Site.KeyCompare, address, Item.Key, size);
        out.compute(COMPARE_INSTRUCTIONS);
      }
      if (isSame) break;
      pointer = header;
      this.before = item;
    }
    return item;
  }

  insert(item: number): void {
    const { out, buckets } = this;
    const { words } = this.items;
    const hash = words[item + Field.Hash];
    out.load(Site.BucketRead, this.bucketAddress(hash), 0, POINTER_BYTES);
    out.store(Site.ChainWrite, words[item + Field.Address], Item.Chain, POINTER_BYTES);
    out.store(Site.BucketWrite, this.bucketAddress(hash), 0, POINTER_BYTES);
    words[item + Field.Chain] = buckets[hash & (buckets.length - 1)];
    buckets[hash & (buckets.length - 1)] = item;
    if (++this.count > MAX_LOAD * buckets.length) this.grow();
  }

  /** Walks the chain again, as memcached does, to find what points to the item. */
  remove(item: number): void {
    const { out, buckets } = this;
    const { words } = this.items;
    const hash = words[item + Field.Hash];
    this.find(hash, words[item + Field.KeyLow], words[item + Field.KeyHigh], words[item + Field.KeySize]);
    if (this.before === NO_ITEM) {
      out.store(Site.BucketWrite, this.bucketAddress(hash), 0, POINTER_BYTES);
      buckets[hash & (buckets.length - 1)] = words[item + Field.Chain];
    } else {
      out.store(Site.ChainWrite, words[this.before + Field.Address], Item.Chain, POINTER_BYTES);
      words[this.before + Field.Chain] = words[item + Field.Chain];
    }
    this.count--;
  }

  private bucketAddress(hash: number): number {
    return HASH_TABLES + this.buckets.length + (hash & (this.buckets.length - 1));
  }

  /** In memcached this is the work of a background thread, which is not modelled. */
  private grow(): void {
    const { words } = this.items;
    const buckets = new Int32Array(2 * this.buckets.length);
    for (const first of this.buckets) {
      for (let item = first; item !== NO_ITEM; ) {
        const next = words[item + Field.Chain];
        const bucket = words[item + Field.Hash] & (buckets.length - 1);
        words[item + Field.Chain] = buckets[bucket];
        buckets[bucket] = item;
        item = next;
      }
    }
    this.buckets = buckets;
  }
}
