import { NONE } from '../keys/key-table.js';
import {
  CHUNK_SIZES,
  classOf,
  itemBytes,
  MAX_CHUNK_BYTES,
  MAX_ITEM_BYTES,
  MAX_KEY_BYTES,
  PAGE_BYTES,
  splitItemClasses,
} from '../slabs.js';
import { type Contents, Word } from '../store/contents.js';
import type { Policy } from '../store/policy.js';
import type { SlabOrderName } from './names.js';
import { SlabMemory } from './slab-memory.js';
import { SLAB_ORDER_CLASSES, type SlabOrder } from './slab-order.js';

/** The most that the key and the value of an item can have together. */
export const HEAVIEST_ITEM = MAX_ITEM_BYTES - itemBytes(0, 0);

/** How many expired items an allocation frees from the old end of its class. */
const MOST_RECLAIMED = 5;

/** The word that says which chunks an entry holds: its item's bytes, and in the lowest 8 bits its key's. */
const SIZES = Word.SecondLinks + 1;
const KEY_BITS = 8;
const KEY_MASK = 0xff;

interface SlabClassUse {
  readonly chunkBytes: number;
  readonly pages: number;
  readonly items: number;
  readonly evictions: number;
}

/** The memory at the end of a run. The three parts add up to `pageBytes`. */
export interface SlabUse {
  readonly pageBytes: number;
  /** Keys, values and item headers. */
  readonly itemBytes: number;
  /** What rounding items up to chunks loses, and the ends of pages that hold no whole chunk. */
  readonly wastedBytes: number;
  readonly freeBytes: number;
  /** Those that have a page. */
  readonly classes: readonly SlabClassUse[];
}

/**
 * memcached's slab classes, each with its own LRU queue. The policy makes its own room, so its Contents have no
 * limit of their own.
 */
export class Memcached implements Policy {
  private readonly memory: SlabMemory;
  private readonly queues: SlabOrder[];
  private readonly evictions = new Float64Array(CHUNK_SIZES.length);
  private storedBytes = 0;
  /** The entry whose new value is being allocated, for as long as its old value holds chunks. */
  private replaced = NONE;
  private arriving = NONE;

  constructor(
    private readonly contents: Contents,
    bytes: number,
    order: SlabOrderName = 'segmented',
  ) {
    this.memory = new SlabMemory(bytes);
    this.queues = CHUNK_SIZES.map(() => new SLAB_ORDER_CLASSES[order](contents));
  }

  touch(entry: number): void {
    this.queueOf(entry).touch(entry);
  }

  /** memcached allocates the new item while the old one is still there. */
  rewrite(entry: number): void {
    this.replaced = entry;
    this.insert(entry);
  }

  evict(): never {
    throw new Error('memcached evicts only to allocate');
  }

  insert(entry: number): void {
    const { contents } = this;
    const { words } = contents;
    const keySize = Math.min(contents.batch.keySizes[contents.index], MAX_KEY_BYTES);
    const bytes = itemBytes(0, words[entry + Word.Weight]);
    this.arriving = entry;
    const isStored =
      bytes > MAX_CHUNK_BYTES ? this.allocateSplit(keySize, bytes) : this.allocate(classOf(bytes));
    if (this.replaced !== NONE) this.remove(entry);
    if (!isStored) {
      contents.discard(entry);
      return;
    }
    words[entry + SIZES] = (bytes << KEY_BITS) | keySize;
    this.storedBytes += bytes;
    this.queueOf(entry).add(entry);
  }

  remove(entry: number): void {
    const { words } = this.contents;
    const bytes = words[entry + SIZES] >> KEY_BITS;
    if (entry === this.replaced) this.replaced = NONE;
    this.queueOf(entry).remove(entry);
    this.storedBytes -= bytes;
    if (bytes <= MAX_CHUNK_BYTES) this.memory.give(classOf(bytes));
    else
      for (const slabClass of classesOfSplit(words[entry + SIZES] & KEY_MASK, bytes))
        this.memory.give(slabClass);
  }

  resetCounters(): void {
    this.evictions.fill(0);
  }

  use(): SlabUse {
    const { pages, freeChunks } = this.memory;
    const sum = (of: (slabClass: number) => number): number =>
      CHUNK_SIZES.reduce((total, _, slabClass) => total + of(slabClass), 0);
    const pageBytes = sum((slabClass) => pages[slabClass] * PAGE_BYTES);
    const freeBytes = sum((slabClass) => freeChunks[slabClass] * CHUNK_SIZES[slabClass]);
    const classes = CHUNK_SIZES.map((chunkBytes, slabClass) => ({
      chunkBytes,
      pages: pages[slabClass],
      items: this.queues[slabClass].length,
      evictions: this.evictions[slabClass],
    }));
    return {
      pageBytes,
      itemBytes: this.storedBytes,
      wastedBytes: pageBytes - freeBytes - this.storedBytes,
      freeBytes,
      classes: classes.filter((slabClass) => slabClass.pages > 0),
    };
  }

  /** False if the class's chunks are all pieces of items that queue elsewhere. */
  private allocate(slabClass: number): boolean {
    const { contents } = this;
    const queue = this.queues[slabClass];
    for (let looked = 0; looked < MOST_RECLAIMED && queue.length > 0; looked++) {
      if (!contents.hasExpired(queue.victim)) break;
      this.free(queue.victim);
    }
    while (!this.memory.take(slabClass)) {
      if (queue.length === 0) return false;
      this.evictions[slabClass]++;
      contents.evictions++;
      this.free(queue.victim);
    }
    return true;
  }

  private allocateSplit(keySize: number, bytes: number): boolean {
    const classes = classesOfSplit(keySize, bytes);
    const failed = classes.findIndex((slabClass) => !this.allocate(slabClass));
    if (failed < 0) return true;
    for (const slabClass of classes.slice(0, failed)) this.memory.give(slabClass);
    return false;
  }

  private free(entry: number): void {
    this.remove(entry);
    if (entry !== this.arriving) this.contents.discard(entry);
  }

  private queueOf(entry: number): SlabOrder {
    return this.queues[classOf(this.contents.words[entry + SIZES] >> KEY_BITS)];
  }
}

function classesOfSplit(keySize: number, bytes: number): number[] {
  return splitItemClasses(keySize, bytes - itemBytes(keySize, 0));
}
