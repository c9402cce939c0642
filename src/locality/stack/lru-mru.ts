import { CountTree } from './count-tree.js';
import { COLD } from './histogram.js';
import { LruStack } from './lru.js';
import { MruGroups, NO_GROUP } from './mru-groups.js';

const ANY_LINE = -1;

/**
 * LRU-MRU stack distance: Algorithm 1 of Gu and Ding (ISMM 2011), in which a miss evicts the newest MRU line even
 * while there is room. As there, the swaps go from group to group of the priority list. Here a group is the
 * places between two sizes of interest, and only groups that give up an MRU line are visited. LRU lines never
 * change their order, so it is enough to count how many each group has.
 */
export class LruMruStack {
  private readonly lru = new LruStack();
  private readonly lruCounts = new CountTree();
  private readonly mru = new MruGroups();
  private size = 0;
  /** Where the last group ends. */
  private end = 1;
  private time = 0;

  /** `sizeAfter` gives the next size of interest, in lines, or Infinity. */
  constructor(private readonly sizeAfter: (lines: number) => number) {
    this.mru.addGroup(0);
  }

  prefetch(lines: Int32Array, length: number): void {
    this.lru.prefetch(lines, length);
    this.mru.prefetch(lines, length);
  }

  /** Returns the distance, rounded down to a size of interest, 1 or 0; or COLD if it misses at every size. */
  access(line: number, isMru: boolean): number {
    const { lru, lruCounts, mru } = this;
    const rank = isMru ? lru.remove(line) : lru.access(line);
    const group = rank === COLD ? mru.groupOf(line) : lruCounts.indexOfRank(rank);
    if (rank !== COLD) lruCounts.add(group, -1);
    else if (group !== NO_GROUP) mru.remove(line);
    if (group !== 0) this.vacateTop(group);
    if (isMru) {
      mru.stamp(line, ++this.time);
      mru.add(0, line);
    } else lruCounts.add(0, 1);
    return group === NO_GROUP ? COLD : mru.starts[group];
  }

  /** Each cache that ends before the group with the hole evicts a line. With no hole, all do. */
  private vacateTop(hole: number): void {
    const { mru } = this;
    const end = hole === NO_GROUP ? mru.starts.length : hole;
    let group = mru.findNewer(0, ANY_LINE);
    if (group === NO_GROUP || group >= end) {
      this.shiftLruLines(hole === NO_GROUP ? this.grow() : hole);
      return;
    }
    this.shiftLruLines(group);
    let victim = mru.newestIn(group);
    mru.remove(victim);
    for (;;) {
      group = mru.findNewer(group + 1, victim);
      if (group === NO_GROUP || group >= end) break;
      victim = mru.exchange(group, victim);
    }
    if (hole !== NO_GROUP) mru.add(hole, victim);
  }

  /** Every group before this one passes its oldest line to the next. */
  private shiftLruLines(group: number): void {
    if (group === 0) return;
    this.lruCounts.add(0, -1);
    this.lruCounts.add(group, 1);
  }

  /** Adds a place at the bottom, and returns its group. */
  private grow(): number {
    const { mru } = this;
    if (this.size++ === this.end) {
      mru.addGroup(this.end);
      this.lruCounts.makeRoom(mru.starts.length);
      this.end = this.sizeAfter(this.end);
    }
    return mru.starts.length - 1;
  }
}
