import { PART_BITS } from '../keys/key-log.js';

/** The low bits of a key's tag are left to whoever keeps it. */
export const TAG_MASK = -1 << PART_BITS;

/** In those bits of a slot. An empty slot has none. */
const enum State {
  Stored = 1,
  Valid = 2,
  Expires = 4,
}

const SLOT_WORDS = 2;
const TAG = 1;
const FIRST_SLOTS = 256;

/**
 * A store that never evicts, for one part of the keys at a time. Within a part, a key is its upper half and a tag
 * made of the rest of its hash. A slot is named by its offset, which holds until the next `store`.
 */
export class UnlimitedStore {
  private slots = new Int32Array(FIRST_SLOTS * SLOT_WORDS);
  /** In microseconds, by slot. The system gives it no memory until it is written. */
  private expiries = new Float64Array(FIRST_SLOTS);
  private mask = FIRST_SLOTS - 1;
  private size = 0;

  /** Keeps the table's size, since the next part will have about as many keys. */
  clear(): void {
    this.slots.fill(0);
    this.size = 0;
  }

  /** The key's slot, or the empty one that it would take. */
  find(high: number, tag: number): number {
    const { slots, mask } = this;
    for (
      let probe = ((tag >>> PART_BITS) ^ Math.imul(high, 0x9e3779b1)) & mask;
      ;
      probe = (probe + 1) & mask
    ) {
      const slot = probe * SLOT_WORDS;
      const word = slots[slot + TAG];
      if (word === 0 || (((word & TAG_MASK) ^ tag) | (slots[slot] ^ high)) === 0) return slot;
    }
  }

  wasStored(slot: number): boolean {
    return this.slots[slot + TAG] !== 0;
  }

  isValid(slot: number, now: number): boolean {
    const word = this.slots[slot + TAG];
    if (word & State.Expires) return this.expiries[slot / SLOT_WORDS] > now;
    return (word & State.Valid) !== 0;
  }

  /** An `expiry` of 0 is never. */
  store(slot: number, high: number, tag: number, expiry: number): void {
    const isNew = !this.wasStored(slot);
    this.slots[slot] = high;
    this.slots[slot + TAG] = tag | State.Stored | (expiry === 0 ? State.Valid : State.Expires);
    if (expiry !== 0) this.expiries[slot / SLOT_WORDS] = expiry;
    if (isNew && 2 * ++this.size > this.mask) this.grow();
  }

  invalidate(slot: number): void {
    this.slots[slot + TAG] &= TAG_MASK | State.Stored;
  }

  private grow(): void {
    const { slots, expiries } = this;
    this.slots = new Int32Array(2 * slots.length);
    this.expiries = new Float64Array(2 * expiries.length);
    this.mask = 2 * this.mask + 1;
    for (let from = 0; from < slots.length; from += SLOT_WORDS) {
      const word = slots[from + TAG];
      if (word === 0) continue;
      const to = this.find(slots[from], word & TAG_MASK);
      this.slots[to] = slots[from];
      this.slots[to + TAG] = word;
      if (word & State.Expires) this.expiries[to / SLOT_WORDS] = expiries[from / SLOT_WORDS];
    }
  }
}
