import { NO_LINE } from '../../support/line-table.js';

const MASK = 63;

/** When the latest look-up of each line starts, for loads that can share it. Lines are folded by their lowest bits. */
export class LookUps {
  /** Set by `find`. */
  startsAt = 0;
  private readonly lows = new Int32Array(MASK + 1);
  private readonly highs = new Int32Array(MASK + 1).fill(NO_LINE);
  private readonly times = new Float64Array(MASK + 1);

  constructor(private readonly latency: number) {}

  /** Whether the line has a look-up that is not over at this time. */
  find(lineLow: number, lineHigh: number, time: number): boolean {
    const at = lineLow & MASK;
    this.startsAt = this.times[at];
    return this.lows[at] === lineLow && this.highs[at] === lineHigh && time < this.startsAt + this.latency;
  }

  note(lineLow: number, lineHigh: number, time: number): void {
    const at = lineLow & MASK;
    this.lows[at] = lineLow;
    this.highs[at] = lineHigh;
    this.times[at] = time;
  }
}
