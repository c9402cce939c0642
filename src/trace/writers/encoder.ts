import type { Batch } from '../batch.js';
import type { Losses } from './losses.js';

/** Turns records into the bytes of one file. Each piece is valid until the next is asked for. */
export interface Encoder {
  /** Absent where the format holds every record. */
  readonly losses?: Losses;
  encode(batch: Batch): Iterable<Uint8Array>;
  /** The bytes that follow the last batch. */
  finish(): Iterable<Uint8Array>;
}
