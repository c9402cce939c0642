import { type Contents, Word } from '../store/contents.js';
import { IN_MAIN, Probation } from './probation.js';

/** Two bits of the flags count an object's hits, up to 3. */
const ONE_HIT = 2 * IN_MAIN;
const HITS = 3 * ONE_HIT;
const HITS_TO_PROMOTE = 2 * ONE_HIT;

/** S3-FIFO (Yang et al., SOSP 2023): a FIFO of a tenth, ghosts for nine tenths, and a main FIFO with reinsertion. */
export class S3Fifo extends Probation {
  constructor(contents: Contents) {
    super(contents, Math.floor(contents.capacity / 10), Math.floor((9 * contents.capacity) / 10));
  }

  touch(entry: number): void {
    const { words } = this.contents;
    if ((words[entry + Word.Flags] & HITS) !== HITS) words[entry + Word.Flags] += ONE_HIT;
  }

  evict(): void {
    const { small, main, contents } = this;
    const { words } = contents;
    if (main.weight <= contents.capacity - this.smallWeight) {
      while (small.length > 0 && (words[small.oldest + Word.Flags] & HITS) >= HITS_TO_PROMOTE) {
        const entry = small.shift();
        words[entry + Word.Flags] = (words[entry + Word.Flags] & ~HITS) | IN_MAIN;
        main.push(entry);
      }
      if (small.length > 0) {
        this.evictFromSmall();
        return;
      }
    }
    while (words[main.oldest + Word.Flags] & HITS) {
      words[main.oldest + Word.Flags] -= ONE_HIT;
      main.renew(main.oldest);
    }
    contents.evict(main.shift());
  }
}
