import { ABSENT, NO_LINE } from '../../support/line-table.js';
import type { Request } from '../request.js';
import type { TlbSpec } from '../spec.js';

/** A set-associative LRU table of pages. A page is named by the lower half of its number, and its lines' upper half. */
export class Tlb {
  /** By slot: what turns a line's lower half into that of its physical line, by exclusive or. */
  readonly changes: Int32Array;
  /** By slot: when the translation arrives. */
  readonly readyAt: Float64Array;
  /** By slot: the cycles that its miss took. */
  private readonly takes: Float64Array;
  private readonly pages: Int32Array;
  private readonly highs: Int32Array;
  private readonly usedAt: Float64Array;
  /** By set, the slot used last. */
  private readonly recent: Int32Array;
  private readonly ways: number;
  private readonly setMask: number;
  private uses = 0;

  constructor({ entries, ways }: TlbSpec) {
    this.ways = ways;
    this.setMask = entries / ways - 1;
    this.changes = new Int32Array(entries);
    this.readyAt = new Float64Array(entries);
    this.takes = new Float64Array(entries);
    this.pages = new Int32Array(entries);
    this.highs = new Int32Array(entries).fill(NO_LINE);
    this.usedAt = new Float64Array(entries);
    this.recent = Int32Array.from({ length: entries / ways }, (_, set) => set * ways);
  }

  /** Returns the page's slot, or ABSENT. */
  use(page: number, high: number): number {
    const slot = this.recent[page & this.setMask];
    return this.pages[slot] === page && this.highs[slot] === high ? slot : this.search(page, high);
  }

  /** Makes the request wait for a translation that is still on its way. */
  waitFor(slot: number, request: Request): void {
    if (this.readyAt[slot] <= request.time) return;
    // The miss may be one that issues later than this request, which would then have missed itself.
    this.readyAt[slot] = request.time = Math.min(this.readyAt[slot], request.time + this.takes[slot]);
  }

  /** Enters the translation that the request has had to ask for, `since` a cycle. Returns its slot. */
  fill(page: number, request: Request, since: number, change: number): number {
    const first = (page & this.setMask) * this.ways;
    let slot = first;
    for (let other = first + 1; other < first + this.ways; other++)
      if (this.usedAt[other] < this.usedAt[slot]) slot = other;
    this.pages[slot] = page;
    this.highs[slot] = request.lineHigh;
    this.readyAt[slot] = request.time;
    this.takes[slot] = request.time - since;
    this.changes[slot] = change;
    return this.touch(page, slot);
  }

  private search(page: number, high: number): number {
    const first = (page & this.setMask) * this.ways;
    for (let slot = first; slot < first + this.ways; slot++)
      if (this.pages[slot] === page && this.highs[slot] === high) return this.touch(page, slot);
    return ABSENT;
  }

  private touch(page: number, slot: number): number {
    this.usedAt[slot] = ++this.uses;
    this.recent[page & this.setMask] = slot;
    return slot;
  }
}
