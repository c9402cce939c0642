import { ABSENT, LineTable } from '../../support/line-table.js';
import { withRoom } from '../lines/arrays.js';
import { COLD } from './histogram.js';
import { LruStack } from './lru.js';

export const NOT_SAMPLED = -2;

const HASHES = 2 ** 31;
/** What is left of the rate each time that the sample overflows. */
const SHRINK = 7 / 8;
/** The word of an entry that has the line's slot. */
const SLOT = 2;

function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  const second = Math.imul(first ^ (first >>> 15), 0x846ca68b);
  return second ^ (second >>> 16);
}

/**
 * Reuse distance among the lines whose hash is below a threshold, which falls as needed to keep their number
 * fixed (SHARDS: Waldspurger et al., FAST 2015).
 */
export class SampledStack {
  /** How many accesses, or lines, each sampled one stands for at present. */
  weight = 1;
  /** The highest hash in the sample. */
  private threshold = HASHES - 1;
  private readonly stack = new LruStack();
  private readonly table = new LineTable(2);
  private readonly freeSlots: number[] = [];
  /** For each slot the two words of its key: a second hash, then the first or -1 if it is free. */
  private keys = new Int32Array(1024);
  private readonly salt: number;

  constructor(
    private readonly maxLines: number,
    seed: number,
  ) {
    this.salt = mix(seed + 0x9e3779b9);
  }

  /** Returns the distance among the sampled lines, COLD or NOT_SAMPLED. */
  access(low: number, high: number, program: number): number {
    const rest = mix(high ^ this.salt) + program;
    const hash = mix(mix(low ^ this.salt) + mix(rest)) >>> 1;
    if (hash > this.threshold) return NOT_SAMPLED;
    const check = low ^ Math.imul(rest, 0x9e3779b1);
    const entry = this.table.find(check, hash);
    if (entry !== ABSENT) return this.stack.access(this.table.words[entry + SLOT]);
    while (this.table.size >= this.maxLines) this.shrink();
    if (hash > this.threshold) return NOT_SAMPLED;
    const slot = this.freeSlots.pop() ?? this.table.size;
    const added = this.table.add(check, hash);
    this.table.words[added + SLOT] = slot;
    this.keys = withRoom(this.keys, 2 * slot + 2);
    this.keys[2 * slot] = check;
    this.keys[2 * slot + 1] = hash;
    this.stack.access(slot);
    return COLD;
  }

  private shrink(): void {
    const { keys, table } = this;
    this.threshold = Math.floor(this.threshold * SHRINK) | 0;
    this.weight = HASHES / (this.threshold + 1);
    for (let slot = 0; slot < this.maxLines; slot++) {
      if (keys[2 * slot + 1] <= this.threshold) continue;
      table.delete(table.find(keys[2 * slot], keys[2 * slot + 1]));
      keys[2 * slot + 1] = -1;
      this.stack.remove(slot);
      this.freeSlots.push(slot);
    }
  }
}
