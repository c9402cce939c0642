import { CHUNK_SIZES, classOf, MAX_CHUNK_BYTES, PAGE_BYTES } from '../slabs.js';
import { Field, type Items, NO_ITEM } from './items.js';
import {
  Item,
  PAGES,
  POINTER_BYTES,
  SLAB_CLASS_WORDS,
  SLAB_CLASSES,
  SLAB_LOCK,
  WORD_BYTES,
} from './layout.js';
import type { Recorder } from './recorder.js';
import { Site } from './sites.js';

/** An item that memcached would split takes a whole page here, in a class of its own. */
const CHUNKS = [...CHUNK_SIZES, PAGE_BYTES];

export const CLASS_COUNT = CHUNKS.length;

/** The head of the free list and its length. */
const FREE_LIST_OFFSET = 8;
const FREE_LIST_BYTES = 12;
const INSTRUCTIONS = 30;

export function slabClassOf(bytes: number): number {
  return bytes > MAX_CHUNK_BYTES ? CLASS_COUNT - 1 : classOf(bytes);
}

/** Hands out chunks under one lock. A page stays with the class that first asked for it. */
export class SlabAllocator {
  private pages = 0;
  private readonly firstFree = new Int32Array(CLASS_COUNT);
  /** Of each class's latest page: the address of its next unused chunk, or 0 before the first, and how many are left. */
  private readonly fresh = new Int32Array(CLASS_COUNT);
  private readonly freshCount = new Int32Array(CLASS_COUNT);

  constructor(
    private readonly pageLimit: number,
    private readonly items: Items,
    private readonly out: Recorder,
  ) {}

  /** `NO_ITEM` if the class is full and no page is left. */
  allocate(slabClass: number): number {
    const { out } = this;
    this.enter(slabClass);
    let item = this.firstFree[slabClass];
    if (item === NO_ITEM) item = this.takeFresh(slabClass);
    else this.firstFree[slabClass] = this.items.words[item + Field.Next];
    if (item !== NO_ITEM) {
      out.follow(out.loads, Site.FreeChunkRead, this.items.addressOf(item), Item.Next, POINTER_BYTES);
      this.writeFreeList(slabClass);
    }
    out.atomic(Site.SlabUnlock, SLAB_LOCK);
    return item;
  }

  free(item: number): void {
    const { words } = this.items;
    const slabClass = words[item + Field.SlabClass];
    this.enter(slabClass);
    this.out.store(Site.FreeChunkWrite, words[item + Field.Address], Item.Next, 2 * POINTER_BYTES);
    this.writeFreeList(slabClass);
    this.out.atomic(Site.SlabUnlock, SLAB_LOCK);
    words[item + Field.Next] = this.firstFree[slabClass];
    this.firstFree[slabClass] = item;
  }

  private takeFresh(slabClass: number): number {
    const { fresh, freshCount } = this;
    if (freshCount[slabClass] === 0) {
      // A class gets its first page even past the limit.
      if (this.pages >= this.pageLimit && fresh[slabClass] !== 0) return NO_ITEM;
      fresh[slabClass] = PAGES + this.pages++ * (PAGE_BYTES / WORD_BYTES);
      freshCount[slabClass] = PAGE_BYTES / CHUNKS[slabClass];
    }
    const item = this.items.add(fresh[slabClass], slabClass);
    fresh[slabClass] += CHUNKS[slabClass] / WORD_BYTES;
    freshCount[slabClass]--;
    return item;
  }

  private enter(slabClass: number): void {
    const { out } = this;
    out.compute(INSTRUCTIONS);
    out.atomic(Site.SlabLock, SLAB_LOCK);
    out.load(
      Site.SlabClassRead,
      SLAB_CLASSES + slabClass * SLAB_CLASS_WORDS,
      FREE_LIST_OFFSET,
      FREE_LIST_BYTES,
    );
  }

  private writeFreeList(slabClass: number): void {
    const address = SLAB_CLASSES + slabClass * SLAB_CLASS_WORDS;
    this.out.store(Site.SlabClassWrite, address, FREE_LIST_OFFSET, FREE_LIST_BYTES);
  }
}
