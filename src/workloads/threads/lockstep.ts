import { Batch, Head, Op } from '../../trace/batch.js';
import { copyRecord } from '../../trace/records.js';

const BATCH_RECORDS = 4096;
const NEVER = Number.POSITIVE_INFINITY;

interface Thread {
  next(): Batch | undefined;
}

class Lane {
  batch: Batch | undefined;
  cursor = 0;
  /** The tick of its next record. NEVER at a barrier, and after its end. */
  readyAt = 0;

  constructor(readonly thread: Thread) {
    this.batch = thread.next();
    if (this.batch === undefined) this.readyAt = NEVER;
  }
}

/** Puts threads into one order without a machine: every instruction takes one tick, and barriers hold. */
export class Lockstep {
  private readonly lanes: readonly Lane[];
  private readonly merged = new Batch(BATCH_RECORDS);
  private tick = 0;
  private turn = 0;
  /** The earliest `readyAt` of the lanes that have had their turn in this tick. */
  private nextTick = NEVER;

  constructor(threads: readonly Thread[]) {
    this.lanes = threads.map((thread) => new Lane(thread));
  }

  next(): Batch | undefined {
    const { lanes, merged } = this;
    merged.length = 0;
    while (merged.length < merged.capacity) {
      if (this.turn === lanes.length && !this.startTick()) break;
      const lane = lanes[this.turn];
      if (lane.readyAt <= this.tick) this.take(lane);
      else {
        if (lane.readyAt < this.nextTick) this.nextTick = lane.readyAt;
        this.turn++;
      }
    }
    return merged.length > 0 ? merged : undefined;
  }

  private take(lane: Lane): void {
    const batch = lane.batch as Batch;
    const index = lane.cursor++;
    const op: Op = batch.heads[index] & Head.OpMask;
    copyRecord(batch, index, this.merged);
    if (op === Op.Barrier) lane.readyAt = NEVER;
    else if (op !== Op.Mark) lane.readyAt = this.tick + (op === Op.Compute ? batch.low[index] >>> 0 : 1);
    if (lane.cursor < batch.length) return;
    // At once, as a timed core would: the thread's last access takes effect before any other thread's next.
    lane.batch = lane.thread.next();
    lane.cursor = 0;
    if (lane.batch === undefined) lane.readyAt = NEVER;
  }

  /** Returns false once all threads have ended. */
  private startTick(): boolean {
    if (this.nextTick === NEVER) {
      const atBarrier = this.lanes.filter(({ batch }) => batch !== undefined);
      if (atBarrier.length === 0) return false;
      for (const lane of atBarrier) lane.readyAt = this.tick;
    } else this.tick = this.nextTick;
    this.nextTick = NEVER;
    this.turn = 0;
    return true;
  }
}
