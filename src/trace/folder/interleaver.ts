import { Batch } from '../batch.js';
import type { FolderListener } from '../formats/format.js';
import { type RecordReader, WORK_BATCH_RECORDS } from '../reading/record-reader.js';
import { copyRecord } from '../records.js';
import { type ThreadFile, ThreadReader } from './thread-file.js';

const NO_RECORDS = new Batch(0);

/** A thread's place in the interleaving. */
class Lane implements FolderListener {
  readonly reader: ThreadReader;
  readonly isTimed: boolean;
  /** Of the record at `cursor`, as far as is known. */
  time: number;
  batch = NO_RECORDS;
  cursor = 0;
  /** Where in the batch the time changes, the last first once the batch is filled. */
  private changes: { readonly index: number; readonly time: number }[] = [];

  constructor(file: ThreadFile) {
    this.reader = new ThreadReader(file, this);
    this.isTimed = file.start !== undefined;
    this.time = file.start ?? 0;
  }

  noteTime(index: number, time: number): void {
    if (this.changes.at(-1)?.index === index) this.changes.pop();
    this.changes.push({ index, time });
  }

  noteProcess(): void {}

  /** False at the end. */
  async refill(): Promise<boolean> {
    if (this.batch === NO_RECORDS) this.batch = new Batch(WORK_BATCH_RECORDS);
    this.batch.length = 0;
    this.cursor = 0;
    this.changes = [];
    await this.reader.fill(this.batch);
    this.changes.reverse();
    return this.batch.length > 0;
  }

  /** Copies what is left of the thread's turn, as far as both batches go, and says whether the turn is over. */
  takeTurn(into: Batch): boolean {
    const change = this.changes.at(-1);
    const turnEnd = this.isTimed ? (change?.index ?? this.batch.length) : this.cursor + 1;
    while (this.cursor < turnEnd && into.length < into.capacity) copyRecord(this.batch, this.cursor++, into);
    if (!this.isTimed) return true;
    if (change?.index !== this.cursor) return false;
    this.changes.pop();
    const isOver = change.time !== this.time;
    this.time = change.time;
    return isOver;
  }

  get isUsedUp(): boolean {
    return this.cursor === this.batch.length && !(this.isTimed && this.changes.length > 0);
  }
}

/** The threads of a folder in one order: by their timestamps, or without those a record each in turn. */
export class Interleaver implements RecordReader {
  /** The thread whose turn it is comes first. */
  private readonly queue: Lane[];

  /** The files come in the order of their starts. */
  constructor(files: readonly ThreadFile[]) {
    this.queue = files.map((file) => new Lane(file));
  }

  async fill(batch: Batch): Promise<void> {
    const { queue } = this;
    try {
      while (queue.length > 0 && batch.length < batch.capacity) {
        const lane = queue[0];
        if (lane.isUsedUp && !(await lane.refill())) queue.shift();
        else if (lane.takeTurn(batch)) this.requeueFirst();
      }
    } catch (error) {
      // The records before it go first. The lane fails again at the next call.
      if (batch.length === 0) throw error;
    }
  }

  close(): void {
    for (const { reader } of this.queue.splice(0)) reader.close();
  }

  private requeueFirst(): void {
    const { queue } = this;
    const lane = queue[0];
    let place = 0;
    for (; place + 1 < queue.length && queue[place + 1].time <= lane.time; place++)
      queue[place] = queue[place + 1];
    queue[place] = lane;
  }
}
