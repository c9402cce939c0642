// Xiang, Ding, Luo and Bao, "HOTL: a Higher Order Theory of Locality", ASPLOS 2013. Time is counted in
// accesses and volume in lines.
import { countUpTo } from './bins.js';

/** The average footprint at some window lengths. Both lists ascend from 0; between points it is a straight line. */
export interface FootprintPoints {
  readonly accesses: number;
  readonly windows: readonly number[];
  readonly footprints: readonly number[];
}

/** The mean number of distinct lines in a window, over all windows of a length, and what follows from it. */
export class Footprint {
  readonly accesses: number;
  /** The footprint of the longest window. */
  readonly lines: number;
  readonly windows: readonly number[];
  readonly footprints: readonly number[];

  constructor({ accesses, windows, footprints }: FootprintPoints) {
    this.accesses = accesses;
    this.lines = footprints[footprints.length - 1];
    this.windows = windows;
    this.footprints = footprints;
  }

  at(window: number): number {
    const { windows, footprints } = this;
    const next = countUpTo(windows, window);
    if (next === windows.length) return this.lines;
    return footprints[next - 1] + (window - windows[next - 1]) * this.slopeBefore(next);
  }

  /** The shortest window whose footprint is `lines` (section 2.3). Infinite for more lines than there are. */
  fillTime(lines: number): number {
    const { windows, footprints } = this;
    if (lines > this.lines) return Number.POSITIVE_INFINITY;
    let last = countUpTo(footprints, lines) - 1;
    if (footprints[last] < lines)
      return windows[last] + (lines - footprints[last]) / this.slopeBefore(last + 1);
    while (footprints[last - 1] === lines) last--;
    return windows[last];
  }

  /** The accesses from one miss to the next in a fully associative LRU cache of `lines` (section 2.4). */
  interMissTime(lines: number): number {
    if (lines >= this.lines) return this.accesses / this.lines;
    return this.fillTime(Math.min(lines + 1, this.lines)) - this.fillTime(lines);
  }

  /** The slope of the footprint where it reaches `lines` (section 2.4). With room for all, only first touches miss. */
  missRate(lines: number): number {
    if (lines >= this.lines) return this.lines / this.accesses;
    return this.slopeBefore(countUpTo(this.footprints, lines));
  }

  private slopeBefore(point: number): number {
    const { windows, footprints } = this;
    return (footprints[point] - footprints[point - 1]) / (windows[point] - windows[point - 1]);
  }
}

/** The reuses in each bin that has any: their mean time from the line's previous access, ascending, and their number. */
export interface ReuseTimes {
  readonly reuseTimes: readonly number[];
  readonly reuseCounts: readonly number[];
}

/** The footprint of a whole trace, with the reuse times that it came from. */
export class WholeFootprint extends Footprint {
  readonly reuseTimes: readonly number[];
  readonly reuseCounts: readonly number[];
  /** How many reuses the first so many bins hold. */
  private readonly reusesBefore: number[] = [0];
  private readonly reuseFootprints: number[];

  constructor(measured: FootprintPoints & ReuseTimes) {
    super(measured);
    this.reuseTimes = measured.reuseTimes;
    this.reuseCounts = measured.reuseCounts;
    for (const [bin, count] of this.reuseCounts.entries())
      this.reusesBefore.push(this.reusesBefore[bin] + count);
    this.reuseFootprints = this.reuseTimes.map((time) => this.at(time));
  }

  /**
   * The reuse-time conversion (section 2.7): a reuse misses if the footprint of its time is more than `lines`.
   * On a long trace it equals `missRate`. On any, it never rises with the size or drops below the first touches.
   */
  reuseTimeMissRate(lines: number): number {
    return this.shareFromBin(countUpTo(this.reuseFootprints, lines));
  }

  private shareFromBin(bin: number): number {
    return (this.accesses - this.reusesBefore[bin]) / this.accesses;
  }
}
