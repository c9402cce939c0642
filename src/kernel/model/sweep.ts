import { Cursors } from './cursors.js';
import type { LineSet } from './line-set.js';
import type { Nest } from './plan.js';

/** How many column walks each reference remembers. A power of two. */
const COLUMNS = 1024;

/** Marks the lines that an innermost loop touches, and counts each new one for the reference that gets there first. */
export class Sweep {
  private readonly cursors: Cursors;
  /** The indices of the references that may reach a new line in the run at hand. */
  private readonly pending: Int32Array;
  /** For each reference that walks columns: the lowest and highest line of its latest walk of each. */
  private readonly walked: (Int32Array | undefined)[] = [];

  constructor(
    nest: Nest,
    private readonly lineBytes: number,
    private readonly touched: LineSet,
    private readonly counts: Float64Array,
  ) {
    this.cursors = new Cursors(nest, lineBytes);
    this.pending = new Int32Array(nest.accesses.length);
  }

  /** From the iteration that `counters` is at. */
  run(counters: Float64Array, count: number): void {
    const { cursors, pending } = this;
    cursors.moveTo(counters);
    let pendingCount = 0;
    for (let index = 0; index < pending.length; index++) {
      if (this.mayBeNew(index, count)) pending[pendingCount++] = index;
    }
    if (pendingCount === 1 && Math.abs(cursors.strides[pending[0]]) <= this.lineBytes) {
      const first = cursors.lines[pending[0]];
      const last = this.lastLine(pending[0], count);
      this.counts[cursors.ids[pending[0]]] += this.touched.addRange(
        Math.min(first, last),
        Math.max(first, last),
      );
    } else if (pendingCount > 0) {
      this.race(pendingCount, count);
    }
  }

  /** Steps the pending references together, from one change of line to the next. */
  private race(pendingCount: number, count: number): void {
    const { cursors, pending } = this;
    for (let left = count; left > 0; ) {
      let block = left;
      for (let at = 0; at < pendingCount; at++) {
        const index = pending[at];
        this.counts[cursors.ids[index]] += this.touched.add(cursors.lines[index]);
        if (cursors.strides[index] !== 0) block = Math.min(block, cursors.stay(index));
      }
      for (let at = 0; at < pendingCount; at++) {
        if (block === 1) cursors.next(pending[at]);
        else cursors.skip(pending[at], block);
      }
      left -= block;
    }
  }

  private mayBeNew(index: number, count: number): boolean {
    const first = this.cursors.lines[index];
    const last = this.lastLine(index, count);
    const low = Math.min(first, last);
    const high = Math.max(first, last);
    const gap = Math.abs(this.cursors.strides[index]) / this.lineBytes;
    if (gap <= 1 || low === high) return !this.touched.hasRange(low, high);
    return !Number.isInteger(gap) || this.columnMayBeNew(index, low, high, gap | 0);
  }

  /** Looks only at the lines that the reference's latest walk of the same column did not cover. */
  private columnMayBeNew(index: number, low: number, high: number, gap: number): boolean {
    this.walked[index] ??= new Int32Array(2 * COLUMNS).fill(-1);
    const walked = this.walked[index];
    const entry = 2 * ((low % gap) & (COLUMNS - 1));
    const walkedLow = walked[entry];
    const walkedHigh = (low - walkedLow) % gap === 0 ? walked[entry + 1] : -1;
    walked[entry] = low;
    walked[entry + 1] = high;
    for (let line = low; line <= high; line += gap) {
      if (line >= walkedLow && line <= walkedHigh) line = walkedHigh;
      else if (!this.touched.has(line)) return true;
    }
    return false;
  }

  private lastLine(index: number, count: number): number {
    const { lines, offsets, strides } = this.cursors;
    return (lines[index] + Math.floor((offsets[index] + (count - 1) * strides[index]) / this.lineBytes)) | 0;
  }
}
