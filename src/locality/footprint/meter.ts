import { grown } from '../../support/collections.js';
import { Bins, binOf, binOfSmall, startOf } from './bins.js';
import { WholeFootprint } from './footprint.js';

/**
 * Measures the average footprint in one pass, in constant time for an access and 8 bytes for a line. It is exact
 * at every window that starts a bin.
 */
export class FootprintMeter {
  accesses = 0;
  /** For each access of the last `add`: the time since its line's previous one, or since the start. */
  gaps = new Float64Array(0);
  /** By line. The first access is at time 1, so 0 means never. */
  private lastTimes = new Float64Array(256);
  private readonly reuses = new Bins();
  private readonly firstTimes = new Bins();

  /** Takes the first `count` of `lines`, which are numbered from 0 and are all below `lineCount`. */
  add(lines: Int32Array, count: number, lineCount: number): void {
    if (lineCount > this.lastTimes.length) {
      this.lastTimes = grown(this.lastTimes, Math.max(lineCount, 2 * this.lastTimes.length));
    }
    if (count > this.gaps.length) this.gaps = new Float64Array(count);
    const { gaps, lastTimes, reuses, firstTimes, accesses: before } = this;
    reuses.reserve(before + count);
    firstTimes.reserve(before + count);
    const { counts, sums } = reuses;
    // With no branch on what it loads, this loop's misses in the host's cache overlap.
    for (let i = 0; i < count; i++) {
      gaps[i] = before + i + 1 - lastTimes[lines[i]];
      lastTimes[lines[i]] = before + i + 1;
    }
    for (let i = 0; i < count; i++) {
      const gap = gaps[i];
      if (gap === before + i + 1) firstTimes.add(gap);
      else if (gap >= 2 ** 31) reuses.add(gap);
      else {
        const bin = binOfSmall(gap | 0);
        counts[bin]++;
        sums[bin] += gap;
      }
    }
    this.accesses = before + count;
  }

  /** Of the accesses so far, which must be at least one. */
  footprint(): WholeFootprint {
    const { accesses, reuses } = this;
    const untilEnd = new Bins();
    untilEnd.reserve(accesses);
    let lines = 0;
    for (const last of this.lastTimes) {
      if (last === 0) continue;
      untilEnd.add(accesses + 1 - last);
      lines++;
    }
    const { means, counts } = reuses.filled();
    return new WholeFootprint({
      accesses,
      ...footprintsOf([reuses, this.firstTimes, untilEnd], accesses, lines),
      reuseTimes: means,
      reuseCounts: counts,
    });
  }
}

/**
 * Xiang's formula (HOTL, lemma 2.1). A line is absent from g - w of the windows of length w in each gap of g > w
 * between its accesses, or between one of them and an end of the trace.
 */
function footprintsOf(
  gaps: readonly Bins[],
  accesses: number,
  lines: number,
): { windows: number[]; footprints: number[] } {
  const lastBin = binOf(accesses);
  const windows = Array.from({ length: lastBin + 1 }, (_, bin) => startOf(bin));
  const footprints = windows.map(() => 0);
  let [longer, longerSum, ceiling] = [0, 0, lines];
  for (let bin = lastBin; bin > 0; bin--) {
    for (const { counts, sums } of gaps) {
      longer += counts[bin];
      longerSum += sums[bin];
    }
    const windowCount = accesses - windows[bin] + 1;
    const present = lines * windowCount - (longerSum - longer * windows[bin]);
    // The footprint never falls, but sums past 2^53 are rounded.
    ceiling = Math.min(ceiling, present / windowCount);
    footprints[bin] = ceiling;
  }
  if (windows[lastBin] < accesses) {
    windows.push(accesses);
    footprints.push(lines);
  }
  return { windows, footprints };
}
