import type { Request } from '../request.js';
import type { DramSpec } from '../spec.js';
import { Calendar } from '../time/calendar.js';
import type { Clock } from '../time/clock.js';

const NO_ROW = -1;

/** Writes that may be under way beyond those being gathered. Enough to keep a channel busy. */
const WRITE_BACKLOG = 64;

interface QueuedWrite {
  bank: number;
  row: number;
}

/** The banks and the data bus of one channel. Reads are served as they come, and writes in batches. */
export class DramChannel {
  rowHits = 0;
  rowMisses = 0;
  rowConflicts = 0;
  private readonly openRow: Float64Array;
  private readonly openedAt: Float64Array;
  private readonly banks: Calendar[];
  private readonly bus: Calendar | null;
  private readonly writes: QueuedWrite[] = [];
  /** When the latest write arrives. */
  private gatheredAt = 0;
  /** When each of the last few batches is done, the oldest first. */
  private readonly drainedAt: number[];
  /** Where `perform` starts, and then where it ends. */
  private time = 0;

  /** Without a clock it only follows the open rows. */
  constructor(
    private readonly spec: DramSpec,
    clock: Clock | null,
  ) {
    this.drainedAt = new Array<number>(1 + Math.ceil(WRITE_BACKLOG / spec.writeQueue)).fill(0);
    this.openRow = new Float64Array(spec.banks).fill(NO_ROW);
    this.openedAt = new Float64Array(spec.banks);
    this.banks = clock === null ? [] : Array.from({ length: spec.banks }, () => new Calendar(clock));
    this.bus = clock === null ? null : new Calendar(clock);
  }

  read(request: Request, bank: number, row: number): void {
    this.time = request.time;
    this.perform(bank, row);
    request.time = this.time;
  }

  /** A write is done, for its sender, once it is in the queue. */
  write(request: Request, bank: number, row: number): void {
    request.time = Math.max(request.time, this.drainedAt[0]);
    this.gatheredAt = Math.max(this.gatheredAt, request.time);
    this.writes.push({ bank, row });
    if (this.writes.length === this.spec.writeQueue) this.drain();
  }

  resetCounters(): void {
    this.rowHits = this.rowMisses = this.rowConflicts = 0;
  }

  private drain(): void {
    let drainedAt = this.drainedAt[this.drainedAt.length - 1];
    this.writes.sort((a, b) => a.row - b.row || a.bank - b.bank);
    this.time = this.gatheredAt;
    this.turnAround();
    const turnedAt = this.time;
    for (const { bank, row } of this.writes) {
      this.time = this.gatheredAt;
      this.perform(bank, row, turnedAt);
      drainedAt = Math.max(drainedAt, this.time);
    }
    this.time = drainedAt;
    this.turnAround();
    this.drainedAt.shift();
    this.drainedAt.push(drainedAt);
    this.writes.length = 0;
  }

  private turnAround(): void {
    if (this.bus !== null) this.take(this.bus, this.spec.tTurnaround);
  }

  private perform(bank: number, row: number, busFreeAt = 0): void {
    const { tCAS, tRCD, tRP, tBurst, pagePolicy } = this.spec;
    const open = this.openRow[bank];
    if (open === row) this.rowHits++;
    else if (open === NO_ROW) this.rowMisses++;
    else this.rowConflicts++;
    if (pagePolicy === 'open') this.openRow[bank] = row;
    if (this.bus === null) return;

    const opening = open === row ? 0 : open === NO_ROW ? tRCD : tRP + tRCD;
    const closing = pagePolicy === 'open' ? 0 : tRP;
    // A row that is still being opened is waited for, but never for longer than opening it afresh would take.
    if (open === row) this.time = Math.max(this.time, Math.min(this.openedAt[bank], this.time + tRP + tRCD));
    this.take(this.banks[bank], opening + tBurst + closing);
    this.time -= tBurst + closing;
    if (open !== row) this.openedAt[bank] = this.time;
    this.time = Math.max(this.time + tCAS, busFreeAt);
    this.take(this.bus, tBurst);
  }

  private take(resource: Calendar, cycles: number): void {
    if (cycles === 0) return;
    resource.first = this.time;
    resource.book(cycles);
    this.time = resource.last + 1;
  }
}
