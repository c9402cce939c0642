import { InputError } from '../../support/errors.js';
import { Bins, countUpTo } from '../footprint/bins.js';
import { withRoom } from '../lines/arrays.js';
import type { LineReader } from '../lines/reader.js';
import { LruStack } from '../stack/lru.js';

/** Shares of all reuses, which add up to 1, by the number of other lines since the last use. */
export interface Distribution {
  readonly distances: readonly number[];
  readonly shares: readonly number[];
}

/** The reuse distances of a program on one input. */
export interface Run {
  readonly name: string;
  readonly accesses: number;
  /** All that it touches: the size of its input. */
  readonly lines: number;
  /** Ascending: the mean of each bin that has any. */
  readonly distances: readonly number[];
  readonly counts: readonly number[];
}

export async function measureRun(reader: LineReader, name: string): Promise<Run> {
  const [stack, bins] = [new LruStack(), new Bins()];
  let batch = new Int32Array(0);
  await reader.read(({ lines, length }) => {
    batch = withRoom(batch, length);
    stack.accessAll(lines, length, batch);
    bins.reserve(reader.lines.count);
    bins.addAll(batch, length);
  });
  const { means: distances, counts } = bins.filled();
  if (counts.length === 0) throw new InputError(`${name}: found no line that is used twice, expected some`);
  return { name, accesses: reader.accesses, lines: reader.lines.count, distances, counts };
}

export function distributionOf({ accesses, lines, distances, counts }: Run): Distribution {
  return { distances, shares: counts.map((count) => count / (accesses - lines)) };
}

/** Exact where the cache starts a bin, as any size with at most nine significant bits does. */
export function measuredMisses({ lines, distances, counts }: Run, cacheLines: number): number {
  return counts.slice(countUpTo(distances, cacheLines - 0.5)).reduce((sum, count) => sum + count, lines);
}

/** The reference histogram: the mean distance of each of `groups` equal shares of the reuses, shortest first. */
export function groupDistances({ accesses, lines, distances, counts }: Run, groups: number): number[] {
  // Counted in 1/groups of a reuse, so that the borders fall on whole numbers.
  const perGroup = accesses - lines;
  let [bin, left] = [0, counts[0] * groups];
  return Array.from({ length: groups }, () => {
    let mean = 0;
    for (let wanted = perGroup; wanted > 0 && bin < counts.length; ) {
      const taken = Math.min(wanted, left);
      mean += (taken / perGroup) * distances[bin];
      [wanted, left] = [wanted - taken, left - taken];
      if (left === 0) left = counts[++bin] * groups;
    }
    return mean;
  });
}
