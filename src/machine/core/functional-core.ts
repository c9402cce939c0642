import { Column, Head, Op } from '../../trace/batch.js';
import { Core, Pause } from './core.js';
import { isRepeat } from './shortcut.js';

/** A core without time: each access is complete before the next begins. */
export class FunctionalCore extends Core {
  /** Where hits are rare, trying for a run of them costs more than it saves. */
  private missesInARow = 0;

  run(): Pause {
    const { batch, end, port } = this;
    for (let index = this.cursor; index < end; index++) {
      if (this.missesInARow < 8 || (index & 15) === 0) {
        index = this.runHits(index);
        if (index === end) break;
      }
      if (this.accesses >= this.accessMark) return this.pauseAt(index, Pause.AtMark);
      const op: Op = batch.heads[index] & Head.OpMask;
      if (op >= Op.Compute) {
        if (op === Op.Barrier) return this.arrive(index);
        if (op === Op.Mark) this.mark(index, 0);
        else if (!this.compute(index)) return this.pauseAt(index, Pause.AtMark);
        continue;
      }
      if (op === Op.Fetch || this.fetches === false) {
        if (this.instructions >= this.instructionMark) return this.pauseAt(index, Pause.AtMark);
        if (op !== Op.Fetch) this.countImplied(1);
        else if (this.fetches === false) return this.pauseAtFirstFetch(index);
        else this.noteFetch(index);
      }
      this.records[op]++;
      if (op <= Op.Atomic) this.accesses++;
      if (op === Op.Fetch && port.instructions === null) continue;
      this.missesInARow = (this.missesInARow + 1) & 0xffff;
      port.perform(batch, index);
    }
    return this.pauseAt(end, Pause.OutOfRecords);
  }

  /** Runs records for as long as they are plain hits, short of the marks. Returns the index of the first that is not. */
  private runHits(start: number): number {
    const { words } = this.batch;
    const { loads, stores, fetches } = this.port;
    // Each `| 0` keeps a variable out of V8's tagged form.
    const capacity = this.batch.capacity | 0;
    const end = this.endBeforeMarks(start) | 0;
    const mayFetch = this.fetches === true;
    let lastFetch = -1;
    let lastLow = 0;
    let lastHigh = 0;
    let repeatMask = 0;
    let repeats = 0;
    let loadCount = 0;
    let storeCount = 0;
    let index = start | 0;
    for (; index < end; index = (index + 1) | 0) {
      const head = words[index];
      const low = words[(index + Math.imul(Column.Low, capacity)) | 0];
      const high = words[(index + Math.imul(Column.High, capacity)) | 0];
      if (isRepeat(head, low, high, lastLow, lastHigh, repeatMask)) {
        repeats = (repeats + 1) | 0;
        lastFetch = index;
        continue;
      }
      const op = head & (Head.OpMask | Head.HintMask);
      if (op > Op.Fetch || (op === Op.Fetch && !mayFetch)) break;
      const shortcut = op === Op.Load ? loads : op === Op.Store ? stores : fetches;
      if (shortcut !== null && shortcut.tryHit(head, low, high) === false) break;
      if (op === Op.Fetch) {
        lastFetch = index;
        lastLow = (low + (head >>> Head.SizeShift) - 1) | 0;
        lastHigh = high;
        repeatMask = shortcut === null ? 0 : shortcut.repeatMask | 0;
      } else {
        loadCount = (loadCount + (op ^ 1)) | 0;
        storeCount = (storeCount + op) | 0;
      }
    }
    if (index > start) this.missesInARow = 0;
    this.countHits(index - start, loadCount, storeCount, lastFetch);
    fetches?.countRepeats(repeats);
    return index;
  }

  private arrive(index: number): Pause {
    this.records[Op.Barrier]++;
    this.barrier = this.batch.low[index];
    return this.pauseAt(index + 1, Pause.AtBarrier);
  }

  /** Returns whether the record is finished. */
  private compute(index: number): boolean {
    this.loadCompute(index);
    const count = Math.max(0, Math.min(this.computeLeft, this.instructionMark - this.instructions));
    this.instructions += count;
    this.computeLeft -= count;
    return this.computeLeft === 0;
  }
}
