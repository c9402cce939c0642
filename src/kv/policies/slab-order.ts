import { NONE } from '../keys/key-table.js';
import { MICROSECONDS } from '../requests.js';
import { type Contents, Flag, Word } from '../store/contents.js';
import { Queue } from '../store/queue.js';

/** memcached's time stamp of an item. It has the place of a link that these queues do not use. */
const STAMP = Word.SecondLinks;

/** The order in which the items of one slab class are evicted. */
export interface SlabOrder {
  readonly length: number;
  /** The next to go, or NONE. */
  readonly victim: number;
  add(entry: number): void;
  touch(entry: number): void;
  remove(entry: number): void;
}

/** A textbook LRU queue. */
class StrictOrder implements SlabOrder {
  protected readonly queue: Queue;

  constructor(protected readonly contents: Contents) {
    this.queue = new Queue(contents);
  }

  get length(): number {
    return this.queue.length;
  }

  get victim(): number {
    return this.queue.oldest;
  }

  add(entry: number): void {
    this.queue.push(entry);
  }

  touch(entry: number): void {
    this.queue.renew(entry);
  }

  remove(entry: number): void {
    this.queue.remove(entry);
  }
}

const UPDATE_INTERVAL_SECONDS = 60;

/** memcached with `-o no_lru_maintainer`: a hit moves an item only if it last moved over a minute ago. */
class SingleOrder extends StrictOrder {
  override add(entry: number): void {
    this.contents.words[entry + STAMP] = this.seconds();
    this.queue.push(entry);
  }

  override touch(entry: number): void {
    const { words } = this.contents;
    if (((this.seconds() - words[entry + STAMP]) | 0) <= UPDATE_INTERVAL_SECONDS) return;
    words[entry + STAMP] = this.seconds();
    this.queue.renew(entry);
  }

  private seconds(): number {
    return (this.contents.batch.times[this.contents.index] / MICROSECONDS) | 0;
  }
}

const FETCHED = Flag.First;
const ACTIVE = 2 * Flag.First;
const WARM = 4 * Flag.First;
const COLD = 8 * Flag.First;

/** The most that the hot and the warm queue hold: a share of the class, and a multiple of the cold queue's age. */
const HOT_SHARE = 0.2;
const HOT_AGE = 0.2;
const WARM_SHARE = 0.4;
const WARM_AGE = 2;

/**
 * memcached's default. New items are hot, and go cold unless a second hit has made them active; active items go
 * to the warm queue. The real moves are made by a background thread, which here never falls behind. Only ratios
 * of ages matter, so the clock is the class's own count of requests.
 */
class SegmentedOrder implements SlabOrder {
  private readonly hot: Queue;
  private readonly warm: Queue;
  private readonly cold: Queue;
  private clock = 0;

  constructor(private readonly contents: Contents) {
    this.hot = new Queue(contents);
    this.warm = new Queue(contents);
    this.cold = new Queue(contents);
  }

  get length(): number {
    return this.hot.length + this.warm.length + this.cold.length;
  }

  get victim(): number {
    return this.cold.oldest || this.hot.oldest || this.warm.oldest;
  }

  add(entry: number): void {
    const { words } = this.contents;
    words[entry + Word.Flags] &= ~(FETCHED | ACTIVE | WARM | COLD);
    words[entry + STAMP] = this.tick();
    this.hot.push(entry);
    this.maintain();
  }

  touch(entry: number): void {
    const { words } = this.contents;
    const flags = words[entry + Word.Flags];
    const now = this.tick();
    if (flags & ACTIVE) return;
    words[entry + Word.Flags] |= flags & FETCHED ? ACTIVE : FETCHED;
    if (!(flags & FETCHED)) return;
    words[entry + STAMP] = now;
    if (flags & COLD) this.move(entry, WARM);
    this.maintain();
  }

  remove(entry: number): void {
    this.queueOf(entry).remove(entry);
  }

  private maintain(): void {
    const { oldest } = this.cold;
    const coldAge = oldest === NONE ? 0 : this.ageOf(oldest);
    this.drain(this.hot, HOT_SHARE * this.length, HOT_AGE * coldAge);
    this.drain(this.warm, WARM_SHARE * this.length, WARM_AGE * coldAge);
  }

  private drain(queue: Queue, mostItems: number, mostAge: number): void {
    const { words } = this.contents;
    for (let entry = queue.oldest; entry !== NONE; entry = queue.oldest) {
      if (words[entry + Word.Flags] & ACTIVE) this.move(entry, WARM);
      else if (queue.length > mostItems || this.ageOf(entry) > mostAge) this.move(entry, COLD);
      else return;
    }
  }

  private move(entry: number, segment: number): void {
    const { words } = this.contents;
    this.remove(entry);
    words[entry + Word.Flags] = (words[entry + Word.Flags] & ~(ACTIVE | WARM | COLD)) | segment;
    this.queueOf(entry).push(entry);
  }

  private queueOf(entry: number): Queue {
    const flags = this.contents.words[entry + Word.Flags];
    return flags & COLD ? this.cold : flags & WARM ? this.warm : this.hot;
  }

  private tick(): number {
    this.clock = (this.clock + 1) | 0;
    return this.clock;
  }

  /** The clock wraps, which is harmless for ages below 2^32. */
  private ageOf(entry: number): number {
    return (this.clock - this.contents.words[entry + STAMP]) >>> 0;
  }
}

export const SLAB_ORDER_CLASSES = { segmented: SegmentedOrder, single: SingleOrder, strict: StrictOrder };
