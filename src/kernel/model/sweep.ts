import { Cursors } from './cursors.js';
import type { LineSet } from './line-set.js';
import type { Nest } from './plan.js';

/** How many column walks each reference remembers. A power of two. */
const COLUMNS = 1024;

/** Marks the lines that an innermost loop touches, and counts each new one for the reference that gets there first. */
export class Sweep {
  private readonly cursors: Cursors;
  /** The indices of the references that may reach a new line in the run at hand. */
  private readonly pending: number[] = [];
  /** By index: the iteration before which the reference is known to reach none. */
  private readonly due: Float64Array;
  /** For each reference that walks columns: the lowest and highest line of its latest walk of each. */
  private readonly walked: (Int32Array | undefined)[] = [];

  constructor(
    nest: Nest,
    private readonly lineBytes: number,
    private readonly touched: LineSet,
    private readonly counts: Float64Array,
  ) {
    this.cursors = new Cursors(nest, lineBytes);
    this.due = new Float64Array(nest.accesses.length);
  }

  /** From the iteration that `counters` is at. */
  run(counters: Float64Array, count: number): void {
    const { due, pending } = this;
    const { ids, lines } = this.cursors;
    this.cursors.moveTo(counters);
    for (let index = 0; index < due.length; index++) {
      due[index] = this.firstDue(index, count);
      if (due[index] < count) pending.push(index);
    }
    if (pending.length === 0) return;
    for (const index of pending) this.counts[ids[index]] += this.touched.add(lines[index]);
    if (this.formsFile()) this.markInFile(count);
    else this.race(count);
    pending.length = 0;
  }

  /**
   * True if the pending references walk along rows at one pace, each at least an iteration ahead of the next, so
   * that after the first iteration no two reach a line together. Puts the foremost first.
   */
  private formsFile(): boolean {
    const { pending } = this;
    const { strides, lines, offsets } = this.cursors;
    const stride = strides[pending[0]];
    if (Math.abs(stride) > this.lineBytes) return false;
    if (pending.length === 1) return true;
    if (stride === 0 || pending.some((index) => strides[index] !== stride)) return false;
    const lead = (a: number, b: number): number =>
      ((lines[a] - lines[b]) * this.lineBytes + offsets[a] - offsets[b]) / stride;
    pending.sort((a, b) => lead(b, a));
    return pending.every((index, at) => at === 0 || lead(pending[at - 1], index) >= 1);
  }

  private markInFile(count: number): void {
    const { ids, lines } = this.cursors;
    for (const index of this.pending) {
      const last = this.lastLine(index, count);
      this.counts[ids[index]] += this.touched.addRange(
        Math.min(lines[index], last),
        Math.max(lines[index], last),
      );
    }
  }

  /** Takes the references' changes of line in the order in which they happen. */
  private race(count: number): void {
    const { cursors, pending, due } = this;
    for (const index of pending) cursors.skip(index, due[index]);
    for (;;) {
      let next = pending[0];
      for (let at = 1; at < pending.length; at++) {
        const index = pending[at];
        if (due[index] < due[next] || (due[index] === due[next] && index < next)) next = index;
      }
      if (due[next] >= count) return;
      this.counts[cursors.ids[next]] += this.touched.add(cursors.lines[next]);
      const stay = cursors.strides[next] === 0 ? count : cursors.stay(next);
      cursors.skip(next, stay);
      due[next] += stay;
    }
  }

  private firstDue(index: number, count: number): number {
    const first = this.cursors.lines[index];
    const last = this.lastLine(index, count);
    const gap = this.cursors.strides[index] / this.lineBytes;
    if (Math.abs(gap) <= 1 || first === last) {
      return this.touched.hasRange(Math.min(first, last), Math.max(first, last)) ? count : 0;
    }
    return Number.isInteger(gap) ? this.firstDueInColumn(index, count, last, gap | 0) : 0;
  }

  /** Looks only at the lines that the reference's latest walk of the same column did not cover. */
  private firstDueInColumn(index: number, count: number, last: number, gap: number): number {
    const first = this.cursors.lines[index];
    this.walked[index] ??= new Int32Array(2 * COLUMNS).fill(-1);
    const walked = this.walked[index];
    const entry = 2 * ((first % gap) & (COLUMNS - 1));
    const low = walked[entry];
    const high = (first - low) % gap === 0 ? walked[entry + 1] : -1;
    walked[entry] = Math.min(first, last);
    walked[entry + 1] = Math.max(first, last);
    for (let iteration = 0; iteration < count; iteration++) {
      const line = first + iteration * gap;
      if (line >= low && line <= high) iteration = (((gap > 0 ? high : low) - first) / gap) | 0;
      else if (!this.touched.has(line)) return iteration;
    }
    return count;
  }

  private lastLine(index: number, count: number): number {
    const { lines, offsets, strides } = this.cursors;
    return (lines[index] + Math.floor((offsets[index] + (count - 1) * strides[index]) / this.lineBytes)) | 0;
  }
}
