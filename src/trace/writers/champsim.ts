import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { type Batch, Head, Op } from '../batch.js';
import { ADDRESS_BYTES, SOURCE_SLOTS, STANDARD } from '../formats/champsim-layout.js';
import { joinHalves } from '../records.js';
import { InstructionWindow } from './champsim-window.js';
import type { Encoder } from './encoder.js';
import { Loss, Losses } from './losses.js';

const STORE_SLOTS = (STANDARD.loads - STANDARD.stores) / ADDRESS_BYTES;
/** For instructions before any that has a PC. */
const FIRST_PC = 0x40_0000;
/** Each instruction takes 64 bytes. */
const MAX_COMPUTE = 2 ** 30;

/** ChampSim's standard records. An access joins the instruction of the fetch before it, or gets one of its own. */
export class ChampSimEncoder implements Encoder {
  readonly losses = new Losses();
  private readonly window = new InstructionWindow(this.losses);
  private thread = 0;
  private pcLow = FIRST_PC;
  private pcHigh = 0;
  /** Whether the current instruction is a fetch of the trace, which its accesses follow. */
  private isFetched = false;

  constructor(private readonly name: string) {}

  *encode(batch: Batch): Iterable<Uint8Array> {
    const { window } = this;
    this.losses.addCommon(batch);
    for (let index = 0; index < batch.length; index++) {
      const isCompute = (batch.heads[index] & Head.OpMask) === Op.Compute;
      for (let left = isCompute ? this.computeCount(batch, index) : 1; left > 0; left--) {
        if (window.isFull) yield window.release(false);
        if (isCompute) this.addInstruction();
        else this.add(batch, index);
      }
    }
  }

  finish(): Uint8Array[] {
    return [this.window.release(true)];
  }

  private computeCount({ low, high }: Batch, index: number): number {
    const count = joinHalves(low[index], high[index]);
    if (count <= MAX_COMPUTE) return count;
    throw new InputError(
      `${this.name}: found a record of ${formatNumber(count)} instructions, ` +
        `expected at most ${formatNumber(MAX_COMPUTE)}: each takes ${STANDARD.bytes} bytes in a ChampSim trace`,
    );
  }

  private add(batch: Batch, index: number): void {
    const { losses } = this;
    const head = batch.heads[index];
    const op: Op = head & Head.OpMask;
    if (batch.threads[index] !== this.thread) {
      this.thread = batch.threads[index];
      this.isFetched = false;
      this.window.forgetLoads();
    }
    if (op > Op.Atomic) {
      losses.add(op === Op.Prefetch ? Loss.Prefetch : op === Op.Barrier ? Loss.Barrier : Loss.Flush);
    } else if ((batch.low[index] | batch.high[index]) === 0) {
      losses.add(Loss.NullAddress);
      if (op === Op.Fetch) this.isFetched = false;
      else if (op !== Op.Store) this.window.skipLoad();
    } else {
      if (head >>> Head.SizeShift > 1) losses.add(Loss.Size);
      if (op === Op.Fetch) this.addFetch(batch.low[index], batch.high[index]);
      else this.addAccess(batch, index, op);
    }
  }

  private addFetch(low: number, high: number): void {
    this.pcLow = low;
    this.pcHigh = high;
    this.window.begin(low, high);
    this.isFetched = true;
  }

  private addInstruction(): void {
    this.window.begin(this.pcLow, this.pcHigh);
    this.isFetched = false;
    this.losses.add(Loss.AddedFetch);
  }

  private addAccess(batch: Batch, index: number, op: Op): void {
    const { window, losses } = this;
    const head = batch.heads[index];
    if (head & Head.HasPc) this.moveTo(batch.pcLow[index], batch.pcHigh[index]);
    // An instruction's loads come before its stores.
    const fits =
      op === Op.Store ? window.stores < STORE_SLOTS : window.stores === 0 && window.loads < SOURCE_SLOTS;
    if (!this.isFetched || !fits) this.addInstruction();
    if (head & Head.Dependent) {
      for (let distances = batch.dependencies[index]; distances !== 0; distances >>>= 16)
        window.waitFor(distances & 0xffff, op === Op.Store);
    }
    if (op !== Op.Store) window.addLoad(batch.low[index], batch.high[index]);
    if (op !== Op.Load) window.addStore(batch.low[index], batch.high[index]);
    if (op === Op.Atomic) losses.add(Loss.Atomic);
  }

  private moveTo(pcLow: number, pcHigh: number): void {
    if ((pcLow | pcHigh) === 0) this.losses.add(Loss.Pc);
    else if (pcLow !== this.pcLow || pcHigh !== this.pcHigh) {
      this.pcLow = pcLow;
      this.pcHigh = pcHigh;
      this.isFetched = false;
    }
  }
}
