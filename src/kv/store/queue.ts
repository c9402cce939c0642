import { NONE } from '../keys/key-table.js';
import { type Contents, Word } from './contents.js';

/** A doubly linked list of a cache's entries, from the oldest to the newest. */
export class Queue {
  oldest = NONE;
  newest = NONE;
  length = 0;
  weight = 0;

  /** An entry's link to the next older one is at `links`, and that to the next newer one follows. */
  constructor(
    private readonly contents: Contents,
    private readonly links: number = Word.Links,
  ) {}

  push(entry: number): void {
    const { words } = this.contents;
    this.append(words, entry);
    this.length++;
    this.weight += words[entry + Word.Weight];
  }

  remove(entry: number): void {
    const { words } = this.contents;
    this.unlink(words, entry);
    this.length--;
    this.weight -= words[entry + Word.Weight];
  }

  /** Removes the oldest entry and returns it. */
  shift(): number {
    const entry = this.oldest;
    this.remove(entry);
    return entry;
  }

  /** Makes an entry the newest. */
  renew(entry: number): void {
    if (entry === this.newest) return;
    const { words } = this.contents;
    this.unlink(words, entry);
    this.append(words, entry);
  }

  newerThan(entry: number): number {
    return this.contents.words[entry + this.links + 1];
  }

  /** For a queue of ghosts: forgets the oldest until the rest weigh no more than `limit`. */
  forgetDownTo(limit: number): void {
    while (this.weight > limit && this.length > 0) this.contents.remove(this.shift());
  }

  private append(words: Int32Array, entry: number): void {
    const { links, newest } = this;
    words[entry + links] = newest;
    words[entry + links + 1] = NONE;
    if (newest === NONE) this.oldest = entry;
    else words[newest + links + 1] = entry;
    this.newest = entry;
  }

  private unlink(words: Int32Array, entry: number): void {
    const { links } = this;
    const older = words[entry + links];
    const newer = words[entry + links + 1];
    if (older === NONE) this.oldest = newer;
    else words[older + links + 1] = newer;
    if (newer === NONE) this.newest = older;
    else words[newer + links] = older;
  }
}
