import type { Access, AccessKind } from '../policies/access.js';
import { Hint } from '../trace/batch.js';

/** Where a request got its data. A cache is `Supplier.FirstCache` plus the index of its level. */
export const enum Supplier {
  Memory = 0,
  OtherCore = 1,
  FirstCache = 2,
}

/**
 * One line's trip through the machine. Whoever starts trips owns one of these and reuses it. Each part that it
 * passes moves `at` and `time` on; keeping the time in a field spares V8 from boxing it at every call.
 */
export class Request implements Access {
  kind: AccessKind = 'load';
  core = 0;
  lineLow = 0;
  lineHigh = 0;
  pc = 0;
  /** The upper half that `foldPc` has put into `pc`. */
  pcHigh = 0;
  hint: Hint = Hint.None;
  priority = 0;
  /** The bytes touched, within the line. */
  offset = 0;
  size = 0;
  /** It follows the instruction path where the caches are split. */
  forInstructions = false;
  /** It needs the only copy. */
  forWriting = false;
  /** A cache nearer the core is going to keep the line. */
  keptAbove = false;
  /** It carries data that is newer than memory's and that no cache answers for at the moment. */
  dirty = false;
  supplier: number = Supplier.Memory;
  /** The last cache to look for the line had it, and the data too. */
  wasHit = false;
  /** The dynamic NUCA, as a Supplier, in which it knows where its line is. */
  locatedIn: number = Supplier.Memory;
  /** Cycles for which it has waited for its translation, and for a miss register in its core's own caches. */
  heldFor = 0;
  /** With `classify`, what the level above made of its miss. */
  isFalselyShared = false;
  /** How many copies it has removed. */
  copies = 0;
  /** The network endpoint that it has reached, and the cycle. */
  at = 0;
  time = 0;

  /** Starts a side trip for the same line, from the same place and time. */
  branchFrom(other: Request): void {
    this.core = other.core;
    this.lineLow = other.lineLow;
    this.lineHigh = other.lineHigh;
    this.at = other.at;
    this.time = other.time;
  }

  /** Becomes the same request, to be served a second time. */
  copyFrom(other: Request): void {
    this.branchFrom(other);
    this.kind = other.kind;
    this.pc = other.pc;
    this.hint = other.hint;
    this.priority = other.priority;
    this.offset = other.offset;
    this.size = other.size;
    this.forInstructions = other.forInstructions;
    this.forWriting = other.forWriting;
    this.keptAbove = other.keptAbove;
    this.dirty = other.dirty;
    this.isFalselyShared = other.isFalselyShared;
  }

  waitFor(other: Request): void {
    if (other.time > this.time) this.time = other.time;
  }
}

/** A PC in 32 bits. Folding again with the same upper half gives the lower one back. */
export function foldPc(low: number, high: number): number {
  return low ^ Math.imul(high, 0x9e3779b1);
}

export function writeBackRequest(): Request {
  const request = new Request();
  request.kind = 'writeback';
  return request;
}
