import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { withRoom } from './arrays.js';

/** Keeps every index that is derived from a number within 31 bits. */
const MAX_KEYS = 2 ** 27;
/** Runs of this many neighbouring keys get neighbouring slots, so that a scan stays in the host's cache. */
const RUN_BITS = 3;
/** Odd, so that a search reaches every slot, and longer than a run, so that it leaves the one it met. */
const PROBE_STEP = 2 ** RUN_BITS + 1;

/** Numbers 64-bit keys from 0 in the order of their first use. Equal keys of different programs differ. */
export class Numbering {
  count = 0;
  /** The key of each number. The arrays are replaced as they grow. */
  low = new Int32Array(1024);
  high = new Int32Array(1024);
  programs = new Uint8Array(1024);
  /** A key's number plus one, or 0. */
  private slots = new Int32Array(4096);

  /** `what` names the keys in a message. */
  constructor(private readonly what: string) {}

  numberOf(low: number, high: number, program: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = homeOf(low, high, program) & mask; ; slot = (slot + PROBE_STEP) & mask) {
      const found = slots[slot] - 1;
      if (found < 0) return this.add(slot, low, high, program);
      if (this.low[found] === low && this.high[found] === high && this.programs[found] === program)
        return found;
    }
  }

  keyOf(number: number): bigint {
    return (BigInt(this.high[number] >>> 0) << 32n) | BigInt(this.low[number] >>> 0);
  }

  private add(slot: number, low: number, high: number, program: number): number {
    const number = this.count++;
    if (number === this.low.length) {
      this.low = withRoom(this.low, this.count);
      this.high = withRoom(this.high, this.count);
      this.programs = withRoom(this.programs, this.count);
    }
    if (number === MAX_KEYS)
      throw new InputError(`found more than ${formatNumber(MAX_KEYS)} distinct ${this.what}, expected fewer`);
    this.low[number] = low;
    this.high[number] = high;
    this.programs[number] = program;
    this.slots[slot] = this.count;
    if (2 * this.count > this.slots.length) this.rehash();
    return number;
  }

  private rehash(): void {
    const { low, high, programs } = this;
    const slots = new Int32Array(2 * this.slots.length);
    const mask = slots.length - 1;
    for (let number = 0; number < this.count; number++) {
      let slot = homeOf(low[number], high[number], programs[number]) & mask;
      while (slots[slot] !== 0) slot = (slot + PROBE_STEP) & mask;
      slots[slot] = number + 1;
    }
    this.slots = slots;
  }
}

function homeOf(low: number, high: number, program: number): number {
  let mixed = Math.imul((low >>> RUN_BITS) ^ Math.imul(high + (program << 24), 0x85ebca6b), 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return ((mixed ^ (mixed >>> 14)) + (low & (2 ** RUN_BITS - 1))) | 0;
}
