import { pcOf, REGION_BYTES, roundUp } from '../keys.js';
import type { Emitter } from '../threads/emitter.js';
import type { Body } from '../threads/source.js';

export const enum SortPc {
  RunLoad,
  RunStore,
  MergeLoad,
  MergeStore,
}

export interface SortShape {
  readonly elements: number;
  readonly element: number;
  /** The bytes of fast memory that it is tuned for. */
  readonly memory: number;
  readonly block: number;
  readonly fanIn: number;
}

/**
 * The elements of a first run: about half the memory. It is an odd number of lines, or the runs of a merge, which
 * advance at much the same pace, would all be in one set of a cache.
 */
function runLength({ memory, element, block }: SortShape): number {
  return (Math.floor(memory / block / 2) | 1) * (block / element);
}

/** How many runs each pass merges at once: as few as will do with the fewest passes. */
export function mergePasses(shape: SortShape): number[] {
  const runs = Math.ceil(shape.elements / runLength(shape));
  let passes = 0;
  while (shape.fanIn ** passes < runs) passes++;
  let ways = 2;
  while (passes > 0 && ways ** passes < runs) ways++;
  // Odd too where that is allowed, to keep the longer runs an odd number of lines.
  return new Array(passes).fill(Math.min(shape.fanIn, ways | 1));
}

/** An array of the algorithm, with its address. */
interface Tape {
  readonly keys: Uint32Array;
  readonly start: number;
}

/** Sorts real keys, and emits the accesses to them. Stacks and the heap of a merge are left out as small. */
export class MergeSort {
  private from: Tape;
  private to: Tape;

  constructor(
    keys: Uint32Array,
    private readonly shape: SortShape,
    private readonly out: Emitter,
  ) {
    this.from = { keys, start: REGION_BYTES };
    const start = REGION_BYTES + roundUp(keys.length * shape.element, REGION_BYTES);
    this.to = { keys: new Uint32Array(keys.length), start };
  }

  /** In order, once `sort` has ended. */
  get keys(): Uint32Array {
    return this.from.keys;
  }

  *sort(): Body {
    const { length } = this.keys;
    let run = runLength(this.shape);
    for (let first = 0; first < length; first += run)
      yield* this.quicksort(first, Math.min(length, first + run) - 1);
    for (const ways of mergePasses(this.shape)) {
      for (let first = 0; first < length; first += run * ways)
        yield* this.merge(first, Math.min(length, first + run * ways), run);
      [this.from, this.to] = [this.to, this.from];
      run *= ways;
    }
  }

  private *quicksort(first: number, last: number): Body {
    const { out, from } = this;
    const pending = [first, last];
    while (pending.length > 0) {
      const high = pending.pop() as number;
      const low = pending.pop() as number;
      if (low >= high) continue;
      const pivot = this.load((low + high) >>> 1, SortPc.RunLoad);
      let left = low - 1;
      let right = high + 1;
      for (;;) {
        do if (out.isFull) yield;
        while (this.load(++left, SortPc.RunLoad) < pivot);
        do if (out.isFull) yield;
        while (this.load(--right, SortPc.RunLoad) > pivot);
        if (left >= right) break;
        const moved = from.keys[left];
        this.store(from, left, from.keys[right], SortPc.RunStore);
        this.store(from, right, moved, SortPc.RunStore);
      }
      pending.push(right + 1, high, low, right);
    }
  }

  /** Merges the runs between `first` and `end`, with a heap of the places of their least keys. */
  private *merge(first: number, end: number, run: number): Body {
    const { out, from, to } = this;
    const heads: number[] = [];
    for (let place = first; place < end; place += run) {
      this.load(place, SortPc.MergeLoad);
      heads.push(place);
      if (out.isFull) yield;
    }
    heads.sort((a, b) => from.keys[a] - from.keys[b]);
    for (let place = first; place < end; place++) {
      this.store(to, place, from.keys[heads[0]], SortPc.MergeStore);
      const next = heads[0] + 1;
      if (next < end && next % run !== 0) {
        this.load(next, SortPc.MergeLoad);
        siftDown(heads, next, from.keys);
      } else {
        const last = heads.pop() as number;
        if (heads.length > 0) siftDown(heads, last, from.keys);
      }
      if (out.isFull) yield;
    }
  }

  private load(index: number, pc: SortPc): number {
    this.out.load(this.from.start + index * this.shape.element, pcOf(pc));
    return this.from.keys[index];
  }

  private store({ keys, start }: Tape, index: number, key: number, pc: SortPc): void {
    this.out.store(start + index * this.shape.element, pcOf(pc));
    keys[index] = key;
  }
}

/** Puts `place` into the heap instead of its root. */
function siftDown(heap: number[], place: number, keys: Uint32Array): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && keys[heap[child + 1]] < keys[heap[child]]) child++;
    if (keys[heap[child]] >= keys[place]) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = place;
}
