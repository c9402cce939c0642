import { NONE } from '../keys/key-table.js';
import { type Contents, Flag, Word } from '../store/contents.js';
import type { Policy } from '../store/policy.js';
import { Queue } from '../store/queue.js';

const LIR = Flag.First;
const IN_STACK = 2 * Flag.First;

/** The author's program lets the stack have so many entries for each cached object. */
const AUTHORS_STACK = 2500;
/** That would let memory follow the trace, so a stack beyond this length keeps to the paper's 3 (section 5.2). */
const SHORT_STACK_ENTRIES = 100_000;
const PAPERS_STACK = 3;

/**
 * LIRS (Jiang and Zhang, IEEE Transactions on Computers, 2005), with the rules of the author's program: 1% of
 * the capacity, and at least 2, is for HIR objects, and an immediate repeat changes nothing.
 */
export class Lirs implements Policy {
  /** The paper's S, whose oldest entry is always LIR. */
  private readonly stack: Queue;
  /** The paper's Q: the resident HIR objects. */
  private readonly hirs: Queue;
  /** The stack's other HIR entries, in its order. */
  private readonly ghosts: Queue;
  private readonly lirCapacity: number;
  private latest = NONE;

  /** `stackFactor` limits the stack to so many entries for each cached object. */
  constructor(
    private readonly contents: Contents,
    private readonly stackFactor = 0,
  ) {
    this.stack = new Queue(contents, Word.SecondLinks);
    this.hirs = new Queue(contents);
    this.ghosts = new Queue(contents);
    const { capacity } = contents;
    this.lirCapacity = Math.max(1, capacity - Math.max(2, Math.floor(capacity / 100)));
  }

  touch(entry: number): void {
    if (entry === this.latest) return;
    this.latest = entry;
    const { stack } = this;
    const flags = this.contents.words[entry + Word.Flags];
    if (flags & LIR) {
      const wasOldest = entry === stack.oldest;
      stack.renew(entry);
      if (wasOldest) this.prune();
      return;
    }
    this.hirs.remove(entry);
    if (flags & IN_STACK) stack.remove(entry);
    this.insert(entry, (flags & IN_STACK) !== 0);
  }

  rewrite(entry: number, change: number): void {
    if (!(this.contents.words[entry + Word.Flags] & LIR)) this.hirs.weight += change;
    this.touch(entry);
    while (this.hasTooManyLirs()) this.demote();
  }

  recall(entry: number): void {
    this.ghosts.remove(entry);
    this.stack.remove(entry);
  }

  evict(): void {
    const { contents, hirs } = this;
    if (hirs.length === 0) this.demote();
    const entry = hirs.shift();
    if (contents.words[entry + Word.Flags] & IN_STACK) {
      contents.evictToGhost(entry);
      this.ghosts.push(entry);
    } else contents.evict(entry);
  }

  insert(entry: number, wasInStack: boolean): void {
    const { words } = this.contents;
    this.latest = entry;
    this.stack.push(entry);
    // Until it is among the HIR objects, the entry weighs as an LIR one.
    if (wasInStack || !this.hasTooManyLirs()) {
      words[entry + Word.Flags] |= IN_STACK | LIR;
      while (this.hasTooManyLirs()) this.demote();
      return;
    }
    words[entry + Word.Flags] |= IN_STACK;
    this.hirs.push(entry);
    if (this.stack.length === 1) this.prune();
    this.limitStack();
  }

  remove(entry: number): void {
    const flags = this.contents.words[entry + Word.Flags];
    if (!(flags & LIR)) this.hirs.remove(entry);
    if (flags & IN_STACK) this.stack.remove(entry);
    this.prune();
  }

  private hasTooManyLirs(): boolean {
    return this.contents.used - this.hirs.weight > this.lirCapacity;
  }

  private demote(): void {
    const entry = this.stack.shift();
    this.contents.words[entry + Word.Flags] &= ~(LIR | IN_STACK);
    this.hirs.push(entry);
    this.prune();
  }

  private prune(): void {
    const { stack, contents } = this;
    const { words } = contents;
    while (stack.length > 0 && !(words[stack.oldest + Word.Flags] & LIR)) {
      const entry = stack.oldest;
      if (words[entry + Word.Flags] & Flag.Resident) words[stack.shift() + Word.Flags] &= ~IN_STACK;
      else this.forget(entry);
    }
  }

  private limitStack(): void {
    const { objects } = this.contents;
    const limit =
      this.stackFactor * objects ||
      Math.min(AUTHORS_STACK * objects, Math.max(SHORT_STACK_ENTRIES, PAPERS_STACK * objects));
    while (this.stack.length > limit && this.ghosts.length > 0) this.forget(this.ghosts.oldest);
  }

  private forget(ghost: number): void {
    this.recall(ghost);
    this.contents.remove(ghost);
  }
}
