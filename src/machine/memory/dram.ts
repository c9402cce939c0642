import { LineModulus } from '../../support/line-modulus.js';
import type { Request } from '../request.js';
import type { DramSpec } from '../spec.js';
import type { Clock } from '../time/clock.js';
import { DramChannel } from './dram-channel.js';

/** Consecutive lines go to consecutive channels; within a channel they go round the banks, by rows or by lines. */
export class Dram {
  readonly channels: DramChannel[];
  private readonly channelOf: LineModulus;
  /** Lines in one row of every channel. */
  private readonly stripeLines: number;
  private fullUntil = 0;

  constructor(
    private readonly spec: DramSpec,
    lineBytes: number,
    clock: Clock | null,
  ) {
    this.channels = Array.from({ length: spec.channels }, () => new DramChannel(spec, clock));
    this.channelOf = new LineModulus(spec.channels);
    this.stripeLines = (spec.channels * spec.rowSize) / lineBytes;
  }

  access(request: Request, writing: boolean): void {
    const { lineLow, lineHigh } = request;
    const { banks } = this.spec;
    const stripe = Math.floor((lineLow >>> 0) / this.stripeLines);
    const localRow = Math.floor(stripe / banks);
    // Each row starts at another bank. Otherwise a line and the victim it displaces, a whole cache apart,
    // would always fall in one bank.
    const rotation = Math.imul(localRow ^ Math.imul(lineHigh, 0x85ebca6b), 0x9e3779b1) >>> 16;
    const turn = this.spec.interleave === 'rows' ? stripe : Math.floor((lineLow >>> 0) / this.spec.channels);
    const bank = (turn + rotation) % banks;
    const row = ((lineHigh ^ (lineHigh >>> 20)) & 0xfffff) * 2 ** 32 + localRow;
    const channel = this.channels[this.channelOf.of(lineLow, lineHigh)];
    const { time } = request;
    if (writing) channel.write(request, bank, row);
    else channel.read(request, bank, row);
    if (writing && request.time > time) this.fullUntil = Math.max(this.fullUntil, request.time);
  }

  /**
   * Makes an access wait until the writes that it caused, by whatever way, have found room. Nothing else waits
   * for a write-back, so without this they could fall behind without end.
   */
  holdBack(access: Request): void {
    if (this.fullUntil > access.time) access.time = this.fullUntil;
    this.fullUntil = 0;
  }
}
