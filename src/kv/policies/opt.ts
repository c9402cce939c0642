import { NEVER, type NextUses } from '../keys/next-uses.js';
import { type Contents, Flag, Word } from '../store/contents.js';
import type { Policy } from '../store/policy.js';

/** An entry keeps its place in the heap where other policies keep links. */
const PLACE = Word.Links;

/** Belady's rule (1966): evicts the object whose next get is furthest off. It stores every object it is given. */
export class Opt implements Policy {
  /** The next uses for the batch that is being served. */
  uses!: NextUses;
  /** A binary heap of entries with the furthest next use first, and beside it those uses. */
  private entries = new Int32Array(64);
  private positions = new Float64Array(64);
  private length = 0;

  constructor(private readonly contents: Contents) {}

  touch(entry: number): void {
    const { words, index, expiries } = this.contents;
    const place = words[entry + PLACE];
    const expiresFirst =
      words[entry + Word.Flags] & Flag.Expires && expiries[entry / Word.Count] <= this.uses.times[index];
    this.positions[place] = expiresFirst ? NEVER : this.uses.positions[index];
    this.settle(place);
  }

  rewrite(entry: number): void {
    this.touch(entry);
  }

  evict(): void {
    const entry = this.entries[0];
    this.remove(entry);
    this.contents.evict(entry);
  }

  insert(entry: number): void {
    if (this.length === this.entries.length) this.grow();
    this.entries[this.length] = entry;
    this.contents.words[entry + PLACE] = this.length++;
    this.touch(entry);
  }

  remove(entry: number): void {
    const place = this.contents.words[entry + PLACE];
    this.move(--this.length, place);
    if (place < this.length) this.settle(place);
  }

  /** Moves the entry at `start` up or down to where it belongs. */
  private settle(start: number): void {
    const { entries, positions, length } = this;
    const entry = entries[start];
    const position = positions[start];
    let place = start;
    for (; place > 0 && positions[(place - 1) >> 1] < position; place = (place - 1) >> 1) {
      this.move((place - 1) >> 1, place);
    }
    for (let child = 2 * place + 1; child < length; child = 2 * place + 1) {
      if (child + 1 < length && positions[child + 1] > positions[child]) child++;
      if (positions[child] <= position) break;
      this.move(child, place);
      place = child;
    }
    entries[place] = entry;
    positions[place] = position;
    this.contents.words[entry + PLACE] = place;
  }

  private move(from: number, to: number): void {
    this.entries[to] = this.entries[from];
    this.positions[to] = this.positions[from];
    this.contents.words[this.entries[to] + PLACE] = to;
  }

  private grow(): void {
    const { entries, positions } = this;
    this.entries = new Int32Array(2 * entries.length);
    this.positions = new Float64Array(2 * entries.length);
    this.entries.set(entries);
    this.positions.set(positions);
  }
}
