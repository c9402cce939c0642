import type { Batch } from './batch.js';
import { Cursors } from './cursors.js';
import type { Nest } from './plan.js';
import type { Tally } from './tally.js';

/**
 * Runs an innermost loop a line at a time. References that move by less than a line are slow, and the others fast.
 * A block is a run of iterations in which no slow reference changes its line. If all the lines of a block fit the
 * smallest cache, its slow references can miss only in its first iteration, and leave their mark on the order of
 * the stack only in its last.
 */
export class InnerLoop {
  private readonly cursors: Cursors;
  /** Indices of references. Those that creep are slow, but do move. */
  private readonly fast: Int32Array;
  private readonly slow: Int32Array;
  private readonly creeping: Int32Array;
  private readonly longestBlock: number;
  /** Iterations after which the touches come again, moved by `lineShifts`, which is indexed by reference id. */
  private readonly period: number;
  private readonly lineShifts: Int32Array;

  /** With a `smallestCache` of 0 lines, no access is left out. */
  constructor(
    nest: Nest,
    lineBytes: number,
    smallestCache: number,
    private readonly batch: Batch,
    private readonly tally: Tally,
  ) {
    const cursors = new Cursors(nest, lineBytes);
    this.cursors = cursors;
    const where = (test: (bytes: number) => boolean): Int32Array =>
      Int32Array.from(nest.accesses.keys()).filter((index) => test(Math.abs(cursors.strides[index])));
    this.fast = where((bytes) => bytes >= lineBytes);
    this.slow = where((bytes) => bytes < lineBytes);
    this.creeping = where((bytes) => bytes > 0 && bytes < lineBytes);
    const room = smallestCache - this.slow.length;
    this.longestBlock =
      room < 0 ? 1 : this.fast.length > 0 ? Math.max(1, Math.floor(room / this.fast.length)) : Infinity;
    this.period = this.creeping.length > 0 || this.longestBlock === 1 ? cursors.period : Infinity;
    this.lineShifts = new Int32Array(tally.enumerated.length);
    for (const [index, id] of cursors.ids.entries()) {
      this.lineShifts[id] = (cursors.strides[index] * cursors.period) / lineBytes;
    }
  }

  /** From the iteration that `counters` is at. Returns how many accesses it enumerated. */
  run(counters: Float64Array, count: number): number {
    const { cursors, fast, slow, tally, batch, period } = this;
    const { ids } = cursors;
    cursors.moveTo(counters);
    let left = count;
    let whole = 0;
    if (count > 4 * period) {
      const lead = this.blockWithin(period);
      whole += this.runBlocks(lead);
      left -= lead;
      if (batch.makeRoomForPattern(period * ids.length)) {
        const periods = Math.floor(left / period);
        const start = batch.length;
        whole += periods * this.runBlocks(period);
        batch.repeat(batch.length - start, periods - 1, this.lineShifts);
        for (let index = 0; index < ids.length; index++) cursors.skip(index, (periods - 1) * period);
        left -= periods * period;
      }
    }
    whole += this.runBlocks(left);
    for (let index = 0; index < ids.length; index++) tally.counts[ids[index] * tally.width] += count;
    for (let at = 0; at < fast.length; at++) tally.enumerated[ids[fast[at]]] += count;
    for (let at = 0; at < slow.length; at++) tally.enumerated[ids[slow[at]]] += whole;
    return count * fast.length + whole * slow.length;
  }

  /** Returns in how many of the iterations the slow references were run. */
  private runBlocks(count: number): number {
    const { cursors, fast, creeping } = this;
    let whole = 0;
    for (let left = count; left > 0; ) {
      const block = this.blockWithin(left);
      left -= block;
      this.touchAll();
      whole++;
      if (block === 1) continue;
      const between = fast.length > 0 ? block - 2 : block - 1;
      for (let at = 0; at < creeping.length; at++) cursors.skip(creeping[at], between);
      if (fast.length === 0) continue;
      this.touchFast(between);
      this.touchAll();
      whole++;
    }
    return whole;
  }

  private blockWithin(iterations: number): number {
    const { cursors, creeping } = this;
    let block = Math.min(iterations, this.longestBlock);
    for (let at = 0; at < creeping.length && block > 1; at++)
      block = Math.min(block, cursors.stay(creeping[at]));
    return block;
  }

  private touchAll(): void {
    const { cursors, batch } = this;
    const { ids } = cursors;
    for (let index = 0; index < ids.length; index++) batch.add(cursors.next(index), ids[index]);
  }

  private touchFast(iterations: number): void {
    const { cursors, batch, fast } = this;
    for (let iteration = 0; iteration < iterations; iteration++) {
      for (let at = 0; at < fast.length; at++) batch.add(cursors.next(fast[at]), cursors.ids[fast[at]]);
    }
  }
}
