import type { Nest } from './plan.js';

/**
 * Counts for each reference: its accesses in column 0, and in column n the accesses that missed in the n smallest
 * caches and no others.
 */
export class Tally {
  readonly counts: Float64Array;
  readonly width: number;
  /** By reference: the accesses that were put through a cache one by one. */
  readonly enumerated: Float64Array;

  constructor(references: number, caches: number) {
    this.width = caches + 1;
    this.counts = new Float64Array(references * this.width);
    this.enumerated = new Float64Array(references);
  }

  accesses(reference: number): number {
    return this.counts[reference * this.width];
  }

  /** Of every kind, in the cache at this index from the smallest. */
  misses(reference: number, cache: number): number {
    const row = reference * this.width;
    return this.counts.subarray(row + cache + 1, row + this.width).reduce((sum, count) => sum + count, 0);
  }

  /** What has been added to the counts of a loop's references since `countsOf` gave `before`. */
  since(nest: Nest, before: readonly number[]): number[] {
    return this.countsOf(nest).map((count, index) => count - before[index]);
  }

  add(nest: Nest, measured: readonly number[], times: number): void {
    let index = 0;
    for (const { reference } of nest.accesses) {
      for (let column = 0; column < this.width; column++) {
        this.counts[reference.id * this.width + column] += times * measured[index++];
      }
    }
  }

  countsOf(nest: Nest): number[] {
    const counts: number[] = [];
    for (const { reference } of nest.accesses) {
      for (let column = 0; column < this.width; column++) {
        counts.push(this.counts[reference.id * this.width + column]);
      }
    }
    return counts;
  }
}
