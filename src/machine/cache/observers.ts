import type { Partition } from '../../policies/partition/partition.js';
import type { Outcome, Prefetcher } from '../../policies/prefetch/prefetcher.js';
import type { AddressSpaces } from '../address-spaces.js';
import type { Machine } from '../machine.js';
import type { Request } from '../request.js';
import type { Cache } from './cache.js';
import type { MountedPart } from './mounted-part.js';
import type { PendingPrefetches } from './prefetches.js';
import type { Tap } from './tap.js';

/** All that wants to hear of a cache's look-ups, behind one check in the cache. */
export class Observers {
  private readonly prefetches: PendingPrefetches;
  private readonly spaces: AddressSpaces;
  private lookups = 0;
  private nextEntryAt = 1;

  constructor(
    private readonly partition: Partition | null,
    private readonly prefetcher: Prefetcher | null,
    private readonly withState: readonly MountedPart[],
    private readonly taps: readonly Tap[],
    { prefetches, spaces }: Machine,
  ) {
    this.prefetches = prefetches;
    this.spaces = spaces;
  }

  onLookUp(cache: Cache, request: Request, set: number, outcome: Outcome): void {
    if (++this.lookups >= this.nextEntryAt) this.noteStates();
    this.partition?.onAccess?.(set, request);
    for (let tap = 0; tap < this.taps.length; tap++) this.taps[tap].onLookUp(request, outcome, this.spaces);
    if (this.prefetcher === null) return;
    this.prefetches.open(cache, request);
    this.prefetcher.onAccess(request, outcome, this.prefetches);
  }

  resetCounters(): void {
    this.lookups = 0;
    this.nextEntryAt = 1;
    for (const tap of this.taps) tap.isOpen = true;
  }

  private noteStates(): void {
    for (const part of this.withState) part.noteState(this.lookups);
    this.nextEntryAt = this.withState[0]?.nextEntryAt ?? Number.POSITIVE_INFINITY;
  }
}
