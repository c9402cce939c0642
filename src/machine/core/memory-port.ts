import type { AccessKind } from '../../policies/access.js';
import { type Batch, Head, Op } from '../../trace/batch.js';
import type { Cache } from '../cache/cache.js';
import { CacheCounter } from '../cache/counters.js';
import { CannotFollow } from '../followers.js';
import type { Machine } from '../machine.js';
import { Message } from '../network/network.js';
import { foldPc, Request, Supplier } from '../request.js';
import type { Translator } from '../translation/translator.js';
import { cachedLinesOf, flushLine } from './flusher.js';
import { Shortcut } from './shortcut.js';
import type { SiteMisses } from './site-misses.js';

const KIND_OF_OP: readonly AccessKind[] = [
  'load',
  'store',
  'fetch',
  'store',
  'prefetch',
  'store',
  'store',
  'store',
];

/** A core's way into the caches: it turns a record into one request for each line that it touches. */
export class MemoryPort {
  /** Set before an access: the cycle in which it issues. */
  issueAt = 0;
  /** After `perform`: when its last line was there, and what supplied that line. */
  doneAt = 0;
  supplier: number = Supplier.Memory;
  /**
   * When its latest miss got a register. No later access takes effect before then: misses that queue for one would
   * otherwise book what lies beyond far ahead of other cores' requests that get there sooner.
   */
  heldUntil = 0;
  /** The address of the latest fetch, which stands for the PC of records that have none. */
  fetchLow = 0;
  fetchHigh = 0;
  /** Whether a record with a PC of its own has come this way. */
  hasSeenPc = false;
  readonly data: Cache;
  /** Null where no cache holds instructions: fetches are then free. */
  readonly instructions: Cache | null;
  readonly loads: Shortcut;
  readonly stores: Shortcut;
  readonly fetches: Shortcut | null;
  /** The first cache that honours hints, if any does. */
  private readonly prefetchTarget: Cache | null;
  readonly translator: Translator | null;
  private readonly request = new Request();
  private readonly endpoint: number;
  private readonly shift: number;

  constructor(
    private readonly machine: Machine,
    core: number,
    private readonly program: number,
    private readonly sites: SiteMisses | null,
  ) {
    const { layout } = machine;
    const shortcutInto = (cache: Cache, op: Op): Shortcut =>
      new Shortcut(machine, cache, core, program, this, op);
    this.data = machine.entryOf(layout.dataPath, core) as Cache;
    this.instructions = machine.entryOf(layout.instructionPath, core);
    this.prefetchTarget = machine.entryOf(
      layout.dataPath.filter(({ spec }) => spec.hints === 'honour'),
      core,
    );
    this.loads = shortcutInto(this.data, Op.Load);
    this.stores = shortcutInto(this.data, Op.Store);
    this.fetches = this.instructions === null ? null : shortcutInto(this.instructions, Op.Fetch);
    this.translator = machine.translators[core] ?? null;
    this.request.core = core;
    this.endpoint = layout.coreEndpoint(core);
    this.shift = Math.log2(machine.spec.line) | 0;
  }

  perform(batch: Batch, index: number): void {
    const { sites } = this;
    if (sites === null) this.performOnLines(batch, index);
    else this.performAtSite(batch, index, sites);
  }

  /**
   * Translates the record's first line, and holds the port until that is done. An access that went on at once would
   * book what cores share far ahead of others that get there sooner.
   */
  translateAhead(batch: Batch, index: number, translator: Translator): void {
    const { request, shift, sites } = this;
    request.lineLow = (batch.low[index] >>> shift) | (batch.high[index] << -shift);
    request.lineHigh = (batch.high[index] >>> shift) | 0;
    request.forInstructions = (batch.heads[index] & Head.OpMask) === Op.Fetch;
    if (this.machine.spaces.programs > 1) this.machine.spaces.relocate(request, this.program);
    this.setOut();
    sites?.charge(this.rowOf(batch, index, sites), request.core, -1);
    translator.translate(request);
    sites?.charge(this.rowOf(batch, index, sites), request.core, 1);
    if (request.time > this.issueAt) this.heldUntil = Math.max(this.heldUntil, request.time);
  }

  private performAtSite(batch: Batch, index: number, sites: SiteMisses): void {
    const row = this.rowOf(batch, index, sites);
    sites.charge(row, this.request.core, -1);
    this.performOnLines(batch, index);
    sites.charge(row, this.request.core, 1);
  }

  private rowOf({ heads, low, pcLow }: Batch, index: number, sites: SiteMisses): number {
    if ((heads[index] & Head.OpMask) === Op.Fetch) return sites.rowOf(low[index]);
    return sites.rowOf((heads[index] & Head.HasPc) === 0 ? this.fetchLow : pcLow[index]);
  }

  private performOnLines(batch: Batch, index: number): void {
    const { request, shift } = this;
    const head = batch.heads[index];
    const op: Op = head & Head.OpMask;
    const low = batch.low[index];
    const high = batch.high[index];
    const hasPc = (head & Head.HasPc) !== 0;
    if (hasPc) this.hasSeenPc = true;
    const pcHigh = hasPc ? batch.pcHigh[index] : this.fetchHigh;
    request.pc = foldPc(hasPc ? batch.pcLow[index] : this.fetchLow, pcHigh);
    request.pcHigh = pcHigh;
    request.kind = KIND_OF_OP[op];
    request.hint = (head & Head.HintMask) >> Head.HintShift;
    request.priority = (head & Head.HintMask) === 0 ? 0 : batch.priorities[index];
    request.forInstructions = op === Op.Fetch;
    request.forWriting = op === Op.Store || op === Op.Atomic;
    this.doneAt = this.issueAt;

    let left = head >>> Head.SizeShift;
    if (op >= Op.Flush && this.machine.options.followers)
      throw new CannotFollow('a flush reaches every level');
    if (left === 0) this.flushEverything(op);
    let lineLow = (low >>> shift) | (high << -shift);
    let lineHigh = (high >>> shift) | 0;
    for (let offset = low & ((1 << shift) - 1); left > 0; offset = 0) {
      request.offset = offset;
      request.size = Math.min(left, (1 << shift) - offset);
      left -= request.size;
      request.lineLow = lineLow;
      request.lineHigh = lineHigh;
      if (this.machine.spaces.programs > 1) this.machine.spaces.relocate(request, this.program);
      this.setOut();
      if (this.translator !== null) this.translate(this.translator);
      this.performOnLine(op);
      lineLow = (lineLow + 1) | 0;
      if (lineLow === 0) lineHigh++;
    }
  }

  private setOut(): void {
    const { request } = this;
    request.at = this.endpoint;
    request.time = this.issueAt;
    request.locatedIn = Supplier.Memory;
    request.heldFor = 0;
  }

  private translate(translator: Translator): void {
    const { request } = this;
    translator.translate(request);
    request.heldFor = request.time - this.issueAt;
    // The first cache takes the wait for a part of the access, which keeps its busy time free of gaps.
    const { timing } = (request.forInstructions ? (this.instructions as Cache) : this.data).parts;
    if (timing?.isFirst) timing.activity.accessing.extend(this.issueAt, request.time);
  }

  private performOnLine(op: Op): void {
    const { request, endpoint } = this;
    const { network, prefetches } = this.machine;
    if (op === Op.Load || op === Op.Fetch) {
      (op === Op.Load ? this.data : (this.instructions as Cache)).read(request);
      network.send(request, endpoint, Message.Data);
      if (this.machine.clock !== null && request.wasHit && request.supplier >= Supplier.FirstCache)
        this.countHit();
    } else if (request.forWriting) {
      this.data.write(request);
      network.send(request, endpoint, Message.Ack);
      this.machine.writeLog?.noteStore(request);
    } else if (op === Op.Prefetch) this.prefetchTarget?.prefetch(request);
    else flushLine(this.machine, request, op);
    if (prefetches.length > 0) prefetches.issueAll();
    if (this.machine.clock !== null) this.noteTime();
  }

  private noteTime(): void {
    const { request } = this;
    if (request.heldFor > 0) this.heldUntil = Math.max(this.heldUntil, this.issueAt + request.heldFor);
    this.machine.memory.dram?.holdBack(request);
    if (request.time < this.doneAt) return;
    this.doneAt = request.time;
    this.supplier = request.supplier;
  }

  private countHit(): void {
    const { core, supplier, time } = this.request;
    const { byCore } = this.machine.counters[supplier - Supplier.FirstCache];
    byCore.add(core, CacheCounter.ReadHits);
    byCore.add(core, CacheCounter.ReadHitCycles, time - this.issueAt);
  }

  private flushEverything(op: Op): void {
    const lines = cachedLinesOf(this.machine, this.program);
    for (let at = 0; at < lines.length; at += 2) {
      this.request.lineLow = lines[at];
      this.request.lineHigh = lines[at + 1];
      this.setOut();
      this.performOnLine(op);
    }
  }
}
