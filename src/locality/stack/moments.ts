import { withRoom } from '../lines/arrays.js';

export const NO_MOMENT = -1;

/** 32 to this power is beyond every moment. */
const LEVELS = 7;

/** A set of moments below 2^31. Each bit of a level says whether a word of the level under it has any. */
export class MomentSet {
  private readonly levels = Array.from({ length: LEVELS }, () => new Int32Array(1));

  /** Must come before any use of a moment up to `last`. */
  makeRoom(last: number): void {
    for (let level = 0, word = last >> 5; level < LEVELS; level++, word >>= 5)
      this.levels[level] = withRoom(this.levels[level], word + 1);
  }

  /** Empties a set that has nothing beyond `last`. */
  clear(last: number): void {
    for (let level = 0, word = last >> 5; level < LEVELS; level++, word >>= 5)
      this.levels[level].fill(0, 0, word + 1);
  }

  add(moment: number): void {
    for (let level = 0, bit = moment; level < LEVELS; level++, bit >>= 5) {
      const words = this.levels[level];
      const before = words[bit >> 5];
      words[bit >> 5] = before | (1 << bit);
      if (before !== 0) return;
    }
  }

  delete(moment: number): void {
    for (let level = 0, bit = moment; level < LEVELS; level++, bit >>= 5) {
      const words = this.levels[level];
      words[bit >> 5] &= ~(1 << bit);
      if (words[bit >> 5] !== 0) return;
    }
  }

  /** The latest member that is not after `moment`, or NO_MOMENT. */
  latestUpTo(moment: number): number {
    const { levels } = this;
    for (let level = 0, bit = moment; bit >= 0; level++, bit = (bit >> 5) - 1) {
      const earlier = levels[level][bit >> 5] << ~bit;
      if (earlier === 0) continue;
      bit -= Math.clz32(earlier);
      while (level > 0) bit = 32 * bit + 31 - Math.clz32(levels[--level][bit]);
      return bit;
    }
    return NO_MOMENT;
  }
}
