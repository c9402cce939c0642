import { prefetch, withRoom } from '../lines/arrays.js';
import { CountTree } from './count-tree.js';
import { COLD } from './histogram.js';

const MIN_NODES = 1024;

/** How many lines a node may hold that has `distance` lines after it. A distance is short by less than that. */
export type Capacity = (distance: number) => number;

/** No distance is short by more than this share of itself. */
export function relativeError(share: number): Capacity {
  return (distance) => Math.floor((distance * share) / (1 - share)) + 1;
}

/** No distance is short by more than this many lines, and those below it are exact. */
export function absoluteError(lines: number): Capacity {
  return (distance) => (distance < lines ? 1 : lines + 1);
}

/**
 * Approximate reuse distance with the scale tree of Zhong, Shen and Ding (TOPLAS 2009, section 2). A node counts
 * the lines last used in a range of time, and a line is taken for the latest of its node. The nodes lie in the
 * order of time, so the tree is a binary search and running sums.
 */
export class ScaleStack {
  nodes = 0;
  private size = 0;
  private now = 0;
  /** By line; 0 before the first. */
  private lastUse = new Float64Array(1024);
  /** By node: the end of its range, and its lines. */
  private ends = new Float64Array(MIN_NODES);
  private counts = new Int32Array(MIN_NODES);
  private readonly sums = new CountTree();

  constructor(private readonly capacityAt: Capacity) {
    this.sums.makeRoom(MIN_NODES);
  }

  accessAll(lines: Int32Array, length: number, distances: Int32Array): void {
    prefetch(new Int32Array(this.lastUse.buffer), lines, length, 2);
    for (let i = 0; i < length; i++) distances[i] = this.access(lines[i]);
  }

  access(line: number): number {
    if (line >= this.lastUse.length) this.lastUse = withRoom(this.lastUse, line + 1);
    let distance = COLD;
    if (this.lastUse[line] === 0) this.size++;
    else if (this.lastUse[line] === this.now) return 0;
    else {
      const node = this.nodeOf(line);
      distance = this.size - this.sums.sumThrough(node);
      this.counts[node]--;
      this.sums.add(node, -1);
    }
    this.lastUse[line] = ++this.now;
    this.ends[this.nodes] = this.now;
    this.counts[this.nodes] = 1;
    this.sums.add(this.nodes++, 1);
    if (this.nodes === this.ends.length) this.compress();
    return distance;
  }

  private nodeOf(line: number): number {
    const { ends } = this;
    const time = this.lastUse[line];
    let low = 0;
    for (let high = this.nodes - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (ends[middle] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Merges from the latest node backward. At least half of the room is free afterwards. */
  private compress(): void {
    const { ends, counts, nodes } = this;
    let kept = nodes - 1;
    let distance = 0;
    let capacity = 1;
    for (let node = nodes - 2; node >= 0; node--) {
      if (counts[kept] + counts[node] <= capacity) counts[kept] += counts[node];
      else {
        distance += counts[kept--];
        capacity = this.capacityAt(distance);
        counts[kept] = counts[node];
        ends[kept] = ends[node];
      }
    }
    this.nodes = nodes - kept;
    this.ends = withRoom(ends.copyWithin(0, kept), 2 * this.nodes);
    this.counts = withRoom(counts.copyWithin(0, kept), 2 * this.nodes);
    this.sums.makeRoom(this.ends.length);
    this.sums.load(this.counts, this.nodes);
  }
}
