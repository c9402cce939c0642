import { Batch, Op } from '../../trace/batch.js';
import type { Annotations } from '../../trace/source.js';
import type { Machine } from '../machine.js';
import { MemoryPort } from './memory-port.js';
import { NO_OPERATION, Operations } from './operations.js';
import { SiteMisses } from './site-misses.js';

/** Why a core stopped running records. */
export const enum Pause {
  /** It has reached `end`. */
  OutOfRecords,
  /** It has done `accessMark` accesses or `instructionMark` instructions, and the next record would go further. */
  AtMark,
  /** Its next access comes after the turn of another core. */
  TurnOver,
  AtBarrier,
}

/** The threads of one trace. Until one of them fetches, each of their accesses counts as an instruction. */
export class TraceThreads {
  hasFetches = false;
  readonly cores: Core[] = [];
  readonly operations: Operations | null;
  readonly sites: SiteMisses | null;

  constructor({ counters }: Machine, { operations, sites }: Annotations) {
    this.operations = operations ? new Operations(operations) : null;
    this.sites = sites ? new SiteMisses(sites, counters) : null;
  }
}

const NO_RECORDS = new Batch(0);

/**
 * What a core is to one thread, in both modes: a place in a batch, and counts of what it has done since the run
 * began. Threads that are time-sliced have one each, with the same seat.
 */
export abstract class Core {
  batch = NO_RECORDS;
  cursor = 0;
  end = 0;
  /** Loads, stores, atomics and fetches. */
  accesses = 0;
  instructions = 0;
  accessMark = Number.POSITIVE_INFINITY;
  instructionMark = Number.POSITIVE_INFINITY;
  /** The values of the two counts when the counters last restarted. */
  accessesBefore = 0;
  instructionsBefore = 0;
  /** Records by their Op, since the counters last restarted. */
  readonly records = new Float64Array(Op.Barrier + 1);
  /** How often its trace has started again. */
  replays = 0;
  /** After pausing at a barrier, its number. */
  barrier = 0;
  readonly port: MemoryPort;
  /** Whether this thread has fetched, so that its accesses belong to the instruction fetched last. */
  fetches = false;
  /** What is left of a Compute record that was interrupted. */
  protected computeLeft = 0;
  private operation = NO_OPERATION;
  private operationStartedAt = 0;
  private implied = 0;
  private impliedBefore = 0;

  constructor(
    machine: Machine,
    /** Its place among all the threads. */
    readonly index: number,
    /** The machine's core that it runs on. */
    readonly seat: number,
    readonly program: number,
    readonly trace: TraceThreads,
  ) {
    this.port = new MemoryPort(machine, seat, program, trace.sites);
    trace.cores.push(this);
  }

  /** Runs the records of `batch` from `cursor` on, and moves `cursor`. */
  abstract run(): Pause;

  get isComputing(): boolean {
    return this.computeLeft > 0;
  }

  /** Counted since the run began. */
  done(unit: 'accesses' | 'instructions'): number {
    return unit === 'accesses' ? this.accesses : this.instructions;
  }

  /** Brings a mark forward, so that it pauses after at most so many more. */
  pauseAfter(unit: 'accesses' | 'instructions', more: number): void {
    if (unit === 'accesses') this.accessMark = Math.min(this.accessMark, this.accesses + more);
    else this.instructionMark = Math.min(this.instructionMark, this.instructions + more);
  }

  /** Takes the next batch, and returns whether there was one. */
  feed(batch: Batch | undefined): boolean {
    this.batch = batch ?? NO_RECORDS;
    this.cursor = 0;
    this.end = this.batch.length;
    return batch !== undefined;
  }

  /** Brings the caches' counters up to date. */
  settle(): void {
    this.port.loads.settle();
    this.port.stores.settle();
    this.port.fetches?.settle();
  }

  resetCounters(): void {
    this.settle();
    this.records.fill(0);
    this.replays = 0;
    this.accessesBefore = this.accesses;
    this.instructionsBefore = this.instructions;
    this.impliedBefore = this.implied;
    // An operation that began in the warm-up is not measured.
    this.operation = NO_OPERATION;
    this.trace.operations?.reset();
    this.trace.sites?.misses.fill(0);
  }

  protected mark(index: number, time: number): void {
    if (this.operation !== NO_OPERATION)
      this.trace.operations?.add(this.operation, time - this.operationStartedAt);
    this.operation = this.batch.low[index];
    this.operationStartedAt = time;
  }

  /** Counts the instructions that accesses stand for in a thread that does not fetch. */
  protected countImplied(count: number): void {
    if (this.trace.hasFetches === true) return;
    this.instructions += count;
    this.implied += count;
  }

  /** Up to here, records that are one access and at most one instruction each cannot go past a mark. */
  protected endBeforeMarks(start: number): number {
    const room = Math.min(this.accessMark - this.accesses, this.instructionMark - this.instructions);
    return room < this.end - start ? (start + room) | 0 : this.end;
  }

  /** Counts a run of loads, stores and fetches at once. `lastFetch` is an index, or negative. */
  protected countHits(all: number, loads: number, stores: number, lastFetch: number): void {
    if (all === 0) return;
    this.records[Op.Load] += loads;
    this.records[Op.Store] += stores;
    this.records[Op.Fetch] += all - loads - stores;
    this.accesses += all;
    if (this.fetches === false) this.countImplied(all);
    if (lastFetch < 0) return;
    this.instructions += all - loads - stores - 1;
    this.noteFetch(lastFetch);
  }

  protected noteFetch(index: number): void {
    this.instructions++;
    this.port.fetchLow = this.batch.low[index];
    this.port.fetchHigh = this.batch.high[index];
  }

  /** The trace's first fetch takes back the implied instructions, so the marks have to be set again. */
  protected pauseAtFirstFetch(index: number): Pause {
    this.fetches = true;
    for (const core of this.trace.hasFetches ? [] : this.trace.cores) {
      core.instructions -= core.implied;
      core.instructionsBefore -= core.impliedBefore;
    }
    this.trace.hasFetches = true;
    return this.pauseAt(index, Pause.AtMark);
  }

  /** Starts or resumes a Compute record: `computeLeft` is then what remains of it. */
  protected loadCompute(index: number): void {
    if (this.computeLeft === 0)
      this.computeLeft = this.batch.high[index] * 2 ** 32 + (this.batch.low[index] >>> 0);
  }

  protected pauseAt(cursor: number, pause: Pause): Pause {
    this.cursor = cursor;
    return pause;
  }
}
