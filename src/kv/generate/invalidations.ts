import type { KeyChooser } from './keys.js';

const CAPACITY = 1024;

/**
 * The stored keys that have been deleted and not yet set again, oldest first. Each is asked for some times in vain,
 * and then waits for a set.
 */
export class Invalidations {
  private readonly low = new Int32Array(CAPACITY);
  private readonly high = new Int32Array(CAPACITY);
  private deleted = 0;
  private missed = 0;
  private refilled = 0;
  /** The gets so far for the key at `missed`. */
  private gets = 0;

  constructor(
    private readonly misses: number,
    private readonly key: KeyChooser,
  ) {}

  get hasRoom(): boolean {
    return this.deleted - this.refilled < CAPACITY;
  }

  get awaitsGet(): boolean {
    return this.missed < this.deleted;
  }

  get awaitsSet(): boolean {
    return this.refilled < this.missed;
  }

  /** Notes the chosen key as deleted. */
  add(): void {
    const place = this.deleted++ & (CAPACITY - 1);
    this.low[place] = this.key.low;
    this.high[place] = this.key.high;
  }

  chooseForGet(): void {
    this.choose(this.missed);
    if (++this.gets < this.misses) return;
    this.gets = 0;
    this.missed++;
  }

  chooseForSet(): void {
    this.choose(this.refilled++);
  }

  private choose(count: number): void {
    this.key.low = this.low[count & (CAPACITY - 1)];
    this.key.high = this.high[count & (CAPACITY - 1)];
  }
}
