import { type Contents, Word } from '../store/contents.js';
import { IN_MAIN, Probation } from './probation.js';

/** 2Q (Johnson and Shasha, VLDB 1994): a FIFO of a quarter, ghosts for a half, and an LRU main queue. */
export class TwoQueue extends Probation {
  constructor(contents: Contents) {
    super(contents, Math.floor(contents.capacity / 4), Math.floor(contents.capacity / 2));
  }

  touch(entry: number): void {
    if (this.contents.words[entry + Word.Flags] & IN_MAIN) this.main.renew(entry);
  }

  evict(): void {
    if (this.small.weight > this.smallWeight || this.main.length === 0) this.evictFromSmall();
    else this.contents.evict(this.main.shift());
  }
}
