import { prefetch, withRoom } from '../lines/arrays.js';
import type { SetIndex } from '../lines/geometry.js';

/** One set-associative LRU cache that honours `evict-me`, over numbered lines. Each set is a ring of its lines. */
export class LruCache {
  misses = 0;
  /** The neighbours of each line, older then newer. Lines are named by their number plus one, so 0 is none. */
  private links = new Int32Array(1024);
  /** By set. */
  private readonly newest: Int32Array;
  private readonly filled: Int32Array;

  constructor(private readonly index: SetIndex) {
    this.newest = new Int32Array(index.shape.sets);
    this.filled = new Int32Array(index.shape.sets);
  }

  /** The index must have caught up with the lines. `evictMe` has a 1 for each access with that hint. */
  accessAll(lines: Int32Array, length: number, evictMe?: Uint8Array): void {
    prefetch(this.links, lines, length, 2);
    prefetch(this.index.ofLine, lines, length);
    for (let i = 0; i < length; i++) this.access(lines[i], evictMe !== undefined && evictMe[i] === 1);
  }

  private access(line: number, evictMe: boolean): void {
    const { newest, index } = this;
    const set = index.setOf(line);
    const node = line + 1;
    if (newest[set] === node && !evictMe) return;
    if (2 * node + 2 > this.links.length) this.links = withRoom(this.links, 2 * node + 2);
    const { links } = this;
    if (links[2 * node] !== 0) this.unlink(set, node);
    else {
      this.misses++;
      if (this.filled[set] < index.shape.ways) this.filled[set]++;
      else this.unlink(set, links[2 * newest[set] + 1]);
    }
    // Between the newest and the oldest, where it can become either.
    const older = newest[set] === 0 ? node : newest[set];
    const newer = newest[set] === 0 ? node : links[2 * older + 1];
    links[2 * node] = older;
    links[2 * node + 1] = newer;
    links[2 * older + 1] = node;
    links[2 * newer] = node;
    if (!evictMe || newest[set] === 0) newest[set] = node;
  }

  private unlink(set: number, node: number): void {
    const { links, newest } = this;
    const older = links[2 * node];
    const newer = links[2 * node + 1];
    links[2 * older + 1] = newer;
    links[2 * newer] = older;
    links[2 * node] = 0;
    if (newest[set] === node) newest[set] = older === node ? 0 : older;
  }
}
