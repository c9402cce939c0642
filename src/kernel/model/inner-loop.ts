import { Cursors } from './cursors.js';
import type { LruStack } from './lru-stack.js';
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
  /** Indices of references. */
  private readonly fast: Int32Array;
  private readonly slow: Int32Array;
  private readonly creeping: Int32Array;
  private readonly longestBlock: number;

  constructor(
    nest: Nest,
    lineBytes: number,
    smallestCache: number,
    private readonly tally: Tally,
  ) {
    this.cursors = new Cursors(nest, lineBytes);
    const where = (test: (bytes: number) => boolean): Int32Array =>
      Int32Array.from(nest.accesses.keys()).filter((index) => test(Math.abs(this.cursors.strides[index])));
    this.fast = where((bytes) => bytes >= lineBytes);
    this.slow = where((bytes) => bytes < lineBytes);
    this.creeping = where((bytes) => bytes > 0 && bytes < lineBytes);
    const room = smallestCache - this.slow.length;
    this.longestBlock =
      room < 0 ? 1 : this.fast.length > 0 ? Math.max(1, Math.floor(room / this.fast.length)) : Infinity;
  }

  /** From the iteration that `counters` is at. Returns how many accesses it enumerated. */
  run(stack: LruStack, counters: Float64Array, count: number): number {
    const { cursors, fast, slow, creeping, tally } = this;
    const { ids } = cursors;
    cursors.moveTo(counters);
    let whole = 0;
    for (let left = count; left > 0; ) {
      let block = Math.min(left, this.longestBlock);
      for (let at = 0; at < creeping.length; at++) block = Math.min(block, cursors.stay(creeping[at]));
      left -= block;
      this.touchAll(stack);
      whole++;
      if (block === 1) continue;
      const between = fast.length > 0 ? block - 2 : block - 1;
      for (let at = 0; at < creeping.length; at++) cursors.skip(creeping[at], between);
      if (fast.length === 0) continue;
      this.touchFast(stack, between);
      this.touchAll(stack);
      whole++;
    }
    for (let index = 0; index < ids.length; index++) tally.counts[ids[index] * tally.width] += count;
    for (let at = 0; at < fast.length; at++) tally.enumerated[ids[fast[at]]] += count;
    for (let at = 0; at < slow.length; at++) tally.enumerated[ids[slow[at]]] += whole;
    return count * fast.length + whole * slow.length;
  }

  private touchAll(stack: LruStack): void {
    const { cursors } = this;
    const { ids } = cursors;
    for (let index = 0; index < ids.length; index++) stack.touch(cursors.next(index), ids[index]);
  }

  private touchFast(stack: LruStack, iterations: number): void {
    const { cursors, fast } = this;
    for (let iteration = 0; iteration < iterations; iteration++) {
      for (let at = 0; at < fast.length; at++) stack.touch(cursors.next(fast[at]), cursors.ids[fast[at]]);
    }
  }
}
