import type { RequestBatch } from '../requests.js';

/** Turns requests into the bytes of one file. The pieces are valid until the next call. */
export interface RequestEncoder {
  encode(batch: RequestBatch): Iterable<Uint8Array>;
}
