import { type Growable, grown } from '../../support/collections.js';

/** The array itself if it has `length` entries, or else a copy at least half as long again, padded with `fill`. */
export function withRoom<T extends Growable>(array: T, length: number, fill = 0): T {
  if (length <= array.length) return array;
  const larger = grown(array, Math.max(length, Math.ceil(1.5 * array.length)));
  if (fill !== 0) larger.fill(fill, array.length);
  return larger;
}

/** Few enough that what is prefetched for a batch stays in the host's cache and TLB. */
export const BATCH_LINES = 512;
/** Below this many bytes an array stays in the host's cache by itself. */
const CACHED_BYTES = 1 << 19;
/** Takes what `prefetch` reads, so that the compiler keeps the reads. */
const sink = new Int32Array(1);

/**
 * Reads the entries that a batch is about to use. These reads do not wait for each other, so the host overlaps
 * their misses; in the work itself each would cost several times as much.
 */
export function prefetch(array: Int32Array, indices: Int32Array, length: number, stride = 1): void {
  if (array.byteLength < CACHED_BYTES) return;
  const last = array.length - 1;
  let mixed = 0;
  for (let i = 0; i < length; i++) mixed ^= array[Math.min(indices[i] * stride, last)];
  sink[0] = mixed;
}
