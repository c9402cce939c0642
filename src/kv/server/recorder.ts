import { Batch, Head, type Hint, Op } from '../../trace/batch.js';
import { appendRecord, copyRecord } from '../../trace/records.js';
import { pcOf, type Site } from './sites.js';

const FIRST_CAPACITY = 8192;
const LOCK_WORD_BYTES = 4;

/** Writes down what one thread at a time does. An address is a base in words and an offset in bytes. */
export class Recorder {
  /** It grows to hold a whole request. */
  batch = new Batch(FIRST_CAPACITY);
  thread = 0;
  /** Off while the store is filled before the run. */
  isOn = true;
  /** The number of the latest load or atomic. */
  loads = 0;

  load(site: Site, base: number, offset: number, size: number): void {
    if (!this.isOn) return;
    this.access(Op.Load, site, base, offset, size);
    this.loads = (this.loads + 1) | 0;
  }

  /** A load through the pointer that load number `pointer` gave. */
  follow(pointer: number, site: Site, base: number, offset: number, size: number): void {
    if (!this.isOn) return;
    this.load(site, base, offset, size);
    const { batch } = this;
    batch.heads[batch.length - 1] |= Head.Dependent;
    batch.dependencies[batch.length - 1] = this.loads - pointer;
  }

  store(site: Site, base: number, offset: number, size: number): void {
    if (this.isOn) this.access(Op.Store, site, base, offset, size);
  }

  /** Takes or releases a mutex. */
  atomic(site: Site, mutex: number): void {
    if (!this.isOn) return;
    this.access(Op.Atomic, site, mutex, 0, LOCK_WORD_BYTES);
    this.loads = (this.loads + 1) | 0;
  }

  /** Gives the latest access a hint. */
  hint(hint: Hint): void {
    if (!this.isOn) return;
    const { batch } = this;
    batch.heads[batch.length - 1] |= hint << Head.HintShift;
  }

  compute(instructions: number): void {
    if (this.isOn) appendRecord(this.withRoom(), Op.Compute, this.thread, instructions, 0);
  }

  /** The queues between threads take only what a file can hold, so a mark travels as a barrier until `restoreMarks`. */
  mark(operation: number): void {
    if (this.isOn) appendRecord(this.withRoom(), Op.Barrier, this.thread, operation + 1, 0);
  }

  /** Changes the operation of the mark at this place. */
  remark(index: number, operation: number): void {
    this.batch.low[index] = operation + 1;
  }

  /** No object crosses a multiple of 4 GiB, so the offset never carries into the upper half. */
  private access(op: Op, site: Site, base: number, offset: number, size: number): void {
    const batch = this.withRoom();
    const head = op | Head.HasPc | (size << Head.SizeShift);
    const index = appendRecord(batch, head, this.thread, ((base << 3) + offset) | 0, base >>> 29);
    batch.pcLow[index] = pcOf(site);
  }

  private withRoom(): Batch {
    if (this.batch.length === this.batch.capacity) this.grow();
    return this.batch;
  }

  private grow(): void {
    const full = this.batch;
    this.batch = new Batch(2 * full.capacity);
    for (let index = 0; index < full.length; index++) copyRecord(full, index, this.batch);
  }
}

export function restoreMarks({ heads, low, length }: Batch): void {
  for (let index = 0; index < length; index++) {
    if (heads[index] !== Op.Barrier) continue;
    heads[index] = Op.Mark;
    low[index]--;
  }
}
