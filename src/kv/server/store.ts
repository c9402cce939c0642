import { itemBytes, MAX_ITEM_BYTES, PAGE_BYTES } from '../slabs.js';
import { HashTable } from './hash-table.js';
import { Field, Items, NO_ITEM } from './items.js';
import { ITEM_LOCKS, Item, MUTEX_WORDS, STATISTICS, STATISTICS_LOCK } from './layout.js';
import { LruLists } from './lru-lists.js';
import type { Recorder } from './recorder.js';
import { Site } from './sites.js';
import { SlabAllocator, slabClassOf } from './slab-allocator.js';

/** How many expired items an allocation frees at most. */
const RECLAIM_TRIES = 5;
const COUNTERS_BYTES = 24;
const NEVER = 0;
const LAST_SECOND = 2 ** 31 - 1;

export interface StoreOptions {
  readonly threads: number;
  readonly memory: number;
  readonly bumpInterval: number;
}

/** The key of the request under way. */
export class Key {
  low = 0;
  high = 0;
  size = 0;
  hash = 0;
}

export function hashInstructions(keySize: number): number {
  return 20 + 2 * keySize;
}

/** memcached gives more threads more locks. */
function itemLockCount(threads: number): number {
  return 2 ** (10 + [2, 3, 4, 10, 20].filter((most) => threads > most).length);
}

/** memcached's items with one LRU list for each class. Requests run one after another, so no lock is ever found taken. */
export class Store {
  readonly items = new Items();
  /** In seconds from the first request. */
  now = 0;
  private spared = NO_ITEM;
  private readonly table: HashTable;
  private readonly slabs: SlabAllocator;
  private readonly lists: LruLists;
  private readonly lockMask: number;
  private readonly bumpInterval: number;

  constructor(
    { threads, memory, bumpInterval }: StoreOptions,
    private readonly out: Recorder,
  ) {
    this.table = new HashTable(this.items, out);
    this.slabs = new SlabAllocator(Math.floor(memory / PAGE_BYTES), this.items, out);
    this.lists = new LruLists(this.items, out);
    this.lockMask = itemLockCount(threads) - 1;
    this.bumpInterval = bumpInterval;
  }

  lock(hash: number): void {
    this.out.atomic(Site.ItemLock, ITEM_LOCKS + (hash & this.lockMask) * MUTEX_WORDS);
  }

  unlock(hash: number): void {
    this.out.atomic(Site.ItemUnlock, ITEM_LOCKS + (hash & this.lockMask) * MUTEX_WORDS);
  }

  /** Takes a reference to the key's item, or removes it if it has expired. The caller holds the key's lock. */
  find({ hash, low, high, size }: Key): number {
    const item = this.table.find(hash, low, high, size);
    if (item === NO_ITEM) return NO_ITEM;
    this.out.store(Site.ReferenceTake, this.items.addressOf(item), Item.References, 2);
    if (!this.hasExpired(item)) return item;
    this.remove(item);
    return NO_ITEM;
  }

  /** Gives up the reference that `find` or `allocate` took. */
  release(item: number): void {
    this.out.store(Site.ReferenceDrop, this.items.addressOf(item), Item.References, 2);
  }

  /** Moves an item to the head of its list, unless it was put there lately. */
  bump(item: number): void {
    const { lists, out } = this;
    const { words } = this.items;
    out.load(Site.HeaderRead, words[item + Field.Address], Item.Time, 4);
    if (this.bumpInterval > 0 && words[item + Field.Stamp] >= this.now - this.bumpInterval) return;
    words[item + Field.Stamp] = this.now;
    lists.lock(words[item + Field.SlabClass]);
    out.store(Site.HeaderWrite, words[item + Field.Address], Item.Time, 4);
    lists.remove(item);
    lists.push(item);
    lists.unlock(words[item + Field.SlabClass]);
  }

  /** An item that is not yet linked, with its header and key written; `NO_ITEM` if it is too large or has no room. */
  allocate(key: Key, valueSize: number, ttl: number): number {
    const bytes = itemBytes(key.size, valueSize);
    if (bytes > MAX_ITEM_BYTES) return NO_ITEM;
    const slabClass = slabClassOf(bytes);
    this.reclaim(slabClass);
    let item = this.slabs.allocate(slabClass);
    if (item === NO_ITEM && this.evict(slabClass)) item = this.slabs.allocate(slabClass);
    if (item === NO_ITEM) return NO_ITEM;

    const { words } = this.items;
    words[item + Field.KeyLow] = key.low;
    words[item + Field.KeyHigh] = key.high;
    words[item + Field.KeySize] = key.size;
    words[item + Field.Hash] = key.hash;
    words[item + Field.ValueSize] = valueSize;
    words[item + Field.Expiry] = ttl === 0 ? NEVER : Math.min(LAST_SECOND, this.now + ttl);
    this.out.store(Site.HeaderWrite, words[item + Field.Address], 0, Item.Key);
    this.out.store(Site.KeyWrite, words[item + Field.Address], Item.Key, key.size + 1);
    return item;
  }

  /** As `allocate`, for the successor of an item, which is not evicted for it and passes on its expiry. */
  allocateLonger(old: number, key: Key, added: number): number {
    this.spared = old;
    const item = this.allocate(key, this.items.words[old + Field.ValueSize] + added, 0);
    this.spared = NO_ITEM;
    const { words } = this.items;
    if (item !== NO_ITEM) words[item + Field.Expiry] = words[old + Field.Expiry];
    return item;
  }

  link(item: number): void {
    const { lists } = this;
    const { words } = this.items;
    words[item + Field.Stamp] = this.now;
    this.count(item);
    this.table.insert(item);
    lists.lock(words[item + Field.SlabClass]);
    lists.push(item);
    lists.unlock(words[item + Field.SlabClass]);
  }

  /** Unlinks an item and frees its chunk. The caller holds its key's lock. */
  remove(item: number): void {
    const { lists } = this;
    const slabClass = this.items.words[item + Field.SlabClass];
    this.count(item);
    this.table.remove(item);
    lists.lock(slabClass);
    lists.remove(item);
    lists.unlock(slabClass);
    this.slabs.free(item);
  }

  /** Frees an item that was never linked. */
  discard(item: number): void {
    this.slabs.free(item);
  }

  private reclaim(slabClass: number): void {
    this.lists.lock(slabClass);
    for (let tries = 0; tries < RECLAIM_TRIES; tries++) {
      const tail = this.lists.tail(slabClass);
      if (tail === NO_ITEM || !this.pull(tail, this.hasExpired(tail))) break;
    }
    this.lists.unlock(slabClass);
  }

  private evict(slabClass: number): boolean {
    this.lists.lock(slabClass);
    let tail = this.lists.tail(slabClass);
    if (tail !== NO_ITEM && tail === this.spared) tail = this.items.words[tail + Field.Previous];
    if (tail !== NO_ITEM) this.pull(tail, true);
    this.lists.unlock(slabClass);
    return tail !== NO_ITEM;
  }

  /**
   * Looks at a tail under the lock of its list, and returns `goes`. memcached locks the item and takes a reference
   * even if it stays. An item does not hold its hash, so its key is read to find its lock and bucket.
   */
  private pull(item: number, goes: boolean): boolean {
    const { words } = this.items;
    const keySize = words[item + Field.KeySize];
    this.out.load(Site.KeyHash, words[item + Field.Address], Item.Key, keySize + 1);
    this.out.compute(hashInstructions(keySize));
    this.lock(words[item + Field.Hash]);
    this.out.store(Site.ReferenceTake, words[item + Field.Address], Item.References, 2);
    if (goes) {
      this.count(item);
      this.table.remove(item);
      this.lists.remove(item);
      this.slabs.free(item);
    } else this.release(item);
    this.unlock(words[item + Field.Hash]);
    return goes;
  }

  /** Every link and unlink changes the item's flags and, under one lock, the totals of items and bytes. */
  private count(item: number): void {
    const { out } = this;
    out.store(Site.HeaderWrite, this.items.addressOf(item), Item.Flags, 2);
    out.atomic(Site.StatisticsLock, STATISTICS_LOCK);
    out.store(Site.StatisticsWrite, STATISTICS, 0, COUNTERS_BYTES);
    out.atomic(Site.StatisticsUnlock, STATISTICS_LOCK);
  }

  private hasExpired(item: number): boolean {
    const expiry = this.items.words[item + Field.Expiry];
    return expiry !== NEVER && expiry <= this.now;
  }
}
