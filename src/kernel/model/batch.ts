import type { LruStack } from './lru-stack.js';

const LENGTH = 4096;

/** Touches on their way to a stack, which takes them faster many at a time. */
export class Batch {
  readonly lines = new Int32Array(LENGTH);
  readonly references = new Int32Array(LENGTH);
  length = 0;

  constructor(public stack: LruStack) {}

  add(line: number, reference: number): void {
    if (this.length === LENGTH) this.flush();
    this.lines[this.length] = line;
    this.references[this.length++] = reference;
  }

  /** Makes sure that a pattern of up to this many touches can be added and then repeated. */
  makeRoomForPattern(longest: number): boolean {
    if (2 * longest > LENGTH) return false;
    if (this.length + longest > LENGTH) this.flush();
    return true;
  }

  /** Adds the last `period` touches again and again, each time with every line moved on as its reference moves. */
  repeat(period: number, times: number, lineShifts: Int32Array): void {
    const { lines, references } = this;
    for (let left = period * times; ; ) {
      const start = this.length;
      const end = Math.min(LENGTH, start + left) | 0;
      for (let index = start; index < end; index++) {
        const reference = references[index - period];
        references[index] = reference;
        lines[index] = lines[index - period] + lineShifts[reference];
      }
      this.length = end;
      left -= end - start;
      if (left === 0) return;
      this.stack.touchAll(this, end - period);
      lines.copyWithin(0, end - period, end);
      references.copyWithin(0, end - period, end);
      this.length = period;
    }
  }

  flush(): void {
    this.stack.touchAll(this, this.length);
    this.length = 0;
  }
}
