import type { CounterTable } from '../counter-table.js';
import type { Level } from '../layout.js';
import type { Request } from '../request.js';
import { BusyTime } from '../time/busy-time.js';
import type { Clock } from '../time/clock.js';
import { CacheCounter, type LevelCounters } from './counters.js';
import { LookUps } from './look-ups.js';
import { Mshrs } from './mshrs.js';
import { Ports } from './ports.js';

/** The cycles in which demand accesses were under way, and those in which they were waiting for a line. */
export class Activity {
  readonly accessing: BusyTime;
  readonly missing: BusyTime;

  constructor(clock: Clock) {
    this.accessing = new BusyTime(clock);
    this.missing = new BusyTime(clock);
  }

  reset(): void {
    this.accessing.reset();
    this.missing.reset();
  }
}

const enum Fill {
  SupplierMask = 0x1f,
  CyclesShift = 5,
  Unknown = 0x3ff_ffff,
}

/** All that one cache instance has only in timing mode. It serves one request at a time, as the cache does. */
export class CacheTiming {
  /** When the data of the line in each slot arrives. */
  readonly readyAt: Float64Array;
  /** In the lowest bits what supplies it, and above them the cycles that its miss takes after the look-up. */
  private readonly fills: Int32Array;
  readonly activity: Activity;
  /** Of each core that shares the instance. */
  readonly coreActivity: Activity[];
  readonly latency: number;
  private readonly counts: CounterTable;
  readonly ports: Ports[] | null;
  private readonly mshrs: Mshrs[] | null;
  private readonly shared: boolean;
  private arrivedAt = 0;
  private lookedUpAt = 0;
  private missedAt = 0;

  constructor(
    level: Level,
    private readonly firstCore: number,
    private readonly counters: LevelCounters,
    clock: Clock,
    /** It hears from one core and no cache. An access that waits to issue then waits for another that is here. */
    readonly isFirst: boolean,
  ) {
    const { latency, banks, ports, portCycles = 1, combinesLoads, mshrs } = level.spec;
    const perBank = <T>(make: () => T): T[] => Array.from({ length: banks }, make);
    this.readyAt = new Float64Array(level.sets * level.ways);
    this.fills = new Int32Array(level.sets * level.ways);
    this.latency = latency;
    this.counts = counters.byCore;
    this.ports =
      ports === 'unlimited'
        ? null
        : perBank(() => new Ports(ports, portCycles, clock, combinesLoads ? new LookUps(latency) : null));
    this.mshrs = mshrs === 'unlimited' ? null : perBank(() => new Mshrs(mshrs));
    this.shared = level.coresEach > 1;
    this.activity = new Activity(clock);
    this.coreActivity = Array.from({ length: level.coresEach }, () =>
      this.shared ? new Activity(clock) : this.activity,
    );
  }

  /** Takes a port and the time of a look-up. */
  enter(request: Request, bank: number): void {
    this.arrivedAt = request.time;
    if (this.ports !== null) {
      this.ports[bank].take(request);
      this.counts.add(request.core, CacheCounter.PortWaitCycles, request.time - this.arrivedAt);
      this.counters.bankWaitCycles[bank] += request.time - this.arrivedAt;
    }
    request.time += this.latency;
  }

  waitForLine(request: Request, slot: number): void {
    if (this.readyAt[slot] > request.time) request.time = this.readyAt[slot];
  }

  /** If the line was still on its way when the request came, makes the request wait for it and returns true. */
  merge(request: Request, slot: number): boolean {
    if (this.readyAt[slot] <= this.arrivedAt) return false;
    const cycles = this.fills[slot] >> Fill.CyclesShift;
    // The miss may be one that issues later than this request, which would then have fetched the line itself.
    if (cycles !== Fill.Unknown && request.time + cycles < this.readyAt[slot])
      this.readyAt[slot] = request.time + cycles;
    request.supplier = this.fills[slot] & Fill.SupplierMask;
    this.waitForLine(request, slot);
    return true;
  }

  noteFill(request: Request, slot: number): void {
    this.readyAt[slot] = request.time;
    const cycles =
      request.kind === 'writeback' ? Fill.Unknown : Math.min(Fill.Unknown, request.time - this.lookedUpAt);
    this.fills[slot] = (cycles << Fill.CyclesShift) | request.supplier;
  }

  hasFreeMshr(request: Request, bank: number): boolean {
    return this.mshrs === null || this.mshrs[bank].hasFree(request);
  }

  beginMiss(request: Request, bank: number): void {
    this.lookedUpAt = request.time;
    if (this.mshrs !== null) {
      const wanted = request.time;
      this.mshrs[bank].acquire(request);
      if (this.shared === false) request.heldFor += request.time - wanted;
      if (request.kind !== 'prefetch') {
        this.counts.add(request.core, CacheCounter.MshrWaitCycles, request.time - wanted);
      }
    }
    this.missedAt = request.time;
  }

  endMiss(request: Request, bank: number): void {
    if (this.mshrs !== null) this.mshrs[bank].release(request);
    if (request.kind === 'prefetch') return;
    const { core, time } = request;
    this.counts.add(core, CacheCounter.MissCycles, time - this.arrivedAt);
    this.counts.add(core, CacheCounter.OutstandingCycles, time - this.missedAt);
    this.activity.missing.add(this.missedAt, time);
    if (this.shared) this.coreActivity[core - this.firstCore].missing.add(this.missedAt, time);
  }

  /** Measures a request whose answer is ready. */
  leave(request: Request): void {
    if (request.kind === 'prefetch') return;
    const { core, time } = request;
    this.counts.add(core, CacheCounter.AccessCycles, time - this.arrivedAt);
    this.counters.accessTimes.add(time - this.arrivedAt);
    if (this.isFirst === true) this.activity.accessing.extend(this.arrivedAt, time);
    else this.activity.accessing.add(this.arrivedAt, time);
    if (this.shared) this.coreActivity[core - this.firstCore].accessing.add(this.arrivedAt, time);
  }

  resetCounters(): void {
    this.activity.reset();
    for (const activity of this.coreActivity) activity.reset();
  }
}
