import { Head, Op } from '../../trace/batch.js';
import { Core, Pause } from './core.js';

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
    const { heads, low, high } = this.batch;
    const { loads, stores, fetches } = this.port;
    const end = this.endBeforeMarks(start);
    const mayFetch = this.fetches === true;
    let lastFetch = -1;
    let repeats = 0;
    let loadCount = 0;
    let storeCount = 0;
    let index = start;
    for (; index < end; index++) {
      const head = heads[index];
      const op = head & (Head.OpMask | Head.HintMask);
      const address = low[index];
      if (op === Op.Fetch && mayFetch) {
        const count =
          fetches === null || lastFetch < 0 ? 0 : fetches.repeatsFrom(this.batch, index, end, lastFetch);
        if (count > 0) {
          repeats += count;
          index += count - 1;
        } else if (fetches !== null && !fetches.tryHit(head, address, high[index])) break;
        lastFetch = index;
      } else if (op <= Op.Store && (op === Op.Load ? loads : stores).tryHit(head, address, high[index])) {
        loadCount += op ^ 1;
        storeCount += op;
      } else break;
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
