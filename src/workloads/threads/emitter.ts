import { Batch, Head, MAX_DEPENDENCY_DISTANCE, Op } from '../../trace/batch.js';
import { appendRecord } from '../../trace/records.js';

export const WORD_BYTES = 8;

const BATCH_RECORDS = 2048;
/** How many records a body may add between two looks at `isFull`. */
const HEADROOM = 256;
const NO_OPERATION = -1;

/** Where a generated thread puts its records. Addresses are below 2^53. */
export class Emitter {
  readonly batch = new Batch(BATCH_RECORDS);
  /** Loads and atomics so far. */
  loads = 0;
  /** Of each access. */
  bytes = WORD_BYTES;

  constructor(
    readonly thread: number,
    private readonly takesMarks: boolean,
  ) {}

  get isFull(): boolean {
    return this.batch.length >= BATCH_RECORDS - HEADROOM;
  }

  /** With `after`, it waits for an earlier load: 1 is the previous one. */
  load(address: number, pc: number, after = 0): void {
    this.access(Op.Load, address, pc, after);
    this.loads++;
  }

  store(address: number, pc: number, after = 0): void {
    this.access(Op.Store, address, pc, after);
  }

  atomic(address: number, pc: number): void {
    this.access(Op.Atomic, address, pc, 0);
    this.loads++;
  }

  /** Fewer than 2^32 instructions that touch no memory. */
  compute(instructions: number): void {
    if (instructions > 0) appendRecord(this.batch, Op.Compute, this.thread, instructions | 0, 0);
  }

  /** Writes every dirty line to memory. */
  cleanAll(): void {
    appendRecord(this.batch, Op.Clean, this.thread, 0, 0);
  }

  barrier(): void {
    appendRecord(this.batch, Op.Barrier, this.thread, 0, 0);
  }

  /** Ends the operation under way, and begins this one of the source's `operations`, if any. */
  mark(operation = NO_OPERATION): void {
    if (this.takesMarks) appendRecord(this.batch, Op.Mark, this.thread, operation, 0);
  }

  private access(op: Op, address: number, pc: number, after: number): void {
    const { batch } = this;
    const waits = after > 0 && after <= MAX_DEPENDENCY_DISTANCE && after <= this.loads;
    const head = op | Head.HasPc | (waits ? Head.Dependent : 0) | (this.bytes << Head.SizeShift);
    const index = appendRecord(batch, head, this.thread, address | 0, (address * 2 ** -32) | 0);
    batch.pcLow[index] = pc;
    if (waits) batch.dependencies[index] = after;
  }
}
