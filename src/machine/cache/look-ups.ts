import { NO_LINE } from '../../support/line-table.js';
import type { Request } from '../request.js';

const BUCKET_BITS = 6;
const WAYS = 4;
const ENTRIES = WAYS << BUCKET_BITS;

/** When the latest look-up of each line starts, for loads that can share it. A hash table, in which old ones give way. */
export class LookUps {
  /** Set by `find`. */
  startsAt = 0;
  private at = 0;
  private readonly lines = new Int32Array(2 * ENTRIES).fill(NO_LINE);
  private readonly times = new Float64Array(ENTRIES).fill(-1);

  constructor(private readonly latency: number) {}

  /** Whether the request's line has a look-up that is not over at its time. */
  find({ lineLow, lineHigh, time }: Request): boolean {
    const { lines, times } = this;
    const first = (Math.imul(lineLow, 0x9e3779b1) >>> (32 - BUCKET_BITS)) * WAYS;
    let oldest = first;
    for (let at = first; at < first + WAYS; at++) {
      if (lines[2 * at] === lineLow && lines[2 * at + 1] === lineHigh) {
        this.at = at;
        this.startsAt = times[at];
        return time < this.startsAt + this.latency;
      }
      if (times[at] < times[oldest]) oldest = at;
    }
    this.at = oldest;
    return false;
  }

  /** After `find`: the request starts a look-up of its own. */
  note({ lineLow, lineHigh, time }: Request): void {
    const { at } = this;
    this.lines[2 * at] = lineLow;
    this.lines[2 * at + 1] = lineHigh;
    this.times[at] = time;
  }
}
