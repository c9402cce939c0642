import type { ReplacementPolicy } from '../../policies/replacement/policy.js';
import { ABSENT } from '../../support/line-table.js';
import { Hint } from '../../trace/batch.js';
import { Message } from '../network/network.js';
import type { Request } from '../request.js';
import { Cache } from './cache.js';
import type { CacheParts } from './contents.js';
import { CacheCounter } from './counters.js';
import { fingerprintOf, State } from './tag-array.js';

/**
 * The same cache, faster. Most caches are write-back, write-allocate and not exclusive, and most requests carry
 * no hint; for those this class does in one piece what Cache does in many. All else it leaves to Cache.
 */
export class PlainCache extends Cache {
  private readonly policy: ReplacementPolicy;
  private readonly ways: number;
  private readonly low: Int32Array;
  private readonly high: Int32Array;
  private readonly states: Uint16Array;
  private readonly fingerprints: Uint8Array;
  private readonly recent: Int32Array;
  private readonly values: Float64Array;
  /** Whether a request has to be brought to a bank. */
  private readonly isDistant: boolean;
  /** Whether anybody needs to hear of clean victims. */
  private readonly announcesAll: boolean;

  static fits({ level: { spec }, classifier, spread, store }: CacheParts): boolean {
    const absorbsStores =
      spec.holds === 'instructions' || (spec.write === 'back' && spec.writeAllocate === true);
    return (
      absorbsStores &&
      spec.inclusion !== 'exclusive' &&
      (classifier ?? spread) === null &&
      store.tags.isScanned
    );
  }

  constructor(parts: CacheParts) {
    super(parts);
    const { store, level, network } = parts;
    this.policy = store.policy;
    this.ways = level.ways;
    this.low = store.tags.low;
    this.high = store.tags.high;
    this.states = store.tags.states;
    this.fingerprints = store.tags.fingerprints;
    this.recent = store.recent;
    this.values = this.counts.values;
    this.isDistant = level.spec.banks > 1 || (network.exists && level.scope !== 1);
    this.announcesAll = this.inclusive || this.next.wantsCleanVictims;
  }

  override read(request: Request): void {
    if (!this.serve(request, false)) super.read(request);
  }

  override write(request: Request): void {
    if (!this.serve(request, true)) super.write(request);
  }

  override takeVictim(request: Request): void {
    if (request.hint !== Hint.None || !request.dirty || !this.writesBack) {
      super.takeVictim(request);
      return;
    }
    const { lineLow, lineHigh, core } = request;
    const isFree = this.timing === null && this.isDistant === false;
    const set = isFree ? this.setMap.setOf(lineLow, lineHigh, core) : this.enter(request, Message.WriteBack);
    let slot = this.tags.find(set, lineLow, lineHigh);
    this.values[core * CacheCounter.Count + CacheCounter.WritebacksReceived]++;
    if (slot !== ABSENT) {
      this.policy.onHit(set, slot - set * this.ways, request);
      this.recent[set] = slot;
    } else {
      this.policy.onMiss?.(set, request);
      this.outgoing.time = request.time;
      request.supplier = this.supplier;
      slot = this.replace(request, set, true);
    }
    if (slot === ABSENT) this.sendDown(request);
    else this.states[slot] |= State.Dirty;
  }

  /** Returns false, having changed nothing, if the request is not plain. */
  private serve(request: Request, storing: boolean): boolean {
    const { lineLow, lineHigh, core, kind } = request;
    if (request.hint !== Hint.None || kind === 'prefetch') return false;
    const { timing, values } = this;
    const set = this.setMap.setOf(lineLow, lineHigh, core);
    let slot = this.tags.find(set, lineLow, lineHigh);
    if (slot !== ABSENT && (this.states[slot] & State.NeedsAttention) !== 0) return false;
    let bank = 0;
    if (this.isDistant === true) {
      bank = this.setMap.bankOf(set);
      this.network.send(request, this.setMap.endpoints[bank], storing ? Message.Store : Message.Request);
      this.parts.counters.bankAccesses[bank]++;
    }
    if (timing !== null) timing.enter(request, bank);
    if (this.observers !== null)
      this.observers.onLookUp(this, request, set, slot === ABSENT ? 'miss' : 'hit');

    const row = (core * CacheCounter.Count) | 0;
    if (slot !== ABSENT) {
      const isInFlight = timing?.merge(request, slot) === true;
      values[row + (isInFlight ? CacheCounter.Merges : CacheCounter.Hits)]++;
      request.wasHit = !isInFlight;
      if (!isInFlight) request.supplier = this.supplier;
      this.policy.onHit(set, slot - set * this.ways, request);
      this.recent[set] = slot;
      if (request.forWriting) this.makeWritable(request, slot);
    } else {
      const missed = kind === 'load' ? CacheCounter.LoadMisses : CacheCounter.StoreMisses;
      values[row + (kind === 'fetch' ? CacheCounter.FetchMisses : missed)]++;
      request.wasHit = false;
      this.policy.onMiss?.(set, request);
      slot = this.fetchPlainly(request, set, bank, storing);
    }
    if (storing && slot !== ABSENT) this.states[slot] |= State.Dirty;
    if (timing !== null) timing.leave(request);
    return true;
  }

  private fetchPlainly(request: Request, set: number, bank: number, storing: boolean): number {
    const { timing } = this;
    const { keptAbove, at: here } = request;
    if (timing !== null) {
      timing.beginMiss(request, bank);
      this.outgoing.time = request.time;
    }
    request.keptAbove = true;
    this.next.read(request);
    if (keptAbove === false) request.keptAbove = false;
    this.network.send(request, here, Message.Data);
    if (timing !== null) timing.endMiss(request, bank);
    const slot = this.replace(request, set, keptAbove === false || this.inclusive === false);
    if (slot === ABSENT) this.leaveOut(request, true, storing);
    else if (request.dirty) this.takeOverDirtyData(request, slot);
    return slot;
  }

  private replace(request: Request, set: number, mayBypass: boolean): number {
    const slot = this.store.choose(set, request, mayBypass);
    if (slot === ABSENT) return ABSENT;
    const { low, high, states, policy, timing } = this;
    const { core } = request;
    const state = states[slot];
    if (this.fingerprints[slot] === 0 || (state & State.NeedsAttention) !== 0)
      return this.installIn(request, set, slot);

    this.values[core * CacheCounter.Count + CacheCounter.Evictions]++;
    if (state >> State.CoreShift !== core) {
      this.parts.counters.occupancy[state >> State.CoreShift]--;
      this.parts.counters.occupancy[core]++;
    }
    const isAnnounced = (state & State.Dirty) !== 0 || this.announcesAll === true;
    if (isAnnounced) {
      const { outgoing } = this;
      outgoing.core = state >> State.CoreShift;
      outgoing.at = request.at;
      outgoing.lineLow = low[slot];
      outgoing.lineHigh = high[slot];
      outgoing.dirty = (state & State.Dirty) !== 0;
      outgoing.hint = Hint.None;
      if (timing !== null) timing.waitForLine(outgoing, slot);
    }
    const way = slot - set * this.ways;
    policy.onEvict?.(set, way);
    low[slot] = request.lineLow;
    high[slot] = request.lineHigh;
    this.fingerprints[slot] = fingerprintOf(request.lineLow);
    states[slot] = this.stateFor(request);
    this.recent[set] = slot;
    policy.onFill(set, way, request);
    if (timing !== null) timing.noteFill(request, slot);
    if (isAnnounced) this.sendVictim();
    return slot;
  }
}
