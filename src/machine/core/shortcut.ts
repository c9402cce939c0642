import type { ReplacementPolicy } from '../../policies/replacement/policy.js';
import { ABSENT } from '../../support/line-table.js';
import { Head, Op } from '../../trace/batch.js';
import type { AddressSpaces } from '../address-spaces.js';
import type { Cache } from '../cache/cache.js';
import type { CacheTiming } from '../cache/cache-timing.js';
import { CacheCounter } from '../cache/counters.js';
import { State, type TagArray } from '../cache/tag-array.js';
import type { Machine } from '../machine.js';
import { Request, Supplier } from '../request.js';
import type { Tlb } from '../translation/tlb.js';
import type { Pipeline } from './pipeline.js';

const MAX_GUESSES = 2048;

/** When an access issues; and, for one that has had to wait, when its data was there and from where. */
interface Issue {
  readonly issueAt: number;
  doneAt: number;
  supplier: number;
}

/**
 * Whether a record is a plain fetch within the line of an earlier one, whose last byte is given. `mask` is the
 * `repeatMask` of the fetches' Shortcut, once that fetch has hit there, and otherwise 0.
 */
export function isRepeat(
  head: number,
  low: number,
  high: number,
  lastLow: number,
  lastHigh: number,
  mask: number,
): boolean {
  const last = (low + (head >>> Head.SizeShift) - 1) | 0;
  const kind = (head & (Head.OpMask | Head.HintMask | Head.Dependent)) ^ Op.Fetch;
  return ((((low ^ lastLow) | (last ^ lastLow)) & mask) | (high ^ lastHigh) | kind | (~mask >>> 31)) === 0;
}

/**
 * The common case: an access without a hint finds its line in the core's own first cache. It does what the cache
 * would do, or nothing at all, and then the access takes the full path.
 */
export class Shortcut {
  /** After `tryHit`: the access waited for a port or for its line, and `issue` says until when. */
  hasWaited = false;
  /** Those that did not wait. They are not yet in the cache's counters. */
  private hits = 0;
  /** The line size; or -1, which no access fits, where the cache has work to do on every hit. */
  private readonly fits: number;
  /**
   * The bits of an address that name its line; or 0, unless the cache holds only instructions and has ports to
   * spare. There, a fetch from the line that has just hit is sure to hit and to change nothing.
   */
  readonly repeatMask: number;
  private readonly offsetMask: number;
  private readonly shift: number;
  /** Whether the cache knows a line by another number than the program does. */
  private readonly isMoved: boolean;
  private readonly spaces: AddressSpaces | null;
  private readonly tlb: Tlb | null;
  private readonly pageShift: number;
  /** By a line's lowest bits, the slot and the set in which such a line was last found. */
  private readonly guesses: Int32Array;
  private readonly guessMask: number;
  private readonly tags: TagArray;
  private readonly low: Int32Array;
  private readonly high: Int32Array;
  private readonly states: Uint16Array;
  private readonly recent: Int32Array;
  private readonly policy: ReplacementPolicy;
  private readonly timing: CacheTiming | null;
  private readonly supplier: number;
  /** What the line's state must have. A write-through cache never has what a store needs. */
  private readonly required: number;
  private readonly request = new Request();

  constructor(
    machine: Machine,
    private readonly cache: Cache,
    private readonly core: number,
    private readonly program: number,
    private readonly issue: Issue,
    op: Op,
  ) {
    const { level, store, timing, classifier, observers } = cache.parts;
    const { spec } = level;
    const isPlain =
      machine.layout.facesOneCore(level) && spec.banks === 1 && (classifier ?? observers) === null;
    this.fits = isPlain && store.policy.orderOnly === true ? machine.spec.line : -1;
    this.required = op === Op.Store ? State.Dirty | State.Writable : 0;
    const repeats = spec.holds === 'instructions' && (timing?.ports ?? null) === null && this.fits > 0;
    this.repeatMask = repeats ? -machine.spec.line : 0;
    this.offsetMask = machine.spec.line - 1;
    this.shift = Math.log2(machine.spec.line) | 0;
    this.spaces = machine.spaces.programs > 1 ? machine.spaces : null;
    const translator = machine.translators[core];
    this.tlb = (op === Op.Fetch ? translator?.instructions : translator?.data) ?? null;
    this.pageShift = translator?.pageShift ?? 0;
    this.isMoved = this.spaces !== null || this.tlb !== null;
    // With many cores, large tables would push each other out of the host's cache.
    this.guessMask = (MAX_GUESSES >> Math.min(4, 31 - Math.clz32(machine.spec.cores))) - 1;
    this.guesses = new Int32Array(2 * (this.guessMask + 1));
    this.tags = store.tags;
    this.low = store.tags.low;
    this.high = store.tags.high;
    this.states = store.tags.states;
    this.recent = store.recent;
    this.policy = store.policy;
    this.timing = timing;
    this.supplier = Supplier.FirstCache + level.index;
    this.request.core = core;
    this.request.kind = op === Op.Load ? 'load' : op === Op.Store ? 'store' : 'fetch';
  }

  countRepeats(count: number): void {
    this.hits += count;
  }

  countTimedRepeats(count: number, { firstEnteredAt, now }: Pipeline): void {
    const { activity, latency } = this.timing as CacheTiming;
    this.hits += count;
    if (latency > 0) activity.accessing.extend(firstEnteredAt, now + latency);
  }

  /** Adds the hits so far to the cache's counters, and returns their number. */
  settle(): number {
    const { hits, core, timing } = this;
    const { counters } = this.cache.parts;
    this.hits = 0;
    counters.byCore.add(core, CacheCounter.Hits, hits);
    if (timing === null || hits === 0) return hits;
    counters.byCore.add(core, CacheCounter.AccessCycles, hits * timing.latency);
    counters.accessTimes.add(timing.latency, hits);
    if (this.required !== 0) return hits;
    counters.byCore.add(core, CacheCounter.ReadHits, hits);
    counters.byCore.add(core, CacheCounter.ReadHitCycles, hits * timing.latency);
    return hits;
  }

  tryHit(head: number, low: number, high: number): boolean {
    if ((low & this.offsetMask) + (head >>> Head.SizeShift) > this.fits || (head & Head.HintMask) !== 0)
      return this.repeatMask !== 0 && this.tryTwoLines(head, low, high);
    const guess = this.locate(low, high);
    if (guess === ABSENT) return false;
    const { timing } = this;
    const slot = this.guesses[guess];
    if (timing === null) this.hits++;
    else if (timing.ports === null && timing.readyAt[slot] <= this.issue.issueAt) this.countPrompt(timing);
    else if (this.repeatMask === 0) this.wait(timing, slot);
    else return false;
    this.use(this.guesses[guess + 1], slot);
    return true;
  }

  /** An instruction that lies across two lines. */
  private tryTwoLines(head: number, low: number, high: number): boolean {
    const next = ((low | this.offsetMask) + 1) | 0;
    const rest = (low & this.offsetMask) + (head >>> Head.SizeShift) - this.fits;
    if ((head & Head.HintMask) !== 0 || next === 0 || rest > this.fits) return false;
    const first = this.locate(low, high);
    if (first === ABSENT) return false;
    const { guesses, timing } = this;
    const slot = guesses[first];
    const set = guesses[first + 1];
    const second = this.locate(next, high);
    if (second === ABSENT) return false;
    if (timing !== null) {
      if (Math.max(timing.readyAt[slot], timing.readyAt[guesses[second]]) > this.issue.issueAt) return false;
      this.countPrompt(timing);
    }
    this.hits += timing === null ? 2 : 1;
    this.use(set, slot);
    this.use(guesses[second + 1], guesses[second]);
    return true;
  }

  /** Where `guesses` has the line, if the cache holds it in a plain state; or ABSENT. */
  private locate(low: number, high: number): number {
    const { shift, required } = this;
    let lineLow = (low >>> shift) | (high << -shift);
    let lineHigh = (high >>> shift) | 0;
    if (this.isMoved === true) {
      if (!this.move(lineLow, lineHigh)) return ABSENT;
      lineLow = this.request.lineLow;
      lineHigh = this.request.lineHigh;
    }
    const guess = (lineLow & this.guessMask) << 1;
    let slot = this.guesses[guess];
    if (this.low[slot] !== lineLow || this.high[slot] !== lineHigh) {
      slot = this.search(guess, lineLow, lineHigh);
      if (slot === ABSENT) return ABSENT;
    }
    return (this.states[slot] & (State.NeedsAttention | required)) === required ? guess : ABSENT;
  }

  /** Leaves the machine's number for the line in `request`, unless that has to be waited for. */
  private move(lineLow: number, lineHigh: number): boolean {
    const { request, tlb } = this;
    request.lineLow = lineLow;
    request.lineHigh = lineHigh;
    this.spaces?.relocate(request, this.program);
    if (tlb === null) return true;
    const entry = tlb.use((request.lineLow >>> this.pageShift) | 0, request.lineHigh);
    if (entry === ABSENT || tlb.readyAt[entry] > this.issue.issueAt) return false;
    request.lineLow ^= tlb.changes[entry];
    return true;
  }

  private search(guess: number, lineLow: number, lineHigh: number): number {
    const set = this.cache.parts.setMap.setOf(lineLow, lineHigh);
    const slot = this.tags.find(set, lineLow, lineHigh);
    if (slot !== ABSENT) {
      this.guesses[guess] = slot;
      this.guesses[guess + 1] = set;
    }
    return slot;
  }

  private use(set: number, slot: number): void {
    if (this.recent[set] === slot) return;
    this.recent[set] = slot;
    this.policy.onHit(set, (slot - Math.imul(set, this.tags.ways)) | 0, this.request);
  }

  private countPrompt({ activity, latency }: CacheTiming): void {
    const { issueAt } = this.issue;
    activity.accessing.extend(issueAt, issueAt + latency);
    this.hasWaited = false;
    this.hits++;
  }

  /** Takes a port, and waits for the line if it is still on its way. */
  private wait(timing: CacheTiming, slot: number): void {
    const { request, issue, core } = this;
    request.lineLow = this.low[slot];
    request.lineHigh = this.high[slot];
    request.time = issue.issueAt;
    request.supplier = this.supplier;
    timing.enter(request, 0);
    const isMerged = timing.merge(request, slot);
    const cycles = request.time - issue.issueAt;
    if (!isMerged && cycles === timing.latency) {
      this.countPrompt(timing);
      return;
    }
    const { byCore } = this.cache.parts.counters;
    byCore.add(core, isMerged ? CacheCounter.Merges : CacheCounter.Hits);
    if (!isMerged && this.required === 0) {
      byCore.add(core, CacheCounter.ReadHits);
      byCore.add(core, CacheCounter.ReadHitCycles, cycles);
    }
    timing.leave(request);
    issue.doneAt = request.time;
    issue.supplier = request.supplier;
    this.hasWaited = true;
  }
}
