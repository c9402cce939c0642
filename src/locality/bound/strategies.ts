import { prefetch, withRoom } from '../lines/arrays.js';
import { Reservations } from './reservations.js';

/** Accesses to words. Times count from 1, so that 0 is never. */
export interface WordBatch {
  readonly length: number;
  readonly firstTime: number;
  /** Numbers below `distinct`. */
  readonly blocks: Int32Array;
  readonly distinct: number;
  /** The time of each word's previous use. */
  readonly lastUses: Int32Array;
}

/** Belady's algorithm on whole blocks, fully associative. It decides after the fact, and so needs no look ahead. */
export class Belady {
  misses = 0;
  private lastUse = new Int32Array(1024);
  private readonly slots: Reservations;

  constructor(blocks: number) {
    this.slots = new Reservations(blocks);
  }

  accessAll({ blocks, distinct, length, firstTime }: WordBatch): void {
    this.lastUse = withRoom(this.lastUse, distinct);
    const { lastUse, slots } = this;
    slots.makeRoom(firstTime + length);
    prefetch(lastUse, blocks, length);
    for (let i = 0; i < length; i++) {
      const then = lastUse[blocks[i]];
      lastUse[blocks[i]] = firstTime + i;
      if (then === 0 || !slots.reserve(then + 1, firstTime + i)) this.misses++;
    }
  }
}

/**
 * Temam's extension (IEEE Transactions on Computers, 1999, section 2.6). The memory holds single words. A word is
 * kept from its last use, or fetched along with its block's last miss, whichever takes a slot for less long.
 */
export class ExtendedBelady {
  misses = 0;
  wordsFetched = 0;
  private lastMiss = new Int32Array(1024);
  private readonly slots: Reservations;

  constructor(words: number) {
    this.slots = new Reservations(words);
  }

  accessAll({ blocks, distinct, lastUses, length, firstTime }: WordBatch): void {
    this.lastMiss = withRoom(this.lastMiss, distinct);
    this.slots.makeRoom(firstTime + length);
    prefetch(this.lastMiss, blocks, length);
    for (let i = 0; i < length; i++) this.access(blocks[i], lastUses[i], firstTime + i);
  }

  private access(block: number, lastUse: number, now: number): void {
    // A kept word has a slot at its last use anyway; one that is fetched along needs another at that miss.
    const keptFrom = lastUse === 0 ? 0 : lastUse + 1;
    const start = Math.max(keptFrom, this.lastMiss[block]);
    if (start === 0 || !this.slots.reserve(start, now)) {
      this.lastMiss[block] = now;
      this.misses++;
      this.wordsFetched++;
    } else if (start !== keptFrom) this.wordsFetched++;
  }
}
