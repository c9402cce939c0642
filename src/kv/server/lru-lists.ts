import { Field, type Items, NO_ITEM } from './items.js';
import { Item, LRU_HEADS, LRU_LOCKS, LRU_TAILS, MUTEX_WORDS, POINTER_BYTES } from './layout.js';
import type { Recorder } from './recorder.js';
import { Site } from './sites.js';
import { CLASS_COUNT } from './slab-allocator.js';

const INSTRUCTIONS = 20;

/** A doubly linked list for each slab class, through the items themselves. The caller takes the class's lock. */
export class LruLists {
  private readonly heads = new Int32Array(CLASS_COUNT);
  private readonly tails = new Int32Array(CLASS_COUNT);

  constructor(
    private readonly items: Items,
    private readonly out: Recorder,
  ) {}

  lock(slabClass: number): void {
    this.out.compute(INSTRUCTIONS);
    this.out.atomic(Site.LruLock, LRU_LOCKS + slabClass * MUTEX_WORDS);
  }

  unlock(slabClass: number): void {
    this.out.atomic(Site.LruUnlock, LRU_LOCKS + slabClass * MUTEX_WORDS);
  }

  /** The item to evict next, with its header read. */
  tail(slabClass: number): number {
    const { out } = this;
    const item = this.tails[slabClass];
    out.load(Site.LruEndRead, LRU_TAILS + slabClass, 0, POINTER_BYTES);
    if (item !== NO_ITEM) out.follow(out.loads, Site.LruLinkRead, this.items.addressOf(item), 0, Item.Key);
    return item;
  }

  push(item: number): void {
    const { out } = this;
    const { words } = this.items;
    const slabClass = words[item + Field.SlabClass];
    const head = this.heads[slabClass];
    out.load(Site.LruEndRead, LRU_HEADS + slabClass, 0, POINTER_BYTES);
    out.store(Site.LruLinkWrite, words[item + Field.Address], Item.Next, 2 * POINTER_BYTES);
    words[item + Field.Previous] = NO_ITEM;
    words[item + Field.Next] = head;
    this.setPrevious(slabClass, head, item);
    this.setNext(slabClass, NO_ITEM, item);
  }

  remove(item: number): void {
    const { words } = this.items;
    const slabClass = words[item + Field.SlabClass];
    const next = words[item + Field.Next];
    const previous = words[item + Field.Previous];
    this.out.load(Site.LruLinkRead, words[item + Field.Address], Item.Next, 2 * POINTER_BYTES);
    this.setPrevious(slabClass, next, previous);
    this.setNext(slabClass, previous, next);
  }

  /** What follows no item is the head. */
  private setNext(slabClass: number, item: number, next: number): void {
    if (item === NO_ITEM) {
      this.out.store(Site.LruEndWrite, LRU_HEADS + slabClass, 0, POINTER_BYTES);
      this.heads[slabClass] = next;
    } else {
      this.out.store(Site.LruLinkWrite, this.items.addressOf(item), Item.Next, POINTER_BYTES);
      this.items.words[item + Field.Next] = next;
    }
  }

  private setPrevious(slabClass: number, item: number, previous: number): void {
    if (item === NO_ITEM) {
      this.out.store(Site.LruEndWrite, LRU_TAILS + slabClass, 0, POINTER_BYTES);
      this.tails[slabClass] = previous;
    } else {
      this.out.store(Site.LruLinkWrite, this.items.addressOf(item), Item.Previous, POINTER_BYTES);
      this.items.words[item + Field.Previous] = previous;
    }
  }
}
