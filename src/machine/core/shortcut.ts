import type { ReplacementPolicy } from '../../policies/replacement/policy.js';
import { ABSENT } from '../../support/line-table.js';
import { type Batch, Head, Op } from '../../trace/batch.js';
import type { AddressSpaces } from '../address-spaces.js';
import type { Cache } from '../cache/cache.js';
import type { CacheTiming } from '../cache/cache-timing.js';
import { CacheCounter } from '../cache/counters.js';
import type { SetMap } from '../cache/set-map.js';
import { State, type TagArray } from '../cache/tag-array.js';
import type { Machine } from '../machine.js';
import { Request } from '../request.js';
import type { Tlb } from '../translation/tlb.js';
import type { Pipeline } from './pipeline.js';

const PLAIN_MASK = Head.OpMask | Head.HintMask | Head.Dependent;

/**
 * The common case, kept small enough to be inlined: a plain hit in a core's own first cache. It does what the
 * cache would do, or nothing at all, and then the access takes the full path.
 */
export class Shortcut {
  /** Not yet in the cache's counters. */
  private hits = 0;
  /** The line size; or -1, which no access fits, where the cache has work to do on every hit. */
  private readonly fits: number;
  /**
   * The bits of an address that name its line; or 0, unless the cache holds only instructions and has ports to spare. There, a
   * fetch from the line that has just hit is sure to hit and to change nothing.
   */
  private readonly repeatMask: number;
  private readonly offsetMask: number;
  private readonly shift: number;
  private readonly spaces: AddressSpaces | null;
  private readonly tlb: Tlb | null;
  private readonly pageShift: number;
  private readonly isLoad: boolean;
  private readonly setMap: SetMap;
  private readonly tags: TagArray;
  private readonly recent: Int32Array;
  private readonly policy: ReplacementPolicy;
  private readonly timing: CacheTiming | null;
  /** What the line's state must have. A write-through cache never has what a store needs. */
  private readonly required: number;
  private readonly scratch = new Request();

  /** `issue` holds the cycle of the access. */
  constructor(
    machine: Machine,
    private readonly cache: Cache,
    private readonly core: number,
    private readonly program: number,
    private readonly issue: { readonly issueAt: number },
    op: Op,
  ) {
    const { level, store, setMap, timing, classifier, observers } = cache.parts;
    const { spec } = level;
    const isPlain =
      machine.layout.facesOneCore(level) && spec.banks === 1 && (classifier ?? observers) === null;
    this.fits = isPlain && store.policy.orderOnly === true ? machine.spec.line : -1;
    this.required = op === Op.Store ? State.Dirty | State.Writable : 0;
    this.repeatMask =
      spec.holds === 'instructions' && (timing?.ports ?? null) === null ? -machine.spec.line : 0;
    this.offsetMask = machine.spec.line - 1;
    this.shift = Math.log2(machine.spec.line) | 0;
    this.spaces = machine.spaces.programs > 1 ? machine.spaces : null;
    const translator = machine.translators[core];
    this.tlb = (op === Op.Fetch ? translator?.instructions : translator?.data) ?? null;
    this.pageShift = translator?.pageShift ?? 0;
    this.isLoad = op === Op.Load;
    this.setMap = setMap;
    this.tags = store.tags;
    this.recent = store.recent;
    this.policy = store.policy;
    this.timing = timing;
  }

  /** How many records from `start` on are fetches within the line of an earlier one that hit here. */
  repeatsFrom({ heads, low, high }: Batch, start: number, end: number, earlier: number): number {
    const { repeatMask } = this;
    const earlierLow = low[earlier];
    const earlierHigh = high[earlier];
    let index = start;
    for (; index < end && repeatMask !== 0; index++) {
      const head = heads[index];
      const first = low[index];
      const last = (first + (head >>> Head.SizeShift) - 1) | 0;
      const elsewhere =
        (((first ^ earlierLow) | (last ^ earlierLow)) & repeatMask) | (high[index] ^ earlierHigh);
      if ((elsewhere | ((head & PLAIN_MASK) ^ Op.Fetch)) !== 0) break;
    }
    return index - start;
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
      return false;
    const { tags, shift, timing, required } = this;
    let lineLow = (low >>> shift) | (high << -shift);
    let lineHigh = (high >>> shift) | 0;
    if (this.spaces !== null) {
      const { scratch } = this;
      scratch.lineLow = lineLow;
      scratch.lineHigh = lineHigh;
      this.spaces.relocate(scratch, this.program);
      lineLow = scratch.lineLow;
      lineHigh = scratch.lineHigh;
    }
    if (this.tlb !== null) {
      const entry = this.tlb.use((lineLow >>> this.pageShift) | 0, lineHigh);
      if (entry === ABSENT || this.tlb.readyAt[entry] > this.issue.issueAt) return false;
      lineLow ^= this.tlb.changes[entry];
    }
    const set = this.setMap.setOf(lineLow, lineHigh);
    const recent = this.recent[set];
    const isRecent = tags.low[recent] === lineLow && tags.high[recent] === lineHigh;
    const slot = isRecent ? recent : tags.find(set, lineLow, lineHigh);
    if (slot === ABSENT || (tags.states[slot] & (State.NeedsAttention | required)) !== required) return false;
    if (timing !== null) {
      const { issueAt } = this.issue;
      if (timing.readyAt[slot] > issueAt) return false;
      if (timing.ports !== null && !timing.ports[0].tryTake(this.issue, lineLow, lineHigh, this.isLoad))
        return false;
      timing.activity.accessing.extend(issueAt, issueAt + timing.latency);
    }
    if (!isRecent) {
      this.policy.onHit(set, slot - set * tags.ways, this.scratch);
      this.recent[set] = slot;
    }
    this.hits++;
    return true;
  }
}
