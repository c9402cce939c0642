import { binOf, binOfSmall } from '../footprint/bins.js';
import { FootprintMeter } from '../footprint/meter.js';
import { withRoom } from '../lines/arrays.js';
import type { LineReader } from '../lines/reader.js';
import { COLD } from '../stack/histogram.js';
import { LruStack } from '../stack/lru.js';

export const MAX_PROGRAMS = 64;

/** Reuses that took about the same time. */
interface Reuses {
  /** Their mean, in the program's own accesses. */
  readonly time: number;
  /** Ascending: the mean number of other lines in between, for each bin of distances that has any. */
  readonly distances: readonly number[];
  readonly counts: readonly number[];
}

/** What a program does alone, from which follows what it does beside any other. */
export interface Profile {
  readonly name: string;
  readonly accesses: number;
  /** Its data accesses in one turn of a functional run. */
  readonly rate: number;
  /** The average footprint in lines, at windows from 0 to all its accesses. */
  readonly windows: readonly number[];
  readonly footprints: readonly number[];
  /** By ascending time. */
  readonly reuses: readonly Reuses[];
}

/** 32 bins to a power of two for times and 64 for distances keep a profile near 100 KB. */
const TIME_BITS = 5;
const DISTANCE_BITS = 6;
/** Of a line, for footprints and mean distances. */
const PRECISION = 1000;

const rounded = (value: number): number => Math.round(value * PRECISION) / PRECISION;

export async function measureProfile(reader: LineReader, name: string): Promise<Profile> {
  const [meter, table] = [new FootprintMeter(), new ReuseTable()];
  await reader.read(({ lines, length }) => {
    meter.add(lines, length, reader.lines.count);
    table.add(lines, meter.gaps, length);
  });
  const { accesses, windows, footprints } = meter.footprint();
  return {
    name,
    accesses,
    rate: (accesses / reader.records) * reader.threads.length,
    windows,
    footprints: footprints.map(rounded),
    reuses: table.reuses(),
  };
}

/** Counts reuses by their time and their distance together. */
class ReuseTable {
  private readonly stack = new LruStack();
  private distances = new Int32Array(0);
  /** For each bin of times: their sum, then the count and the sum of each bin of distances. */
  private readonly rows = Array.from(
    { length: binOf(2 ** 53 - 1, TIME_BITS) + 1 },
    () => new Float64Array(0),
  );

  add(lines: Int32Array, times: Float64Array, count: number): void {
    this.distances = withRoom(this.distances, count);
    const { distances, rows } = this;
    this.stack.accessAll(lines, count, distances);
    for (let i = 0; i < count; i++) {
      const distance = distances[i];
      const time = times[i];
      if (distance === COLD) continue;
      const timeBin = time < 2 ** 31 ? binOfSmall(time | 0, TIME_BITS) : binOf(time, TIME_BITS);
      const cell = 1 + 2 * binOfSmall(distance, DISTANCE_BITS);
      if (cell + 2 > rows[timeBin].length) rows[timeBin] = withRoom(rows[timeBin], cell + 2);
      const row = rows[timeBin];
      row[0] += time;
      row[cell]++;
      row[cell + 1] += distance;
    }
  }

  reuses(): Reuses[] {
    return this.rows
      .filter((row) => row.length > 0)
      .map((row) => {
        const cells = [...row.keys()].filter((cell) => cell % 2 === 1 && row[cell] > 0);
        const counts = cells.map((cell) => row[cell]);
        return {
          time: rounded(row[0] / counts.reduce((sum, count) => sum + count)),
          distances: cells.map((cell) => rounded(row[cell + 1] / row[cell])),
          counts,
        };
      });
  }
}
