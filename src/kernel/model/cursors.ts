import { evaluate } from '../program.js';
import { greatestCommonDivisor } from './drift.js';
import type { Nest } from './plan.js';

/** Where each reference of an innermost loop stands, as a line and an offset, so that stepping is integer work. */
export class Cursors {
  readonly ids: Int32Array;
  readonly lines: Int32Array;
  readonly offsets: Int32Array;
  /** Bytes from one iteration to the next. */
  readonly strides: Float64Array;
  /** The same in whole lines, rounded down, and the bytes that remain. */
  private readonly lineStrides: Int32Array;
  private readonly offsetStrides: Int32Array;
  private readonly lineBits: number;
  /** The fewest iterations over which every reference moves by whole lines. */
  readonly period: number;

  constructor(
    private readonly nest: Nest,
    private readonly lineBytes: number,
  ) {
    const { accesses, depth, loop } = nest;
    this.ids = Int32Array.from(accesses, ({ reference }) => reference.id);
    this.lines = new Int32Array(accesses.length);
    this.offsets = new Int32Array(accesses.length);
    this.strides = Float64Array.from(accesses, ({ address }) => address.coefficients[depth] * loop.step);
    this.lineStrides = Int32Array.from(this.strides, (stride) => Math.floor(stride / lineBytes));
    this.offsetStrides = Int32Array.from(this.strides, (stride) => stride & (lineBytes - 1));
    this.lineBits = Math.log2(lineBytes);
    this.period = lineBytes / this.offsetStrides.reduce(greatestCommonDivisor, lineBytes);
  }

  moveTo(counters: Float64Array): void {
    const { accesses } = this.nest;
    for (let index = 0; index < accesses.length; index++) {
      const address = evaluate(accesses[index].address, counters);
      this.lines[index] = address / this.lineBytes;
      this.offsets[index] = address & (this.lineBytes - 1);
    }
  }

  /** Returns the reference's line, and moves it on by one iteration. */
  next(index: number): number {
    const line = this.lines[index];
    const offset = this.offsets[index] + this.offsetStrides[index];
    this.lines[index] = line + this.lineStrides[index] + (offset >> this.lineBits);
    this.offsets[index] = offset & (this.lineBytes - 1);
    return line;
  }

  /** For how many iterations, this one included, a reference that moves stays on its line. */
  stay(index: number): number {
    const stride = this.strides[index];
    const room = stride > 0 ? this.lineBytes - 1 - this.offsets[index] : -this.offsets[index];
    return ((room / stride) | 0) + 1;
  }

  skip(index: number, iterations: number): void {
    const offset = this.offsets[index] + iterations * this.strides[index];
    this.lines[index] += Math.floor(offset / this.lineBytes);
    this.offsets[index] = offset & (this.lineBytes - 1);
  }
}
