import { highestOf, type Loop, lowestOf } from '../program.js';

/** One thread's iterations of a parallel loop, dealt out as GCC's and LLVM's static schedules do. */
export class Share {
  private nest: readonly Loop[] = [];
  private depth = 0;
  private readonly starts: number[] = [];
  private readonly trips: number[] = [];
  // Iterations are numbered from 0 through the whole nest.
  private total = 0;
  private position = 0;
  private chunkEnd = 0;
  /** 0 where the thread has one block. */
  private chunk = 0;

  constructor(
    private readonly thread: number,
    private readonly threads: number,
  ) {}

  begin(nest: readonly Loop[], depth: number, counters: Int32Array): void {
    const { thread, threads } = this;
    this.nest = nest;
    this.depth = depth;
    this.total = 1;
    for (const [level, loop] of nest.entries()) {
      const [lowest, highest] = [lowestOf(loop, counters), highestOf(loop, counters)];
      this.starts[level] = loop.step > 0 ? lowest : highest;
      this.trips[level] = Math.max(0, Math.floor((highest - lowest) / Math.abs(loop.step)) + 1);
      this.total *= this.trips[level];
    }
    this.chunk = nest[0].parallel?.chunk ?? 0;
    const each = this.chunk || Math.floor(this.total / threads);
    const leftOver = this.chunk ? 0 : this.total % threads;
    this.position = thread * each + Math.min(thread, leftOver);
    this.chunkEnd = this.position + each + (thread < leftOver ? 1 : 0);
  }

  /** Sets the counters of the nest to the start of the next run of its last loop. Returns its length; 0 at the end. */
  next(counters: Int32Array): number {
    if (this.position === this.chunkEnd && this.chunk > 0) {
      this.position += (this.threads - 1) * this.chunk;
      this.chunkEnd = this.position + this.chunk;
    }
    const left = Math.min(this.chunkEnd, this.total) - this.position;
    if (left <= 0) return 0;
    const last = this.nest.length - 1;
    const length = Math.min(left, this.trips[last] - (this.position % this.trips[last]));
    let rest = this.position;
    for (let level = last; level >= 0; level--) {
      counters[this.depth + level] = this.starts[level] + (rest % this.trips[level]) * this.nest[level].step;
      rest = Math.floor(rest / this.trips[level]);
    }
    this.position += length;
    return length;
  }
}
