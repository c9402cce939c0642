import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { type Batch, Head, MAX_ACCESS_SIZE, Op } from '../../trace/batch.js';
import { mergePrograms, nameOf, type Programs, type ThreadOrigin } from '../../trace/merge.js';
import { BATCH_LINES, withRoom } from './arrays.js';
import { shiftOf } from './geometry.js';
import { Numbering } from './numbering.js';

export const NO_PC = -1;
const MAX_PROGRAMS = 256;

export interface LineOptions {
  /** Bytes, a power of two. */
  readonly line: number;
  /** False leaves the `lines` column empty, and keeps memory constant. */
  readonly numbered?: boolean;
  /** Whether to fill the `pcs` column. */
  readonly pcs?: boolean;
}

/** Loads, stores and atomics, one entry for each line that they touch. */
export class LineBatch {
  length = 0;
  /** Numbers in `LineReader.lines`. */
  readonly lines: Int32Array;
  /** The address divided by the line size. */
  readonly low: Int32Array;
  readonly high: Int32Array;
  /** As in the record, for its operation and hint. */
  readonly heads: Int32Array;
  /** Indices into `LineReader.threads`. */
  readonly threads: Int32Array;
  readonly programs: Int32Array;
  /** Numbers in `LineReader.pcs`, or NO_PC. */
  readonly pcs: Int32Array;

  constructor(capacity: number) {
    this.lines = new Int32Array(capacity);
    this.low = new Int32Array(capacity);
    this.high = new Int32Array(capacity);
    this.heads = new Int32Array(capacity);
    this.threads = new Int32Array(capacity);
    this.programs = new Int32Array(capacity);
    this.pcs = new Int32Array(capacity);
  }
}

export function isDataAccess(head: number): boolean {
  const op: Op = head & Head.OpMask;
  return op <= Op.Store || op === Op.Atomic;
}

/** One pass over the data accesses of a workload. */
export class LineReader {
  /** Counts what has been handed out so far, as do the next three. */
  accesses = 0;
  readonly lines = new Numbering('lines');
  readonly pcs = new Numbering('PCs');
  readonly threads: ThreadOrigin[] = [];
  /** Of all kinds. */
  records = 0;
  /** Prefetches and flushes, which are left out. */
  skipped = 0;
  /** All the heads of the accesses, joined by OR. */
  private allHeads = 0;
  private readonly batch: LineBatch;
  private readonly shift: number;
  private readonly indexOfThread = new Map<number, number>();
  /** For each thread its latest fetch: whether there was one, then the two halves. */
  private fetches = new Int32Array(3);

  constructor(
    private readonly programs: Programs,
    private readonly options: LineOptions,
  ) {
    this.shift = shiftOf('line', options.line);
    this.batch = new LineBatch(BATCH_LINES + (MAX_ACCESS_SIZE >> this.shift) + 1);
    if (programs.length > MAX_PROGRAMS)
      throw new InputError(`found ${programs.length} programs, expected at most ${MAX_PROGRAMS}`);
  }

  get hasHints(): boolean {
    return (this.allHeads & Head.HintMask) !== 0;
  }

  /** To be asked after the pass. */
  warnings(): string[] {
    const skipped = `left out ${formatNumber(this.skipped)} prefetch and flush records, which a simulation would act on`;
    return this.skipped > 0 ? [skipped] : [];
  }

  /** Hands over every batch, valid only during the call. Refuses a workload with no data access. */
  async read(consume: (batch: LineBatch) => void): Promise<void> {
    const stream = await mergePrograms(this.programs);
    const originOf = (thread: number): ThreadOrigin => stream.originOf(thread);
    try {
      for (let records = await stream.next(); records; records = await stream.next()) {
        this.records += records.length;
        for (let index = 0; index < records.length; ) {
          index = this.split(records, index, originOf);
          if (this.options.numbered !== false) this.lines.numberAll(this.batch, this.batch.lines);
          this.accesses += this.batch.length;
          if (this.batch.length > 0) consume(this.batch);
        }
      }
    } finally {
      await stream.close();
    }
    if (this.accesses === 0)
      throw new InputError(`${nameOf(this.programs)}: found no load, store or atomic, expected at least one`);
  }

  /** Fills the batch from the records at `start` on, and returns the index of the first that it has not taken. */
  private split(records: Batch, start: number, originOf: (thread: number) => ThreadOrigin): number {
    const { batch, shift } = this;
    const wantsPcs = this.options.pcs === true;
    const offsetMask = (1 << shift) - 1;
    const carryMask = shift === 0 ? 0 : -1;
    const { low, high, heads, threads, programs, pcs } = batch;
    let length = 0;
    let ownNumber = -1;
    let thread = 0;
    let program = 0;
    let allHeads = 0;
    let index = start;
    for (; index < records.length && length < BATCH_LINES; index++) {
      const head = records.heads[index];
      const isData = isDataAccess(head);
      if (!isData) {
        const op: Op = head & Head.OpMask;
        if (op >= Op.Prefetch && op <= Op.Discard) this.skipped++;
        if (op !== Op.Fetch || !wantsPcs) continue;
      }
      if (records.threads[index] !== ownNumber) {
        ownNumber = records.threads[index];
        thread = this.indexOfThread.get(ownNumber) ?? this.addThread(ownNumber, originOf(ownNumber));
        program = this.threads[thread].program;
      }
      const address = records.low[index];
      if (!isData) {
        this.fetches[3 * thread] = 1;
        this.fetches[3 * thread + 1] = address;
        this.fetches[3 * thread + 2] = records.high[index];
        continue;
      }
      allHeads |= head;
      const pc = wantsPcs ? this.pcOf(records, index, thread) : NO_PC;
      let lineLow = (address >>> shift) | ((records.high[index] << -shift) & carryMask);
      let lineHigh = (records.high[index] >>> shift) | 0;
      for (let more = ((address & offsetMask) + (head >>> Head.SizeShift) - 1) >> shift; ; more--) {
        low[length] = lineLow;
        high[length] = lineHigh;
        heads[length] = head;
        threads[length] = thread;
        programs[length] = program;
        pcs[length++] = pc;
        if (more <= 0) break;
        lineLow = (lineLow + 1) | 0;
        if (lineLow === 0) lineHigh = (lineHigh + 1) | 0;
      }
    }
    this.allHeads |= allHeads;
    batch.length = length;
    return index;
  }

  private pcOf(records: Batch, index: number, thread: number): number {
    const { fetches } = this;
    const { program } = this.threads[thread];
    if (records.heads[index] & Head.HasPc)
      return this.pcs.numberOf(records.pcLow[index], records.pcHigh[index], program);
    if (fetches[3 * thread] === 0) return NO_PC;
    return this.pcs.numberOf(fetches[3 * thread + 1], fetches[3 * thread + 2], program);
  }

  private addThread(ownNumber: number, origin: ThreadOrigin): number {
    const index = this.threads.push(origin) - 1;
    this.indexOfThread.set(ownNumber, index);
    this.fetches = withRoom(this.fetches, 3 * this.threads.length);
    return index;
  }
}
