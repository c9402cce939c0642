import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { prefetch, withRoom } from './arrays.js';

/** Keeps every index that is derived from a number within 31 bits. */
const MAX_KEYS = 2 ** 27;
/** Keys are hashed in runs of neighbours, so that the table for dense data is small. */
const RUN_BITS = 4;
const RUN_MASK = 2 ** RUN_BITS - 1;

/** The words of a slot of the table. */
const enum Slot {
  /** The key of the run's first member. */
  Low = 0,
  High = 1,
  Program = 2,
  /** The run's number plus one, or 0 in an empty slot. */
  Run = 3,
  Words = 4,
}

/** Columns of 64-bit keys. Equal keys of different programs differ. */
export interface Keys {
  readonly length: number;
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly programs: Int32Array;
}

/** Numbers keys from 0 in the order of their first use. */
export class Numbering {
  count = 0;
  private runs = 0;
  private table = new Int32Array(256 * Slot.Words);
  private slotOfRun = new Int32Array(128);
  /** A cell for each member of each run, with its number plus one, or 0. */
  private cells = new Int32Array(1024);
  private cellOfNumber = new Int32Array(1024);

  /** `what` names the keys in a message. */
  constructor(private readonly what: string) {}

  numberOf(low: number, high: number, program: number): number {
    return this.numberIn(this.cellOf(low, high, program));
  }

  numberAll({ length, low, high, programs }: Keys, numbers: Int32Array): void {
    const mask = this.table.length / Slot.Words - 1;
    if (this.runs > 2 ** 13) {
      for (let i = 0; i < length; i++) numbers[i] = hashOf(low[i], high[i], programs[i]) & mask;
      prefetch(this.table, numbers, length, Slot.Words);
    }
    for (let i = 0; i < length; i++) numbers[i] = this.cellOf(low[i], high[i], programs[i]);
    for (let i = 0; i < length; i++) numbers[i] = this.numberIn(numbers[i]);
  }

  lowOf(number: number): number {
    return this.wordOf(number, Slot.Low) | (this.cellOfNumber[number] & RUN_MASK);
  }

  highOf(number: number): number {
    return this.wordOf(number, Slot.High);
  }

  programOf(number: number): number {
    return this.wordOf(number, Slot.Program);
  }

  private wordOf(number: number, word: Slot): number {
    return this.table[this.slotOfRun[this.cellOfNumber[number] >> RUN_BITS] + word];
  }

  private numberIn(cell: number): number {
    const found = this.cells[cell];
    if (found !== 0) return found - 1;
    if (this.count === this.cellOfNumber.length)
      this.cellOfNumber = withRoom(this.cellOfNumber, this.count + 1);
    this.cellOfNumber[this.count] = cell;
    this.cells[cell] = ++this.count;
    this.checkRoom(this.count);
    return this.count - 1;
  }

  private cellOf(low: number, high: number, program: number): number {
    const slot = this.slotFor(low & ~RUN_MASK, high, program);
    const run = this.table[slot + Slot.Run] || this.addRun(slot, low & ~RUN_MASK, high, program);
    return ((run - 1) << RUN_BITS) | (low & RUN_MASK);
  }

  /** The run's slot, or the empty one that it would take. */
  private slotFor(low: number, high: number, program: number): number {
    const { table } = this;
    const mask = table.length - 1;
    for (let slot = (hashOf(low, high, program) << 2) & mask; ; slot = (slot + Slot.Words) & mask) {
      const differs =
        (table[slot] ^ low) | (table[slot + Slot.High] ^ high) | (table[slot + Slot.Program] ^ program);
      if (differs === 0 || table[slot + Slot.Run] === 0) return slot;
    }
  }

  private addRun(slot: number, low: number, high: number, program: number): number {
    this.checkRoom(++this.runs);
    this.slotOfRun = withRoom(this.slotOfRun, this.runs);
    this.cells = withRoom(this.cells, this.runs * (RUN_MASK + 1));
    this.place(slot, low, high, program, this.runs);
    if (2 * Slot.Words * this.runs > this.table.length) this.rehash();
    return this.runs;
  }

  private place(slot: number, low: number, high: number, program: number, run: number): void {
    const { table } = this;
    table[slot + Slot.Low] = low;
    table[slot + Slot.High] = high;
    table[slot + Slot.Program] = program;
    table[slot + Slot.Run] = run;
    this.slotOfRun[run - 1] = slot;
  }

  private rehash(): void {
    const old = this.table;
    this.table = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += Slot.Words) {
      if (old[slot + Slot.Run] === 0) continue;
      const low = old[slot + Slot.Low];
      const high = old[slot + Slot.High];
      const program = old[slot + Slot.Program];
      this.place(this.slotFor(low, high, program), low, high, program, old[slot + Slot.Run]);
    }
  }

  private checkRoom(count: number): void {
    if (count < MAX_KEYS) return;
    throw new InputError(`found ${formatNumber(MAX_KEYS)} distinct ${this.what}, expected fewer`);
  }
}

function hashOf(low: number, high: number, program: number): number {
  let mixed = Math.imul((low >>> RUN_BITS) ^ Math.imul(high + (program << 24), 0x85ebca6b), 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return mixed ^ (mixed >>> 14);
}
