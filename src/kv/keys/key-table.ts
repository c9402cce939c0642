import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';

/** No entry has this offset. */
export const NONE = 0;

const FIRST_ENTRIES = 256;
const REMOVED_AT_ONCE = 32;
/** Few collisions save more time than the room costs, while the buckets fit the host's caches. */
const bucketsFor = (entries: number): number => (entries <= 2 ** 15 ? 4 : 2) * entries;
/** Offsets must stay small integers for V8. */
const MAX_WORDS = 2 ** 30;

export function hashKey(low: number, high: number): number {
  let hash = Math.imul(low ^ Math.imul(high ^ (high >>> 15), 0x85ebca6b), 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 16), 0x2c1b3c6d);
  return hash ^ (hash >>> 15);
}

export function tooManyKeys(held: number): InputError {
  return new InputError(
    `found more than ${formatNumber(held)} keys to hold at once, expected a smaller cache`,
  );
}

/**
 * A hash table from 64-bit keys to entries of a few 32-bit words. An entry is named by its offset in `words`,
 * which starts with the halves of the key. Entries never move, so they can be linked to each other.
 */
export class KeyTable {
  /** An `add` may replace this array and the next. */
  words: Int32Array;
  /** The same memory, for a double at an even offset. */
  doubles: Float64Array;
  size = 0;
  /** Pairs of a hash and an entry, probed in order. With the hash at hand, a search visits no other entry. */
  private buckets = new Int32Array(2 * bucketsFor(FIRST_ENTRIES));
  private end: number;
  /** Where `end` is when the buckets must grow. */
  private limit: number;
  /** Pairs of a hash and an entry that is removed but still has its bucket. */
  private readonly removed = new Int32Array(2 * REMOVED_AT_ONCE);
  private removedWords = 0;
  /** Entries that are free, chained through their first word. */
  private spare = NONE;
  /** Keeps the loads of `prefetch` from being optimised away. */
  protected fetched = 0;

  /** `entryWords` is even, and counts the key's two. */
  constructor(readonly entryWords: number) {
    this.words = new Int32Array(FIRST_ENTRIES * entryWords);
    this.doubles = new Float64Array(this.words.buffer);
    this.end = entryWords;
    this.limit = this.words.length;
  }

  find(low: number, high: number): number {
    const { buckets, words } = this;
    const mask = buckets.length - 2;
    const hash = hashKey(low, high);
    for (let at = (hash << 1) & mask; ; at = (at + 2) & mask) {
      const entry = buckets[at + 1];
      if (entry === NONE) return NONE;
      if (buckets[at] === hash && words[entry] === low && words[entry + 1] === high) return entry;
    }
  }

  /** Adds a key that is not there. The entry's other words hold leftovers. */
  add(low: number, high: number): number {
    let entry = this.spare;
    if (entry === NONE) {
      if (this.end === this.limit) this.grow();
      entry = this.end;
      this.end += this.entryWords;
    } else this.spare = this.words[entry];
    this.words[entry] = low;
    this.words[entry + 1] = high;
    this.place(hashKey(low, high), entry);
    this.size++;
    return entry;
  }

  /** The entry's bucket goes later, with others. Until then a changed key keeps it from being found. */
  remove(entry: number): void {
    const { words, removed, removedWords } = this;
    removed[removedWords] = hashKey(words[entry], words[entry + 1]);
    removed[removedWords + 1] = entry;
    // Keys that differ only in their lower half never have the same hash.
    words[entry] ^= 1;
    this.size--;
    this.removedWords += 2;
    if (this.removedWords === removed.length) this.sweep();
  }

  /** Empties the table and keeps its memory. Until a `remove`, the nth key added is at n x `entryWords`. */
  clear(): void {
    this.buckets.fill(NONE);
    this.end = this.entryWords;
    this.spare = NONE;
    this.size = this.removedWords = 0;
  }

  /** Loads what a search for each of these keys will need, so that the host's cache misses overlap. */
  prefetch(lows: Int32Array, highs: Int32Array, start: number, end: number): void {
    const { buckets, words } = this;
    const mask = buckets.length - 2;
    let fetched = 0;
    for (let index = start; index < end; index++) {
      fetched ^= words[buckets[((hashKey(lows[index], highs[index]) << 1) & mask) + 1]];
    }
    this.fetched = fetched & 1;
  }

  /** Empties the removed entries' buckets. Later buckets move back into each gap, so no tombstones pile up. */
  private sweep(): void {
    const { buckets, words, removed } = this;
    const mask = buckets.length - 2;
    let fetched = 0;
    for (let pair = 0; pair < removed.length; pair += 2) fetched ^= buckets[(removed[pair] << 1) & mask];
    this.fetched = fetched & 1;
    for (let pair = 0; pair < removed.length; pair += 2) {
      const entry = removed[pair + 1];
      let gap = (removed[pair] << 1) & mask;
      while (buckets[gap + 1] !== entry) gap = (gap + 2) & mask;
      for (let at = (gap + 2) & mask; buckets[at + 1] !== NONE; at = (at + 2) & mask) {
        if (((at - (buckets[at] << 1)) & mask) < ((at - gap) & mask)) continue;
        buckets[gap] = buckets[at];
        buckets[gap + 1] = buckets[at + 1];
        gap = at;
      }
      buckets[gap + 1] = NONE;
      words[entry] = this.spare;
      this.spare = entry;
    }
    this.removedWords = 0;
  }

  private place(hash: number, entry: number): void {
    const { buckets } = this;
    const mask = buckets.length - 2;
    let at = (hash << 1) & mask;
    while (buckets[at + 1] !== NONE) at = (at + 2) & mask;
    buckets[at] = hash;
    buckets[at + 1] = entry;
  }

  private grow(): void {
    const { words, buckets } = this;
    if (2 * this.limit > MAX_WORDS) throw tooManyKeys(this.size);
    this.limit *= 2;
    if (this.limit > words.length) {
      // Entries take no memory until they are used, so room for the next doubling saves a copy at no cost.
      this.words = new Int32Array(Math.min(2 * this.limit, MAX_WORDS));
      this.words.set(words);
      this.doubles = new Float64Array(this.words.buffer);
    }
    // A fresh page that is read before it is written faults twice.
    this.buckets = new Int32Array(2 * bucketsFor(this.limit / this.entryWords)).fill(NONE);
    for (let at = 0; at < buckets.length; at += 2) {
      if (buckets[at + 1] !== NONE) this.place(buckets[at], buckets[at + 1]);
    }
  }
}
