import type { RequestBatch } from '../requests.js';

/** Turns requests into the bytes of one file. Each piece is valid until the next is asked for. */
export interface RequestEncoder {
  encode(batch: RequestBatch): Iterable<Uint8Array>;
  /** The bytes that follow the last batch. */
  finish(): Iterable<Uint8Array>;
  /** Releases what it holds, whether or not it has finished. */
  close?(): void;
}
