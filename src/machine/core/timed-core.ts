import { Column, Head, MAX_DEPENDENCY_DISTANCE, Op } from '../../trace/batch.js';
import type { Machine } from '../machine.js';
import { Supplier } from '../request.js';
import type { Issuer } from '../time/clock.js';
import { Histogram } from '../time/histogram.js';
import { Core, Pause, type TraceThreads } from './core.js';
import { Pipeline, Stall } from './pipeline.js';
import { isRepeat, type Shortcut } from './shortcut.js';
import { StoreBuffer } from './store-buffer.js';

/** In a turn of fewer cycles than this, starting a run of hits costs more than it saves. */
const LONG_TURN = 4;
/** Or each turn in a loop within one line would search the batch to its end. */
const LONGEST_REPEAT = 32;

/** A core with an issue width, a window and a store buffer. Its accesses change the caches in program order. */
export class TimedCore extends Core implements Issuer {
  running = true;
  /** Set before `run`: the last cycle in which it may issue an access, and the last in which it may compute. */
  turnEndsAt = 0;
  computeEndsAt = Number.POSITIVE_INFINITY;
  /** The cycle from which its counters count. */
  startedAt = 0;
  loadCycles = 0;
  readonly loadLatencies = new Histogram();
  readonly pipeline: Pipeline;
  private readonly stores: StoreBuffer;
  private readonly hitLatency: number;
  private readonly hitStall: Stall;
  private readonly fetchLatency: number;
  private readonly hasRivals: boolean;
  /** When each recent load returned, by its number. */
  private readonly returns = new Float64Array(MAX_DEPENDENCY_DISTANCE + 1);
  private nextLoad = 0;
  /** How far the store buffer was behind when the counters started. */
  private inheritedDrain = 0;
  /** The record at the cursor is in the window, and waits for the cycle in `port.issueAt`. */
  private isScheduled = false;

  constructor(machine: Machine, index: number, seat: number, program: number, trace: TraceThreads) {
    super(machine, index, seat, program, trace);
    this.pipeline = new Pipeline(machine.spec.core, machine.layout.levels.length);
    this.stores = new StoreBuffer(machine.spec.core.storeBuffer);
    this.hitLatency = this.port.data.latency;
    this.hitStall = Stall.Load + Supplier.FirstCache + this.port.data.parts.level.index;
    this.fetchLatency = this.port.instructions?.latency ?? 0;
    this.hasRivals = machine.options.seats.flat().some((other) => other !== seat);
    machine.clock?.issuers.push(this);
  }

  get now(): number {
    return this.pipeline.now;
  }

  /** When it next has something to do. */
  get wakeAt(): number {
    if (this.isScheduled) return Math.max(this.port.issueAt, this.port.heldUntil);
    return this.pipeline.earliestCycleFor(
      Math.min(this.computeLeft, this.instructionMark - this.instructions),
    );
  }

  /** When all that it has begun is complete. */
  get idleAt(): number {
    return Math.max(this.pipeline.retiredAt, this.stores.drainedAt);
  }

  run(): Pause {
    const { end, port } = this;
    const { heads, low, high } = this.batch;
    for (let index = this.cursor; index < end; index++) {
      const isHeld = port.heldUntil > this.turnEndsAt;
      if (this.isScheduled === false && !isHeld && this.turnEndsAt - this.pipeline.now > LONG_TURN) {
        index = this.runHits(index);
        if (index === end) break;
      }
      const head = heads[index];
      const op: Op = head & Head.OpMask;
      if (this.isScheduled === false) {
        if (this.accesses >= this.accessMark) return this.pauseAt(index, Pause.AtMark);
        if (op >= Op.Compute) {
          if (op === Op.Barrier) return this.arrive(index);
          if (op === Op.Mark) {
            this.mark(index, this.pipeline.retiredAt);
            continue;
          }
          if (this.compute(index)) continue;
          return this.pauseAt(
            index,
            this.instructions >= this.instructionMark ? Pause.AtMark : Pause.TurnOver,
          );
        }
        if (op === Op.Fetch || !this.fetches) {
          if (this.instructions >= this.instructionMark) return this.pauseAt(index, Pause.AtMark);
          if (op === Op.Fetch && !this.fetches) return this.pauseAtFirstFetch(index);
          this.pipeline.enter();
        }
        this.schedule(op, head, index);
      }
      this.isScheduled = isHeld || port.issueAt > this.turnEndsAt;
      if (this.isScheduled) return this.pauseAt(index, Pause.TurnOver);
      const shortcut = op === Op.Fetch ? port.fetches : op === Op.Load ? port.loads : port.stores;
      const isHit = op <= Op.Fetch && shortcut?.tryHit(head, low[index], high[index]) === true;
      this.isScheduled = !isHit && shortcut !== null && this.awaitsTranslation(index);
      if (this.isScheduled) return this.pauseAt(index, Pause.TurnOver);

      this.records[op]++;
      if (op <= Op.Atomic) this.accesses++;
      if (op === Op.Fetch) this.noteFetch(index);
      else if (this.fetches === false) this.countImplied(1);
      if (shortcut === null) continue;
      if (!isHit) {
        port.perform(this.batch, index);
        this.finishWait(op, index);
      } else if (shortcut.hasWaited === true) this.finishWait(op, index);
      else if (op !== Op.Fetch) this.finishHit(op, index);
    }
    return this.pauseAt(end, Pause.OutOfRecords);
  }

  /** Goes on with the computation under way, if any, until the cycle `time` or the count `mark`. */
  computeUpTo(time: number, mark: number): void {
    while (this.computeLeft > 0 && this.instructions < mark) {
      const count = this.pipeline.enterMany(Math.min(this.computeLeft, mark - this.instructions), time - 1);
      if (count === 0) return;
      this.computeLeft -= count;
      this.instructions += count;
    }
  }

  /** Waits for all that it has begun: at a barrier, and before a replay of several threads. */
  drain(): void {
    if (this.stores.drainedAt > this.pipeline.retiredAt)
      this.pipeline.restartAt(this.idleAt, Stall.StoreBuffer);
  }

  /** Drains for the last time. As much of that wait as the warm-up left behind is not the measurement's. */
  finish(): void {
    const inherited = Math.min(this.inheritedDrain, this.idleAt - this.pipeline.retiredAt);
    this.drain();
    this.startedAt += inherited;
    this.pipeline.lostSlots[Stall.StoreBuffer] -= inherited * this.pipeline.width;
    this.inheritedDrain -= inherited;
  }

  /** Goes on after waiting for other threads. */
  resumeAt(time: number): void {
    this.pipeline.restartAt(Math.max(time, this.idleAt), Stall.Barrier);
  }

  override settle(): void {
    const hits = this.port.loads.settle();
    if (hits > 0) this.loadLatencies.add(this.hitLatency, hits);
    this.loadCycles += hits * this.hitLatency;
    super.settle();
  }

  /** Its cycles count from `time`, or from when what it has begun by then has retired. */
  resetCountersAt(time: number): void {
    this.resetCounters();
    const { pipeline } = this;
    // An instruction that is in the window but has not issued is still to be counted, and so is its slot.
    const isUncounted =
      this.isScheduled && (!this.fetches || (this.batch.heads[this.cursor] & Head.OpMask) === Op.Fetch);
    this.startedAt = Math.max(
      time,
      isUncounted ? Math.max(pipeline.olderRetiredAt, pipeline.retiredAt - 1) : pipeline.retiredAt,
    );
    if (isUncounted) pipeline.finish(this.startedAt + 1, Stall.Barrier);
    else pipeline.retireNextAfter(this.startedAt, Stall.Barrier);
    pipeline.lostSlots.fill(0);
    this.inheritedDrain = Math.max(0, this.stores.drainedAt - this.startedAt);
    this.loadCycles = 0;
    this.loadLatencies.reset();
  }

  /**
   * Runs records for as long as they are plain hits within the turn, short of the marks. Returns the index of the
   * first that is not, which may be scheduled already.
   */
  private runHits(start: number): number {
    const { port, pipeline } = this;
    const { words } = this.batch;
    const { loads, stores, fetches } = port;
    // Each `| 0` keeps a variable out of V8's tagged form.
    const capacity = this.batch.capacity | 0;
    const end = this.endBeforeMarks(start) | 0;
    const mayFetch = this.fetches === true;
    let lastFetch = -1;
    let lastLow = 0;
    let lastHigh = 0;
    let repeatMask = 0;
    let loadCount = 0;
    let storeCount = 0;
    let index = start | 0;
    while (index < end) {
      let head = 0;
      let low = 0;
      let high = 0;
      let next = index;
      const limit = Math.min(end, index + LONGEST_REPEAT) | 0;
      for (; next < limit; next = (next + 1) | 0) {
        head = words[next];
        low = words[(next + Math.imul(Column.Low, capacity)) | 0];
        high = words[(next + Math.imul(Column.High, capacity)) | 0];
        if (!isRepeat(head, low, high, lastLow, lastHigh, repeatMask)) break;
      }
      if (next > index) {
        const before = index;
        index = (index + this.runRepeats((next - index) | 0)) | 0;
        if (index > before) lastFetch = (index - 1) | 0;
        if (index < next) break;
        if (index === limit) continue;
      }
      const op = head & (Head.OpMask | Head.HintMask);
      const shortcut = op === Op.Load ? loads : op === Op.Store ? stores : fetches;
      if (op > Op.Fetch || shortcut === null || (op === Op.Fetch && !mayFetch)) break;
      if (op === Op.Fetch || !mayFetch) pipeline.enter();
      if (op === Op.Store || (head & Head.Dependent) !== 0) this.schedule(op, head, index);
      else port.issueAt = pipeline.now;
      if (port.issueAt > this.turnEndsAt || shortcut.tryHit(head, low, high) === false) {
        this.isScheduled = true;
        break;
      }
      if (shortcut.hasWaited === true) this.finishWait(op, index);
      else if (op === Op.Load) this.finishLoad(port.issueAt + this.hitLatency, this.hitStall);
      else if (op === Op.Store) this.finishHit(op, index);
      if (op === Op.Fetch) {
        lastFetch = index;
        lastLow = (low + (head >>> Head.SizeShift) - 1) | 0;
        lastHigh = high;
        repeatMask = shortcut.repeatMask | 0;
      } else {
        loadCount = (loadCount + (op ^ 1)) | 0;
        storeCount = (storeCount + op) | 0;
      }
      index = (index + 1) | 0;
    }
    this.countHits(index - start, loadCount, storeCount, lastFetch);
    return index;
  }

  /** Runs so many fetches that stay in the line of an earlier hit, as far as the turn allows. Returns how many. */
  private runRepeats(count: number): number {
    const { pipeline } = this;
    const fetches = this.port.fetches as Shortcut;
    if (pipeline.enterFreely(count, this.turnEndsAt) === true) {
      fetches.countTimedRepeats(count, pipeline);
      return count;
    }
    let done = 0;
    while (done < count && pipeline.enterNext(this.turnEndsAt)) {
      fetches.countTimedRepeats(1, pipeline);
      done++;
    }
    return done;
  }

  /** Whether other cores come first, because the record's page has yet to be translated. */
  private awaitsTranslation(index: number): boolean {
    const { port } = this;
    // A flush of all lines has no address.
    if (port.translator === null || !this.hasRivals || this.batch.heads[index] >>> Head.SizeShift === 0)
      return false;
    port.translateAhead(this.batch, index, port.translator);
    return port.heldUntil > this.turnEndsAt;
  }

  private finishHit(op: Op, index: number): void {
    const { heads, low, high } = this.batch;
    const doneAt = this.port.issueAt + this.hitLatency;
    if (op === Op.Load) this.finishLoad(doneAt, this.hitStall);
    else this.stores.add(doneAt, low[index], high[index], heads[index] >>> Head.SizeShift);
  }

  /** Works out the cycle in which the record issues. */
  private schedule(op: Op, head: number, index: number): void {
    const { pipeline, port } = this;
    if (op === Op.Store || op >= Op.Flush) pipeline.delay(this.stores.roomAt, Stall.StoreBuffer);
    // An atomic is a fence: it waits for everything before it.
    else if (op === Op.Atomic)
      pipeline.delay(Math.max(pipeline.olderRetiredAt, this.stores.drainedAt), Stall.Atomic);
    port.issueAt = pipeline.now;
    if ((head & Head.Dependent) === 0) return;
    for (let distances = this.batch.dependencies[index]; distances !== 0; distances >>>= 16) {
      const returnsAt = this.returns[(this.nextLoad - (distances & 0xffff)) & MAX_DEPENDENCY_DISTANCE];
      if (returnsAt > port.issueAt) port.issueAt = returnsAt;
    }
  }

  /** The port says when the access was done. */
  private finishWait(op: Op, index: number): void {
    const { port, pipeline, batch } = this;
    const size = batch.heads[index] >>> Head.SizeShift;
    if (op === Op.Load) {
      const hitAt = port.issueAt + this.hitLatency;
      const isForwarded =
        port.doneAt > hitAt && this.stores.covers(port.issueAt, batch.low[index], batch.high[index], size);
      if (isForwarded) port.doneAt = hitAt;
      this.loadCycles += port.doneAt - port.issueAt;
      this.loadLatencies.add(port.doneAt - port.issueAt);
      this.finishLoad(port.doneAt, isForwarded ? this.hitStall : Stall.Load + port.supplier);
    } else if (op === Op.Fetch) {
      // The front end runs ahead by the latency of a hit.
      pipeline.delay(port.doneAt - this.fetchLatency, Stall.Fetch);
    } else if (op === Op.Atomic) {
      this.finishLoad(port.doneAt, Stall.Atomic);
      pipeline.restartAt(pipeline.retiredAt, Stall.Atomic);
    } else if (op !== Op.Prefetch) {
      this.stores.add(port.doneAt, batch.low[index], batch.high[index], op === Op.Store ? size : 0);
    }
  }

  private finishLoad(doneAt: number, stall: Stall): void {
    this.returns[this.nextLoad] = doneAt;
    this.nextLoad = (this.nextLoad + 1) & MAX_DEPENDENCY_DISTANCE;
    this.pipeline.finish(doneAt, stall);
  }

  private arrive(index: number): Pause {
    this.records[Op.Barrier]++;
    this.barrier = this.batch.low[index];
    this.drain();
    return this.pauseAt(index + 1, Pause.AtBarrier);
  }

  /** Returns whether the record is finished. */
  private compute(index: number): boolean {
    this.loadCompute(index);
    this.computeUpTo(this.computeEndsAt + 1, this.instructionMark);
    return this.computeLeft === 0;
  }
}
