import { Flag, Word } from '../store/contents.js';
import { Fifo } from './fifo.js';

const REFERENCED = Flag.First;

/** FIFO in which an object that was used since its last turn goes round again (Corbató, 1968). */
export class Clock extends Fifo {
  override touch(entry: number): void {
    this.contents.words[entry + Word.Flags] |= REFERENCED;
  }

  override evict(): void {
    const { queue } = this;
    const { words } = this.contents;
    while (words[queue.oldest + Word.Flags] & REFERENCED) {
      words[queue.oldest + Word.Flags] &= ~REFERENCED;
      queue.renew(queue.oldest);
    }
    super.evict();
  }
}
