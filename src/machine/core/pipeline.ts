import { Supplier } from '../request.js';
import type { CoreSpec } from '../spec.js';

/** What retirement waited for. A load is `Stall.Load` plus its Supplier. */
export const enum Stall {
  Fetch,
  StoreBuffer,
  Atomic,
  Barrier,
  Load,
}

/**
 * The times at which a core's instructions enter and leave its window: in order, `width` a cycle at each end.
 * Retirement runs at full width except after an instruction that finishes late, so only those are recorded.
 */
export class Pipeline {
  /** The cycle in which the latest instruction entered. */
  now = 0;
  /** After `enterFreely`, the cycle of the first of them. */
  firstEnteredAt = 0;
  /** The retirement slots lost to each Stall; a cycle has `width` slots. */
  readonly lostSlots: Float64Array;
  readonly width: number;
  private readonly window: number;
  private slotsUsed = 0;
  private entered = 0;
  /** The latest instruction that held retirement up, and the cycle in which it retires. */
  private lateNumber = 0;
  private lateRetiresAt = 1;
  /** A queue of pairs: an instruction that finds the window full, and the cycle until which it does. */
  private readonly blocks: Float64Array;
  private readonly blockMask: number;
  private firstBlock = 0;
  private nextBlock = 0;
  private blockedNumber = Number.POSITIVE_INFINITY;

  constructor({ width, window }: CoreSpec, levels: number) {
    this.width = Math.min(width, window);
    this.window = window;
    this.blocks = new Float64Array(2 * 2 ** Math.ceil(Math.log2(window + 1)));
    this.blockMask = this.blocks.length - 1;
    this.lostSlots = new Float64Array(Stall.Load + Supplier.FirstCache + levels);
  }

  /** The cycle by which every instruction so far has retired. */
  get retiredAt(): number {
    return this.lateRetiresAt + Math.floor((this.entered - 1 - this.lateNumber) / this.width);
  }

  /** The same for the instructions before the latest. */
  get olderRetiredAt(): number {
    return this.lateRetiresAt + Math.floor((this.entered - 2 - this.lateNumber) / this.width);
  }

  /** The first cycle by which so many more instructions can have entered. */
  earliestCycleFor(count: number): number {
    return this.now + Math.max(0, Math.floor((this.slotsUsed + count - 1) / this.width));
  }

  /** Lets the next instruction in. Unless `finish` says otherwise, it takes one cycle. */
  enter(): void {
    this.waitForSlot();
    this.slotsUsed++;
    this.entered++;
  }

  /** Lets in `count` instructions if the window surely has room and none would come after `lastCycle`. */
  enterFreely(count: number, lastCycle: number): boolean {
    if (this.entered + count > this.blockedNumber) return false;
    const { width } = this;
    let slots = (this.slotsUsed + count) | 0;
    let cycles = 0;
    for (; slots > width; slots -= width) cycles++;
    if (this.now + cycles > lastCycle) return false;
    this.firstEnteredAt = this.slotsUsed === width ? this.now + 1 : this.now;
    this.now += cycles;
    this.slotsUsed = slots;
    this.entered += count;
    return true;
  }

  /** The same for one instruction, which may have to wait for room. */
  enterNext(lastCycle: number): boolean {
    const roomAt = this.entered >= this.blockedNumber ? this.blocks[this.firstBlock + 1] : 0;
    if (Math.max(roomAt, this.slotsUsed === this.width ? this.now + 1 : this.now) > lastCycle) return false;
    this.enter();
    this.firstEnteredAt = this.now;
    return true;
  }

  /** Lets in up to `most` instructions, none after `lastCycle`. Returns how many: 0 only if that cycle is past. */
  enterMany(most: number, lastCycle: number): number {
    this.waitForSlot();
    if (this.now > lastCycle) return 0;
    const { width, slotsUsed } = this;
    const count = Math.min(
      most,
      this.blockedNumber - this.entered,
      (lastCycle - this.now + 1) * width - slotsUsed,
    );
    const cycles = Math.floor((slotsUsed + count - 1) / width);
    this.now += cycles;
    this.slotsUsed = (slotsUsed + count - cycles * width) | 0;
    this.entered += count;
    return count;
  }

  /** The latest instruction is not done before the cycle `doneAt`. */
  finish(doneAt: number, stall: Stall): void {
    const number = this.entered - 1;
    const lost = (doneAt - this.lateRetiresAt) * this.width - (number - this.lateNumber);
    if (lost <= 0) return;
    this.lostSlots[stall] += lost;
    this.lateNumber = number;
    this.lateRetiresAt = doneAt;
    if ((doneAt - this.now + 1) * this.width > this.window) this.block(number + this.window, doneAt);
  }

  /** The latest instruction cannot enter before the cycle `time` after all. */
  delay(time: number, stall: Stall): void {
    if (time <= this.now) return;
    this.now = time;
    this.slotsUsed = 1;
    this.finish(time + 1, stall);
  }

  /** No further instruction enters before the cycle `time`, which must not be before `retiredAt`. */
  restartAt(time: number, stall: Stall): void {
    this.retireNextAfter(time, stall);
    this.now = time;
    this.slotsUsed = 0;
  }

  /** No further instruction retires until the cycle after `time`. */
  retireNextAfter(time: number, stall: Stall): void {
    const lost = (time + 1 - this.lateRetiresAt) * this.width - (this.entered - this.lateNumber);
    if (lost <= 0) return;
    this.lostSlots[stall] += lost;
    this.lateNumber = this.entered;
    this.lateRetiresAt = time + 1;
  }

  private block(number: number, until: number): void {
    const { blocks, blockMask } = this;
    const last = (this.nextBlock - 2) & blockMask;
    if (this.firstBlock !== this.nextBlock && blocks[last] === number) {
      blocks[last + 1] = until;
      return;
    }
    if (this.firstBlock === this.nextBlock) this.blockedNumber = number;
    blocks[this.nextBlock] = number;
    blocks[this.nextBlock + 1] = until;
    this.nextBlock = (this.nextBlock + 2) & blockMask;
  }

  private waitForSlot(): void {
    if (this.slotsUsed === this.width) {
      this.now++;
      this.slotsUsed = 0;
    }
    if (this.entered >= this.blockedNumber) this.waitForRoom();
  }

  private waitForRoom(): void {
    const { blocks } = this;
    if (blocks[this.firstBlock + 1] > this.now) {
      this.now = blocks[this.firstBlock + 1];
      this.slotsUsed = 0;
    }
    this.firstBlock = (this.firstBlock + 2) & this.blockMask;
    this.blockedNumber =
      this.firstBlock === this.nextBlock ? Number.POSITIVE_INFINITY : blocks[this.firstBlock];
  }
}
