import type { RequestBatch } from '../requests.js';

/** Any key-value cache, as a simulation sees it. */
export abstract class CountingCache {
  /** For each request of the latest batch, 1 if it was a get that missed. */
  missed = new Uint8Array(0);
  misses = 0;
  missBytes = 0;
  abstract readonly evictions: number;

  serve(batch: RequestBatch): void {
    const { keySizes, valueSizes, length } = batch;
    if (this.missed.length < length) this.missed = new Uint8Array(batch.capacity);
    const missed = this.missed.fill(0);
    this.markMisses(batch, missed);
    let misses = 0;
    let bytes = 0;
    for (let index = 0; index < length; index++) {
      misses += missed[index];
      bytes += (keySizes[index] + valueSizes[index]) * missed[index];
    }
    this.misses += misses;
    this.missBytes += bytes;
  }

  resetCounters(): void {
    this.misses = this.missBytes = 0;
  }

  /** Serves the requests, and sets `missed` to 1 for each get that misses. */
  protected abstract markMisses(batch: RequestBatch, missed: Uint8Array): void;
}
