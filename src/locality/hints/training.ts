import { BATCH_LINES, prefetch } from '../lines/arrays.js';
import type { SetIndex } from '../lines/geometry.js';

const ABSENT = -1;

export interface Training {
  /** 1 for each access that was the last to its line before OPT evicted it. */
  readonly evictMe: Uint8Array;
  readonly misses: number;
}

/**
 * The OPT* algorithm of Gu's dissertation (section 3.3.5), in each set: a heap of the lines by their next use.
 * Of lines that are never used again the latest goes first, as in its Tables 3.4 and 3.5.
 */
export function trainOnOpt(lines: Int32Array, distinct: number, index: SetIndex): Training {
  const nextUse = nextUses(lines, distinct);
  const heaps = new Heaps(distinct, index);
  const lastUse = new Int32Array(distinct);
  const evictMe = new Uint8Array(lines.length);
  let misses = 0;
  for (let time = 0, prefetched = 0; time < lines.length; time++) {
    if (time >= prefetched) {
      prefetched = time + BATCH_LINES;
      heaps.prefetch(lines.subarray(time, prefetched));
    }
    const line = lines[time];
    if (!heaps.holds(line)) misses++;
    // The rest of a run of accesses to one line hits, and only its last matters.
    while (nextUse[time] === time + 1 && time + 1 < lines.length) time++;
    const victim = heaps.use(line, nextUse[time]);
    if (victim !== ABSENT) evictMe[lastUse[victim]] = 1;
    lastUse[line] = time;
  }
  return { evictMe, misses };
}

/** A line that is never used again gets a time beyond the end, which rises with that of its last use. */
function nextUses(lines: Int32Array, distinct: number): Int32Array {
  const nextUse = new Int32Array(lines.length);
  const following = new Int32Array(distinct);
  for (let time = lines.length - 1; time >= 0; time--) {
    nextUse[time] = following[lines[time]] || lines.length + time;
    following[lines[time]] = time;
  }
  return nextUse;
}

/** For each set a heap of its lines, with the one needed last on top. */
class Heaps {
  /** Where the heap of each set starts. None has more room than lines that map to it. */
  private readonly starts: Int32Array;
  private readonly counts: Int32Array;
  private readonly lines: Int32Array;
  private readonly needs: Int32Array;
  /** By line, its place in its heap. */
  private readonly places: Int32Array;

  constructor(
    distinct: number,
    private readonly index: SetIndex,
  ) {
    const { sets, ways } = index.shape;
    this.starts = new Int32Array(sets + 1);
    for (let line = 0; line < distinct; line++) this.starts[index.setOf(line) + 1]++;
    for (let set = 0; set < sets; set++)
      this.starts[set + 1] = this.starts[set] + Math.min(ways, this.starts[set + 1]);
    this.counts = new Int32Array(sets);
    this.lines = new Int32Array(this.starts[sets]);
    this.needs = new Int32Array(this.starts[sets]);
    this.places = new Int32Array(distinct).fill(ABSENT);
  }

  prefetch(lines: Int32Array): void {
    prefetch(this.places, lines, lines.length);
    prefetch(this.index.ofLine, lines, lines.length);
  }

  holds(line: number): boolean {
    return this.places[line] !== ABSENT;
  }

  /** Returns the line that had to leave, or ABSENT. */
  use(line: number, need: number): number {
    const set = this.index.setOf(line);
    const start = this.starts[set];
    if (this.holds(line)) this.raise(start, this.places[line], line, need);
    else if (this.counts[set] < this.index.shape.ways) this.raise(start, this.counts[set]++, line, need);
    else {
      const victim = this.lines[start];
      this.places[victim] = ABSENT;
      this.lower(start, this.counts[set], line, need);
      return victim;
    }
    return ABSENT;
  }

  private raise(start: number, from: number, line: number, need: number): void {
    const { lines, needs } = this;
    let place = from;
    for (
      let parent = (place - 1) >> 1;
      place > 0 && needs[start + parent] < need;
      parent = (place - 1) >> 1
    ) {
      this.put(start, place, lines[start + parent], needs[start + parent]);
      place = parent;
    }
    this.put(start, place, line, need);
  }

  /** From the top. */
  private lower(start: number, count: number, line: number, need: number): void {
    const { lines, needs } = this;
    let place = 0;
    for (let child = 1; child < count; child = 2 * place + 1) {
      if (child + 1 < count && needs[start + child + 1] > needs[start + child]) child++;
      if (needs[start + child] < need) break;
      this.put(start, place, lines[start + child], needs[start + child]);
      place = child;
    }
    this.put(start, place, line, need);
  }

  private put(start: number, place: number, line: number, need: number): void {
    this.lines[start + place] = line;
    this.needs[start + place] = need;
    this.places[line] = place;
  }
}
