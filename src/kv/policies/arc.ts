import { type Contents, Flag, Word } from '../store/contents.js';
import type { Policy } from '../store/policy.js';
import { Queue } from '../store/queue.js';

const FREQUENT = Flag.First;
/** On a ghost that has moved the boundary. */
const HEEDED = 2 * Flag.First;

/**
 * ARC (Megiddo and Modha, FAST 2003). Objects used once and objects used again each have an LRU queue and its
 * ghosts; a ghost that is asked for moves the boundary between the two in its side's favour.
 */
export class Arc implements Policy {
  private readonly recent: Queue;
  private readonly frequent: Queue;
  private readonly recentGhosts: Queue;
  private readonly frequentGhosts: Queue;
  /** The weight that the recent queue should have: the paper's p. */
  private target = 0;
  private isRecallingFrequent = false;

  constructor(private readonly contents: Contents) {
    this.recent = new Queue(contents);
    this.frequent = new Queue(contents);
    this.recentGhosts = new Queue(contents);
    this.frequentGhosts = new Queue(contents);
  }

  touch(entry: number): void {
    this.remove(entry);
    this.contents.words[entry + Word.Flags] |= FREQUENT;
    this.frequent.push(entry);
  }

  rewrite(entry: number, change: number): void {
    this.queueOf(entry).weight += change;
    this.touch(entry);
  }

  missGhost(entry: number): void {
    const { words, capacity } = this.contents;
    words[entry + Word.Flags] |= HEEDED;
    const isFrequent = (words[entry + Word.Flags] & FREQUENT) !== 0;
    const own = isFrequent ? this.frequentGhosts : this.recentGhosts;
    const other = isFrequent ? this.recentGhosts : this.frequentGhosts;
    const step = Math.max(other.weight / own.weight, 1) * words[entry + Word.Weight];
    this.target = isFrequent ? Math.max(this.target - step, 0) : Math.min(this.target + step, capacity);
  }

  recall(entry: number): void {
    const flags = this.contents.words[entry + Word.Flags];
    // A miss and the set that follows it move the boundary once, as the paper's one request does.
    if (!(flags & HEEDED)) this.missGhost(entry);
    this.isRecallingFrequent = (flags & FREQUENT) !== 0;
    (this.isRecallingFrequent ? this.frequentGhosts : this.recentGhosts).remove(entry);
  }

  evict(): void {
    const { recent, frequent, target } = this;
    const isOver = recent.weight > target || (recent.weight === target && this.isRecallingFrequent);
    const takesRecent = frequent.length === 0 || (isOver && recent.length > 0);
    const entry = (takesRecent ? recent : frequent).shift();
    this.contents.evictToGhost(entry);
    (takesRecent ? this.recentGhosts : this.frequentGhosts).push(entry);
  }

  insert(entry: number, wasGhost: boolean): void {
    const { contents, recentGhosts } = this;
    this.isRecallingFrequent = false;
    if (wasGhost) contents.words[entry + Word.Flags] |= FREQUENT;
    this.queueOf(entry).push(entry);
    // The paper trims before it evicts. This drops the same ghosts, and also holds after deletes.
    recentGhosts.forgetDownTo(contents.capacity - this.recent.weight);
    this.frequentGhosts.forgetDownTo(2 * contents.capacity - contents.used - recentGhosts.weight);
  }

  remove(entry: number): void {
    this.queueOf(entry).remove(entry);
  }

  private queueOf(entry: number): Queue {
    return this.contents.words[entry + Word.Flags] & FREQUENT ? this.frequent : this.recent;
  }
}
