import { KeyTable } from '../keys/key-table.js';
import { RequestBatch } from '../requests.js';

/** The words of an entry, after the two of its key. */
export const enum Word {
  /** What it takes of the capacity: its bytes, or 1. */
  Weight = 2,
  Flags = 3,
  /** Two pairs of links, so that an entry can be in two queues. */
  Links = 4,
  SecondLinks = 6,
  Count = 8,
}

export const enum Flag {
  /** An entry without it is a ghost: a key that a policy remembers after evicting its object. */
  Resident = 1,
  Expires = 2,
  /** The bits from here up are the policy's. They are 0 when it is given an object to insert. */
  First = 4,
}

/** What one cache holds. Its policy keeps order by the entries' links and flags. */
export class Contents extends KeyTable {
  /** The weight and the number of the resident objects. */
  used = 0;
  objects = 0;
  evictions = 0;
  /** The request that is being served. */
  batch = new RequestBatch(0);
  index = 0;
  /** In microseconds, by entry. It takes no memory until an object has a TTL. */
  expiries = new Float64Array(0);

  constructor(readonly capacity: number) {
    super(Word.Count);
  }

  hasExpired(entry: number): boolean {
    return (
      (this.words[entry + Word.Flags] & Flag.Expires) !== 0 &&
      this.expiries[entry / Word.Count] <= this.batch.times[this.index]
    );
  }

  /** Takes out an object, and keeps its key as a ghost. */
  release(entry: number): void {
    this.used -= this.words[entry + Word.Weight];
    this.objects--;
    this.words[entry + Word.Flags] &= ~Flag.Resident;
  }

  evictToGhost(entry: number): void {
    this.evictions++;
    this.release(entry);
  }

  evict(entry: number): void {
    this.evictToGhost(entry);
    this.remove(entry);
  }

  /** Takes out an object that was not evicted. */
  discard(entry: number): void {
    this.release(entry);
    this.remove(entry);
  }
}
