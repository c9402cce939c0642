import { InputError } from '../../support/errors.js';
import { Batch, Head, Hint, MAX_ACCESS_SIZE, MAX_DEPENDENCY_DISTANCE, Op } from '../../trace/batch.js';
import { copyRecord } from '../../trace/records.js';
import type { AccessSource, BatchStream } from '../../trace/source.js';
import { isDataAccess } from '../lines/reader.js';

const SIZE_MASK = MAX_ACCESS_SIZE << Head.SizeShift;
const BATCH_RECORDS = 8192;
/** A power of two above every distance. */
const LOADS_KEPT = MAX_DEPENDENCY_DISTANCE + 1;

/** Where the recent loads of one thread have gone, since a load that is cut counts as several. */
class Loads {
  read = 0;
  written = 0;
  /** By a load's number as read, its last piece's number as written. */
  readonly places = new Float64Array(LOADS_KEPT);

  /** The distances of a record that is about to be written. One that has grown too long is cut to the longest. */
  translate(dependencies: number): number {
    return this.distanceOf(dependencies & 0xffff) | (this.distanceOf(dependencies >>> 16) << 16);
  }

  private distanceOf(distance: number): number {
    if (distance === 0) return 0;
    const place =
      distance > this.read ? this.read - distance : this.places[(this.read - distance) % LOADS_KEPT];
    return Math.min(this.written - place, MAX_DEPENDENCY_DISTANCE);
  }
}

/**
 * A source's records, with `evict-me` on the line accesses that have a 1 and no hint on the others. A record has
 * one hint, so one whose lines differ is cut between them.
 */
export class HintedTrace implements BatchStream {
  /** How many records the cuts have added. */
  added = 0;
  private readonly stream: BatchStream;
  private readonly batch: Batch;
  private records = new Batch(0);
  private cursor = 0;
  private access = 0;
  private readonly loads = new Map<number, Loads>();

  constructor(
    private readonly source: AccessSource,
    private readonly line: number,
    private readonly evictMe: Uint8Array,
  ) {
    this.stream = source.inOrder();
    this.batch = new Batch(BATCH_RECORDS + Math.ceil(MAX_ACCESS_SIZE / line) + 1);
  }

  async next(): Promise<Batch | undefined> {
    const { batch } = this;
    batch.length = 0;
    if (this.cursor === this.records.length) {
      const records = await this.stream.next();
      if (records === undefined) return this.finish();
      this.records = records;
      this.cursor = 0;
    }
    while (this.cursor < this.records.length && batch.length < BATCH_RECORDS) this.copy(this.cursor++);
    return batch;
  }

  close(): Promise<void> {
    return this.stream.close();
  }

  private finish(): undefined {
    if (this.access === this.evictMe.length) return undefined;
    const counts = `found ${this.access} accesses on reading it again, expected ${this.evictMe.length}`;
    throw new InputError(`${this.source.name}: ${counts} as before`);
  }

  private copy(index: number): void {
    const { records, batch, line, evictMe } = this;
    const head = records.heads[index];
    const op: Op = head & Head.OpMask;
    const isLoad = op === Op.Load || op === Op.Atomic;
    const loads = isLoad || head & Head.Dependent ? this.loadsOf(records.threads[index]) : undefined;
    const size = head >>> Head.SizeShift;
    let done = 0;
    do {
      const piece = batch.length;
      copyRecord(records, index, batch);
      if (loads && head & Head.Dependent)
        batch.dependencies[piece] = loads.translate(records.dependencies[index]);
      if (!isDataAccess(head)) return;
      const low = (records.low[index] + done) | 0;
      const mark = evictMe[this.access++];
      let length = line - (low & (line - 1));
      for (; done + length < size && evictMe[this.access] === mark; this.access++) length += line;
      length = Math.min(length, size - done);
      const hint = mark === 1 ? Hint.EvictMe << Head.HintShift : 0;
      batch.heads[piece] = (head & ~(SIZE_MASK | Head.HintMask)) | (length << Head.SizeShift) | hint;
      if (done > 0) {
        batch.low[piece] = low;
        if (low >>> 0 < records.low[index] >>> 0) batch.high[piece]++;
        this.added++;
      }
      if (loads && isLoad) loads.written++;
      done += length;
    } while (done < size);
    if (loads && isLoad) loads.places[loads.read++ % LOADS_KEPT] = loads.written - 1;
  }

  private loadsOf(thread: number): Loads {
    let loads = this.loads.get(thread);
    if (loads === undefined) {
      loads = new Loads();
      this.loads.set(thread, loads);
    }
    return loads;
  }
}
