import { type Stretch, type Touches, viewOf } from './stretch.js';
import type { Tally } from './tally.js';

const GONE = -1;

/**
 * Fully associative LRU caches of several sizes as one stack, which counts its misses in a tally. The stack is a
 * log of touches, oldest first, in which an entry is struck out when its line is touched again or evicted.
 */
export class LruStack {
  /** The size of the largest cache, in lines. */
  readonly capacity: number;
  /** How many lines the largest cache holds. */
  held = 0;
  private top = 0;
  private readonly lines: Int32Array;
  private readonly references: Int32Array;
  /** By line: where it is in the log. Never cleared, so it is believed only if the log agrees. */
  private readonly slots: Int32Array;
  /** Each cache holds the entries from its edge to the top. */
  private readonly edges: Int32Array;
  private readonly firstLines: Int32Array;
  private readonly firstReferences: Int32Array;
  private readonly counts: Float64Array;

  /** `sizes` is in lines, and rises. `onAbsent` hears of each miss in the largest cache. */
  constructor(
    private readonly sizes: Int32Array,
    lineCount: number,
    tally: Tally,
    private readonly onAbsent?: (line: number, reference: number) => void,
  ) {
    this.capacity = sizes[sizes.length - 1];
    this.lines = new Int32Array(4 * this.capacity + 64);
    this.references = new Int32Array(this.lines.length);
    this.slots = new Int32Array(lineCount);
    this.edges = new Int32Array(sizes.length);
    this.firstLines = new Int32Array(this.capacity);
    this.firstReferences = new Int32Array(this.capacity);
    this.counts = tally.counts;
  }

  /** Takes the first `count`. */
  touchAll(touches: Touches, count: number): void {
    for (let done = 0; done < count; ) {
      if (this.top === this.lines.length) this.compact();
      const end = Math.min(count, done + this.lines.length - this.top);
      this.append(touches, done, end);
      done = end;
    }
  }

  private append(touches: Touches, from: number, to: number): void {
    const { lines, references, slots, edges } = this;
    const { lines: touched, references: touching } = touches;
    let { top } = this;
    let nearEdge = edges[0];
    for (let index = from; index < to; index++) {
      const line = touched[index];
      const reference = touching[index];
      const slot = slots[line];
      if (slot < top && lines[slot] === line) {
        if (slot === top - 1) continue;
        lines[slot] = GONE;
        if (slot < nearEdge) nearEdge = this.miss(slot, reference);
      } else {
        nearEdge = this.miss(GONE, reference);
        if (this.held < this.capacity) {
          this.firstLines[this.held] = line;
          this.firstReferences[this.held++] = reference;
        }
        this.onAbsent?.(line, reference);
      }
      lines[top] = line;
      references[top] = reference;
      slots[line] = top++;
    }
    this.top = top;
  }

  clear(): void {
    this.top = 0;
    this.held = 0;
    this.edges.fill(0);
  }

  /** Of the accesses since the stack was empty. It holds until the stack is next used. */
  toStretch(): Stretch {
    this.compact();
    const first = { lines: this.firstLines, references: this.firstReferences };
    return viewOf({ first, last: { lines: this.lines, references: this.references } }, this.held);
  }

  /** Runs a stretch whose misses are in the tally as those of empty caches, and corrects them. */
  absorb({ first, last }: Stretch): void {
    const { length } = first.lines;
    const width = this.sizes.length + 1;
    if (this.held === 0) {
      this.firstLines.set(first.lines);
      this.firstReferences.set(first.references);
      this.held = length;
      this.setTop(length);
    } else {
      const replacesAll = length === this.capacity && this.held === this.capacity;
      const judged = replacesAll ? this.throughLastHeld(first.lines) : length;
      for (let index = 0; index < judged; index++) this.counts[(first.references[index] + 1) * width - 1]--;
      this.touchAll(first, judged);
      if (replacesAll) this.setTop(length);
    }
    // The stretch's lines take up the top of the log, with no gaps.
    const bottom = this.top - length;
    this.lines.set(last.lines, bottom);
    this.references.set(last.references, bottom);
    const { slots, lines, top } = this;
    for (let slot = bottom; slot < top; slot++) slots[lines[slot]] = slot;
  }

  /** The length of the shortest prefix of these lines after which none is in the stack. */
  private throughLastHeld(candidates: Int32Array): number {
    const { lines, slots, top } = this;
    let length = candidates.length;
    for (; length > 0; length--) {
      const line = candidates[length - 1];
      if (slots[line] < top && lines[slots[line]] === line) break;
    }
    return length;
  }

  /** Makes room in each cache that does not reach down to the slot. Returns the smallest cache's new edge. */
  private miss(slot: number, reference: number): number {
    const { lines, edges, sizes } = this;
    let cache = 0;
    for (; cache < sizes.length && slot < edges[cache]; cache++) {
      if (this.held < sizes[cache]) continue;
      let oldest = edges[cache];
      while (lines[oldest] === GONE) oldest++;
      edges[cache] = oldest + 1;
      if (cache === sizes.length - 1) lines[oldest] = GONE;
    }
    this.counts[reference * (sizes.length + 1) + cache]++;
    return edges[0];
  }

  private compact(): void {
    const { lines, references, slots, edges, top } = this;
    let kept = 0;
    let slot = edges[edges.length - 1];
    for (let cache = edges.length - 1; cache >= 0; cache--) {
      edges[cache] = kept;
      for (const end = cache > 0 ? edges[cache - 1] : top; slot < end; slot++) {
        const line = lines[slot];
        if (line === GONE) continue;
        lines[kept] = line;
        references[kept] = references[slot];
        slots[line] = kept++;
      }
    }
    this.top = kept;
  }

  /** For a log with no gaps. */
  private setTop(top: number): void {
    this.top = top;
    for (let cache = 0; cache < this.sizes.length; cache++) {
      this.edges[cache] = Math.max(0, top - this.sizes[cache]);
    }
  }
}
