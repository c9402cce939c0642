import { NONE } from '../keys/key-table.js';
import { Flag, Word } from '../store/contents.js';
import { Fifo } from './fifo.js';

const VISITED = Flag.First;

/** As Clock, but survivors keep their place and a hand moves past them (Zhang et al., NSDI 2024). */
export class Sieve extends Fifo {
  private hand = NONE;

  override touch(entry: number): void {
    this.contents.words[entry + Word.Flags] |= VISITED;
  }

  override evict(): void {
    const { queue } = this;
    const { words } = this.contents;
    let entry = this.hand || queue.oldest;
    while (words[entry + Word.Flags] & VISITED) {
      words[entry + Word.Flags] &= ~VISITED;
      entry = queue.newerThan(entry) || queue.oldest;
    }
    this.hand = entry;
    this.remove(entry);
    this.contents.evict(entry);
  }

  override remove(entry: number): void {
    if (entry === this.hand) this.hand = this.queue.newerThan(entry);
    super.remove(entry);
  }
}
