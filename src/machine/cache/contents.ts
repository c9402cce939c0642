import { ABSENT } from '../../support/line-table.js';
import { Hint } from '../../trace/batch.js';
import type { Domain } from '../coherence/domain.js';
import { Found, Kinds, Probe } from '../coherence/probe.js';
import type { CounterTable } from '../counter-table.js';
import type { Level } from '../layout.js';
import type { Network } from '../network/network.js';
import { type Request, writeBackRequest } from '../request.js';
import type { Server } from '../server.js';
import type { MountedParts } from './assemble.js';
import type { CacheTiming } from './cache-timing.js';
import { CacheCounter, type LevelCounters } from './counters.js';
import type { LineStore } from './line-store.js';
import type { MissClassifier } from './miss-classifier.js';
import type { Observers } from './observers.js';
import type { SetMap } from './set-map.js';
import type { SpreadWays } from './spread-ways.js';
import { isPendingPrefetch, State, type TagArray } from './tag-array.js';

export interface CacheParts {
  readonly level: Level;
  readonly mounted: MountedParts;
  readonly store: LineStore;
  readonly setMap: SetMap;
  readonly spread: SpreadWays | null;
  readonly observers: Observers | null;
  readonly counters: LevelCounters;
  readonly timing: CacheTiming | null;
  readonly classifier: MissClassifier | null;
  readonly domain: Domain;
  /** How many of its domain's caches come before it. */
  readonly depth: number;
  readonly next: Server;
  readonly network: Network;
  /** Whether it holds both instructions and data, below a cache of instructions only. */
  readonly joinsSplitCaches: boolean;
}

const KIND = { data: Kinds.DataOnly, instructions: Kinds.InstructionsOnly, unified: Kinds.Unified };

/** What a cache holds: how lines come in, and how they leave as victims or by a probe. */
export abstract class CacheContents {
  readonly kind: Kinds;
  readonly writesBack: boolean;
  protected readonly inclusive: boolean;
  /** The caches that inclusion or exclusion is about. */
  private readonly kindsAbove: Kinds;
  protected readonly store: LineStore;
  protected readonly tags: TagArray;
  protected readonly setMap: SetMap;
  protected readonly spread: SpreadWays | null;
  protected readonly counts: CounterTable;
  protected readonly timing: CacheTiming | null;
  protected readonly classifier: MissClassifier | null;
  protected readonly next: Server;
  /** The line on its way down. Nothing below calls back into a method that uses it. */
  protected readonly outgoing = writeBackRequest();

  constructor(readonly parts: CacheParts) {
    const { spec } = parts.level;
    this.kind = KIND[spec.holds];
    this.inclusive = spec.inclusion === 'inclusive';
    this.writesBack = spec.write === 'back';
    this.kindsAbove = this.kind === Kinds.Unified ? Kinds.All : this.kind;
    this.store = parts.store;
    this.tags = parts.store.tags;
    this.setMap = parts.setMap;
    this.spread = parts.spread;
    this.counts = parts.counters.byCore;
    this.timing = parts.timing;
    this.classifier = parts.classifier;
    this.next = parts.next;
    this.outgoing.forInstructions = this.kind === Kinds.InstructionsOnly;
  }

  /** Does to this cache's copy, if it has one, what a probe from below says. */
  probe(request: Request, probe: Probe): Found {
    const set = this.setMap.setOf(request.lineLow, request.lineHigh);
    const slot = this.tags.find(set, request.lineLow, request.lineHigh);
    if (slot === ABSENT) return Found.Nothing;
    this.timing?.waitForLine(request, slot);
    const { states } = this.tags;
    const found = (states[slot] & State.Dirty) === 0 ? Found.Copy : Found.Copy | Found.Dirty;
    if (probe === Probe.Share) states[slot] &= ~State.Writable;
    else if (probe === Probe.Downgrade) states[slot] &= ~(State.Writable | State.Dirty);
    else if (probe === Probe.Clean) states[slot] &= ~State.Dirty;
    else {
      this.remove(set, slot);
      request.copies++;
      if (probe === Probe.Flush) this.classifier?.forget(request);
      if (probe !== Probe.Invalidate) return found;
      this.counts.add(this.parts.domain.firstCore, CacheCounter.Invalidations);
      this.classifier?.loseToWriter(request);
    }
    return found;
  }

  holds(lineLow: number, lineHigh: number): boolean {
    return this.find(lineLow, lineHigh) !== ABSENT;
  }

  isDirty(lineLow: number, lineHigh: number): boolean {
    const slot = this.find(lineLow, lineHigh);
    return slot !== ABSENT && (this.tags.states[slot] & State.Dirty) !== 0;
  }

  isHeldAbove(lineLow: number, lineHigh: number): boolean {
    return this.parts.domain.holds(lineLow, lineHigh, this.kindsAbove, this.parts.depth);
  }

  protected find(lineLow: number, lineHigh: number): number {
    return this.tags.find(this.setMap.setOf(lineLow, lineHigh), lineLow, lineHigh);
  }

  /** The line has been read from below and is not kept here. */
  protected leaveOut(request: Request, isBypass: boolean, storing: boolean): void {
    if (isBypass && request.kind !== 'prefetch') this.counts.add(request.core, CacheCounter.Bypasses);
    // With no cache to keep it, it goes straight back, as a victim would.
    if (!request.keptAbove) this.passBack(request, request.dirty || storing);
  }

  protected install(request: Request, set: number, mayBypass: boolean): number {
    const slot = this.store.choose(set, request, mayBypass);
    return slot === ABSENT ? ABSENT : this.installIn(request, set, slot);
  }

  /** Puts the request's line in, and sends down the one it displaces at the time already set in `outgoing`. */
  protected installIn(request: Request, set: number, slot: number): number {
    const displaces = !this.tags.isEmpty(slot);
    if (displaces) this.stageVictim(request, slot);
    this.store.fill(set, slot, request, this.stateFor(request));
    this.parts.counters.occupancy[request.core]++;
    this.spread?.onFill(request, set, slot);
    this.timing?.noteFill(request, slot);
    if (displaces) this.sendVictim();
    return slot;
  }

  protected stateFor({ core, forWriting }: Request): number {
    return (core << State.CoreShift) | (forWriting === true ? State.Writable : 0);
  }

  protected stageVictim(request: Request, slot: number): void {
    const { outgoing, tags } = this;
    const state = tags.states[slot];
    this.counts.add(request.core, CacheCounter.Evictions);
    this.noteDeparture(state);
    outgoing.core = state >> State.CoreShift;
    outgoing.at = request.at;
    outgoing.lineLow = tags.low[slot];
    outgoing.lineHigh = tags.high[slot];
    outgoing.dirty = (state & State.Dirty) !== 0;
    outgoing.hint = state & State.EvictMe ? Hint.EvictMe : state & State.Bypass ? Hint.Bypass : Hint.None;
    this.timing?.waitForLine(outgoing, slot);
  }

  protected sendVictim(): void {
    const { outgoing } = this;
    if (this.inclusive && this.recall(outgoing, this.kindsAbove) & Found.Dirty) outgoing.dirty = true;
    this.sendDown(outgoing);
  }

  /** Sends down the line of a request that is being served, instead of a victim. */
  private passBack(request: Request, dirty: boolean): void {
    const { outgoing } = this;
    outgoing.branchFrom(request);
    outgoing.dirty = dirty;
    outgoing.hint = this.store.isBypassed(request) ? Hint.Bypass : Hint.None;
    request.dirty = false;
    this.sendDown(outgoing);
  }

  protected sendDown(victim: Request): void {
    if (victim.dirty) this.counts.add(victim.core, CacheCounter.Writebacks);
    else if (!this.next.wantsCleanVictims) return;
    this.next.takeVictim(victim);
  }

  protected recall(request: Request, kinds: Kinds): Found {
    request.copies = 0;
    const found = this.parts.domain.probeAbove(request, Probe.Recall, kinds, this.parts.depth, Found.Nothing);
    this.counts.add(request.core, CacheCounter.BackInvalidations, request.copies);
    return found;
  }

  /** Returns the state that the line had. */
  protected remove(set: number, slot: number): number {
    const state = this.tags.states[slot];
    this.noteDeparture(state);
    this.store.remove(set, slot);
    return state;
  }

  private noteDeparture(state: number): void {
    this.parts.counters.occupancy[state >> State.CoreShift]--;
    if (isPendingPrefetch(state)) this.counts.add(state >> State.CoreShift, CacheCounter.PrefetchesUnused);
  }

  protected takeOverDirtyData(request: Request, slot: number): void {
    if (!this.writesBack) this.passBack(request, true);
    else this.tags.states[slot] |= State.Dirty;
    request.dirty = false;
  }
}
