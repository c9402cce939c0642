export const NO_ITEM = 0;

const LONG_AGO = -(2 ** 31);

/** The words that the model keeps for each chunk. */
export const enum Field {
  /** In words. */
  Address,
  SlabClass,
  KeyLow,
  KeyHigh,
  Hash,
  KeySize,
  ValueSize,
  /** The next item of its bucket. */
  Chain,
  /** Towards the tail of its LRU list, or the next free chunk. */
  Next,
  Previous,
  /** The second in which it last went to the head of its list. */
  Stamp,
  /** The second from which it is gone; 0 is never. */
  Expiry,
  Count,
}

/** The chunks that have been handed out. An item is named by the offset of its fields in `words`. */
export class Items {
  /** Replaced when it grows, which only `add` makes it do. */
  words = new Int32Array(4096 * Field.Count);
  private end = Field.Count;

  add(address: number, slabClass: number): number {
    if (this.end === this.words.length) {
      const old = this.words;
      this.words = new Int32Array(2 * old.length);
      this.words.set(old);
    }
    const item = this.end;
    this.end += Field.Count;
    this.words[item + Field.Address] = address;
    this.words[item + Field.SlabClass] = slabClass;
    return item;
  }

  /** Makes every item due to move to the head of its list at its next hit, as most are in a server that has run long. */
  ageAll(): void {
    for (let item = Field.Count; item < this.end; item += Field.Count)
      this.words[item + Field.Stamp] = LONG_AGO;
  }

  addressOf(item: number): number {
    return this.words[item + Field.Address];
  }
}
