import { withRoom } from '../lines/arrays.js';
import { Reservations } from './reservations.js';

// Times count from 1, so that 0 is never.

/** Belady's algorithm on whole blocks, fully associative. It decides after the fact, and so needs no look ahead. */
export class Belady {
  misses = 0;
  private lastUse = new Int32Array(1024);
  private readonly slots: Reservations;

  constructor(blocks: number) {
    this.slots = new Reservations(blocks);
  }

  makeRoom(blocks: number, lastTime: number): void {
    this.lastUse = withRoom(this.lastUse, blocks);
    this.slots.makeRoom(lastTime);
  }

  access(block: number, now: number): void {
    const then = this.lastUse[block];
    this.lastUse[block] = now;
    if (then === 0 || !this.slots.reserve(then + 1, now)) this.misses++;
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

  makeRoom(blocks: number, lastTime: number): void {
    this.lastMiss = withRoom(this.lastMiss, blocks);
    this.slots.makeRoom(lastTime);
  }

  /** `lastUse` is that of the word. */
  access(block: number, lastUse: number, now: number): void {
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
