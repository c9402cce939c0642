import type { Outcome } from '../../policies/prefetch/prefetcher.js';
import { ABSENT } from '../../support/line-table.js';
import { Hint } from '../../trace/batch.js';
import { Kinds } from '../coherence/probe.js';
import { Message, type Network } from '../network/network.js';
import { type Request, Supplier } from '../request.js';
import type { Home } from '../server.js';
import { CacheContents, type CacheParts } from './contents.js';
import { CacheCounter } from './counters.js';
import type { Observers } from './observers.js';
import type { SpreadWays } from './spread-ways.js';
import { isPendingPrefetch, State } from './tag-array.js';

/** One instance of a cache, in its place in the protocol: how it serves requests, and what it asks of the level below. */
export class Cache extends CacheContents implements Home {
  readonly latency: number;
  readonly wantsCleanVictims: boolean;
  private readonly allocatesOnWrite: boolean;
  private readonly exclusive: boolean;
  protected readonly supplier: number;
  protected readonly observers: Observers | null;
  protected readonly network: Network;
  /** The bank of the request being served. */
  private bank = 0;

  constructor(parts: CacheParts) {
    super(parts);
    const { spec, index } = parts.level;
    this.latency = spec.latency;
    this.exclusive = spec.inclusion === 'exclusive';
    this.wantsCleanVictims = this.exclusive || parts.next.wantsCleanVictims;
    this.allocatesOnWrite = spec.writeAllocate === true;
    this.supplier = Supplier.FirstCache + index;
    this.observers = parts.observers;
    this.network = parts.network;
  }

  read(request: Request): void {
    const set = this.enter(request, Message.Request);
    const passesUp = this.exclusive && request.keptAbove;
    const slot = this.lookUp(request, set, !passesUp);
    if (slot === ABSENT) this.fetch(request, set, false);
    else {
      if (request.forWriting) this.makeWritable(request, slot);
      if (passesUp) request.dirty = (this.remove(set, slot) & State.Dirty) !== 0 || request.dirty;
    }
    if (passesUp) this.classifier?.remove(request);
    this.timing?.leave(request);
  }

  write(request: Request): void {
    const set = this.enter(request, Message.Store);
    const allocates = this.admitsNewData(request) && this.allocatesOnWrite && !this.store.isBypassed(request);
    let slot = this.lookUp(request, set, allocates);
    const fetches = slot === ABSENT && allocates;
    if (fetches) slot = this.fetch(request, set, this.writesBack);
    else if (slot === ABSENT) {
      this.counts.add(request.core, CacheCounter.Bypasses);
      this.counts.add(request.core, CacheCounter.StoresPassed);
    }

    if (slot !== ABSENT && this.writesBack) {
      this.makeWritable(request, slot);
      this.tags.states[slot] |= State.Dirty;
    } else if (!(fetches && this.writesBack)) {
      const here = request.at;
      this.counts.add(request.core, CacheCounter.StoresBelow);
      this.next.write(request);
      this.network.send(request, here, Message.Ack);
    }
    this.timing?.leave(request);
  }

  upgrade(request: Request): void {
    this.visit(request);
    if (this.parts.domain.mayWrite(request.lineLow, request.lineHigh)) return;
    this.upgradeBelow(request, this.find(request.lineLow, request.lineHigh));
  }

  takeVictim(request: Request): void {
    const { lineLow, lineHigh, core, dirty } = request;
    let slot = this.find(lineLow, lineHigh);
    if (
      !dirty &&
      (slot !== ABSENT || !this.exclusive || this.isHeldAbove(request.lineLow, request.lineHigh))
    ) {
      if (slot === ABSENT && this.next.wantsCleanVictims) this.next.takeVictim(request);
      return;
    }
    const set = this.enter(request, Message.WriteBack);
    const allocates = this.exclusive ? !dirty || this.admitsNewData(request) : this.allocatesOnWrite;
    if (dirty) this.counts.add(core, CacheCounter.WritebacksReceived);
    this.classifier?.use(request, allocates && !this.store.isBypassed(request));
    if (slot !== ABSENT) this.store.touch(set, slot, request);
    else if (allocates) {
      this.store.policy.onMiss?.(set, request);
      this.outgoing.time = request.time;
      request.supplier = this.supplier;
      slot = this.install(request, set, true);
    }
    if (slot === ABSENT || (dirty && !this.writesBack)) this.sendDown(request);
    else if (dirty) this.tags.states[slot] |= State.Dirty;
  }

  /** Brings a line into this cache, unless it is here or no miss register is free. */
  prefetch(request: Request): void {
    const { core } = request;
    request.locatedIn = this.supplier;
    const set = this.enter(request, Message.Request);
    if (
      this.holds(request.lineLow, request.lineHigh) ||
      (this.exclusive && this.isHeldAbove(request.lineLow, request.lineHigh))
    ) {
      this.counts.add(core, CacheCounter.PrefetchesRedundant);
    } else if (this.timing !== null && !this.timing.hasFreeMshr(request, this.bank)) {
      this.counts.add(core, CacheCounter.PrefetchesDropped);
    } else {
      this.counts.add(core, CacheCounter.PrefetchesIssued);
      this.store.policy.onMiss?.(set, request);
      this.classifier?.use(request, true);
      const slot = this.fetch(request, set, false);
      if (slot === ABSENT) this.counts.add(core, CacheCounter.PrefetchesUnused);
      else this.tags.states[slot] |= State.Prefetched;
    }
  }

  witness(request: Request): void {
    const slot = this.lookUp(request, this.enter(request, Message.Request), false, true);
    if (slot === ABSENT && request.kind !== 'prefetch')
      this.counts.add(request.core, CacheCounter.MissesToCores);
    this.timing?.leave(request);
  }

  visit(request: Request): void {
    this.enter(request, Message.Request);
  }

  endpointFor({ lineLow, lineHigh }: Request): number {
    const { setMap, spread } = this;
    const set = setMap.setOf(lineLow, lineHigh);
    return setMap.endpoints[
      spread?.bankOf(set, this.tags.find(set, lineLow, lineHigh)) ?? setMap.bankOf(set)
    ];
  }

  /** Returns the request's set. */
  reach(request: Request, message: Message): number {
    const { setMap, spread } = this;
    const set = setMap.setOf(request.lineLow, request.lineHigh, request.core);
    this.bank = spread === null ? setMap.bankOf(set) : this.locate(request, set, message, spread);
    this.network.send(request, setMap.endpoints[this.bank], message);
    return set;
  }

  private locate(request: Request, set: number, message: Message, spread: SpreadWays): number {
    const slot = this.tags.find(set, request.lineLow, request.lineHigh);
    if (request.kind !== 'writeback' && request.locatedIn !== this.supplier)
      spread.search(request, set, slot, message);
    request.locatedIn = this.supplier;
    return spread.bankOf(set, slot);
  }

  /** Brings the request to its bank and through the look-up. Returns its set. */
  protected enter(request: Request, message: Message): number {
    const set = this.reach(request, message);
    this.timing?.enter(request, this.bank);
    return set;
  }

  /** Finds the line, and tells the counters and the policy. `allocates` says whether a miss would keep it, and
   * `isForCore` that another core answers. */
  private lookUp(request: Request, set: number, allocates: boolean, isForCore = false): number {
    const { store, counts, classifier } = this;
    const { core, kind } = request;
    const slot = this.tags.find(set, request.lineLow, request.lineHigh);
    if (kind === 'prefetch') counts.add(core, CacheCounter.PrefetchLookups);
    else this.parts.counters.bankAccesses[this.bank]++;
    this.observers?.onLookUp(this, request, set, this.outcomeOf(slot));
    if (request.hint !== Hint.None) this.noteHint(request, set, slot);
    if (classifier !== null) {
      if (slot === ABSENT && kind !== 'prefetch') classifier.classify(request, isForCore);
      classifier.use(request, allocates && !store.isBypassed(request));
    }
    if (slot === ABSENT) {
      counts.add(core, missCounterFor(request));
      request.wasHit = false;
      store.policy.onMiss?.(set, request);
      return ABSENT;
    }

    const state = this.tags.states[slot];
    const isInFlight = this.timing?.merge(request, slot) === true;
    if (kind !== 'prefetch') counts.add(core, isInFlight ? CacheCounter.Merges : CacheCounter.Hits);
    request.wasHit = !isInFlight;
    if (!isInFlight) request.supplier = this.supplier;
    this.tags.states[slot] = state & ~State.Prefetched;
    if (isPendingPrefetch(state)) {
      counts.add(
        state >> State.CoreShift,
        isInFlight ? CacheCounter.PrefetchesLate : CacheCounter.PrefetchesTimely,
      );
    }
    store.touch(set, slot, request);
    this.spread?.onHit(request, set, slot);
    return slot;
  }

  private outcomeOf(slot: number): Outcome {
    if (slot === ABSENT) return 'miss';
    return (this.tags.states[slot] & State.Prefetched) === 0 ? 'hit' : 'prefetched';
  }

  private noteHint(request: Request, set: number, slot: number): void {
    const counter = CacheCounter.HintsIgnored + (this.store.follows(request) ? request.hint : 0);
    this.counts.add(request.core, counter);
    // A trespass displaces a line even when it hits.
    const displaced = slot === ABSENT ? ABSENT : this.store.trespassed(set, request);
    if (displaced === ABSENT || displaced === slot) return;
    this.outgoing.time = request.time;
    this.stageVictim(request, displaced);
    this.store.remove(set, displaced);
    this.sendVictim();
  }

  /**
   * Reads a missing line from below and returns its slot, or ABSENT if it is not kept. `storing` says that the
   * caller is about to make it dirty.
   */
  private fetch(request: Request, set: number, storing: boolean): number {
    const { keptAbove, at: here } = request;
    const { bank, timing } = this;
    const mayBypass = !(this.inclusive && keptAbove);
    const belongsHere =
      !this.exclusive || !(keptAbove || this.isHeldAbove(request.lineLow, request.lineHigh));
    const isWanted = belongsHere && !(mayBypass && this.store.isBypassed(request));

    timing?.beginMiss(request, bank);
    this.outgoing.time = request.time;
    request.keptAbove = keptAbove || isWanted;
    this.next.read(request);
    request.keptAbove = keptAbove;
    this.network.send(request, here, Message.Data);
    timing?.endMiss(request, bank);

    const slot = isWanted ? this.install(request, set, mayBypass) : ABSENT;
    if (slot === ABSENT) this.leaveOut(request, belongsHere, storing);
    else if (request.dirty) this.takeOverDirtyData(request, slot);
    return slot;
  }

  protected makeWritable(request: Request, slot: number): void {
    if ((this.tags.states[slot] & State.Writable) !== 0) return;
    if (!this.parts.domain.mayWrite(request.lineLow, request.lineHigh)) {
      this.counts.add(request.core, CacheCounter.Upgrades);
      this.upgradeBelow(request, slot);
    }
    this.tags.states[slot] |= State.Writable;
  }

  private upgradeBelow(request: Request, slot: number): void {
    const here = request.at;
    this.next.upgrade(request);
    this.network.send(request, here, Message.Ack);
    if (request.dirty && slot !== ABSENT) this.takeOverDirtyData(request, slot);
  }

  /** Whether a store or dirty line that misses may stay here. In an exclusive cache, only if no cache above has it. */
  private admitsNewData(request: Request): boolean {
    if (!this.exclusive) return true;
    // Unless the data comes from an instruction cache, such a cache's copy is out of date now, and must not
    // come back here as a victim.
    if (this.parts.joinsSplitCaches && !request.forInstructions) this.recall(request, Kinds.InstructionsOnly);
    return !this.isHeldAbove(request.lineLow, request.lineHigh);
  }
}

function missCounterFor({ kind }: Request): CacheCounter {
  if (kind === 'load') return CacheCounter.LoadMisses;
  if (kind === 'store') return CacheCounter.StoreMisses;
  return kind === 'fetch' ? CacheCounter.FetchMisses : CacheCounter.PrefetchMisses;
}
