import { Batch, Op } from '../../trace/batch.js';
import { LIMITS } from '../limits.js';
import type { Program } from '../program.js';
import { Action, type Block, type Instruction } from './plan.js';
import { Share } from './share.js';

/** Small enough for the columns in use to stay in the host's first cache. */
const BATCH_RECORDS = 2048;

/** Runs one thread of a kernel, a batch at a time. */
export class Walker {
  private readonly batch: Batch;
  private readonly isBelow4GiB: boolean;
  private readonly share: Share;
  private readonly counters = new Int32Array(LIMITS.loopDepth);
  /** By depth, the iterations to come, the present one included. */
  private readonly left = new Float64Array(LIMITS.loopDepth);
  private position = 0;
  /** Whether the first thread may have run on its own since the last barrier. */
  private hasRunSerially = false;

  constructor(
    program: Program,
    private readonly plan: readonly Instruction[],
    private readonly thread = 0,
    threads = 1,
  ) {
    this.batch = new Batch(Math.max(BATCH_RECORDS, program.references.length));
    this.batch.threads.fill(thread);
    this.isBelow4GiB = program.arrays.every(({ base, bytes }) => base + bytes <= 2 ** 32);
    this.share = new Share(thread, threads);
  }

  /** Valid until the next call; undefined at the end. */
  next(): Batch | undefined {
    const { batch, plan } = this;
    batch.length = 0;
    while (this.position < plan.length && batch.length < batch.capacity) {
      if (!this.obey(plan[this.position])) break;
    }
    return batch.length > 0 ? batch : undefined;
  }

  /** False if the batch has no room for it. */
  private obey(instruction: Instruction): boolean {
    const { counters, left, batch } = this;
    const { depth } = instruction;
    let jumps = false;
    switch (instruction.action) {
      case Action.Enter: {
        const { step } = instruction;
        const lowest = this.extreme(instruction.lower, depth, 1);
        const highest = this.extreme(instruction.upper, depth, -1);
        counters[depth] = step > 0 ? lowest : highest;
        left[depth] = Math.floor((highest - lowest) / Math.abs(step)) + 1;
        jumps = highest < lowest;
        break;
      }
      case Action.Repeat:
        counters[depth] += instruction.step;
        jumps = --left[depth] > 0;
        break;
      case Action.Sweep: {
        const block = instruction.block as Block;
        const { step } = instruction;
        const trips = Math.min(left[depth], ((batch.capacity - batch.length) / block.heads.length) | 0) | 0;
        this.write(block, trips, step);
        counters[depth] += trips * step;
        left[depth] -= trips;
        if (left[depth] > 0) return false;
        break;
      }
      case Action.Run: {
        const block = instruction.block as Block;
        if (batch.length + block.heads.length > batch.capacity) return false;
        this.write(block, 1, 0);
        break;
      }
      case Action.Test:
        jumps = !this.holds(instruction.condition, depth);
        break;
      case Action.Jump:
        jumps = true;
        break;
      case Action.Serial:
        this.hasRunSerially = true;
        jumps = this.thread !== 0;
        break;
      case Action.Fork:
        if (this.hasRunSerially) this.barrier();
        this.share.begin(instruction.nest, depth, counters);
        break;
      case Action.Share:
        left[depth] = this.share.next(counters);
        jumps = left[depth] === 0;
        break;
      case Action.Join:
        this.barrier();
    }
    this.position = jumps ? instruction.target : this.position + 1;
    return true;
  }

  /** The greatest of the packed forms, or with a sign of -1 the least. */
  private extreme(forms: Float64Array, depth: number, sign: number): number {
    const { counters } = this;
    let extreme = -Infinity;
    for (let at = 0; at < forms.length; at += depth + 2) {
      let value = forms[at + 1];
      for (let level = 0; level < depth; level++) value += forms[at + 2 + level] * counters[level];
      if (forms[at] !== 1) value = Math.floor(value / forms[at]);
      if (sign * value > extreme) extreme = sign * value;
    }
    return sign * extreme;
  }

  private holds(condition: readonly Float64Array[], depth: number): boolean {
    for (let index = 0; index < condition.length; index++) {
      if (this.extreme(condition[index], depth, -1) >= 0) return true;
    }
    return false;
  }

  /** A reference at a time, so that the inner loop is three stores and an addition. */
  private write({ heads, pcs, addresses, depth }: Block, trips: number, step: number): void {
    const { batch, counters } = this;
    const { heads: headColumn, low, high, pcLow } = batch;
    const width = heads.length;
    const end = batch.length + trips * width;
    for (let reference = 0, at = 0; reference < width; reference++, at += depth + 1) {
      let address = addresses[at];
      for (let level = 0; level < depth; level++) address += addresses[at + 1 + level] * counters[level];
      const stride = addresses[at + depth] * step;
      const head = heads[reference];
      const pc = pcs[reference];
      const lowStride = stride | 0;
      let lowAddress = address | 0;
      for (let index = batch.length + reference; index < end; index += width) {
        headColumn[index] = head;
        pcLow[index] = pc;
        low[index] = lowAddress;
        lowAddress = (lowAddress + lowStride) | 0;
      }
      if (this.isBelow4GiB) continue;
      for (let index = batch.length + reference; index < end; index += width, address += stride) {
        high[index] = address * 2 ** -32;
      }
    }
    batch.length = end;
  }

  private barrier(): void {
    const { batch } = this;
    const index = batch.length++;
    batch.heads[index] = Op.Barrier;
    batch.low[index] = 0;
    batch.high[index] = 0;
    this.hasRunSerially = false;
  }
}
