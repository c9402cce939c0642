import type { Batch } from '../batch.js';
import type { SeekableFile } from '../bytes/input.js';
import type { ByteWindow } from '../bytes/window.js';

/** The most records that a decoder adds in one step, such as for a line or an instruction. */
const MAX_EXPANSION = 9;

/** A batch has room for another line or instruction while its length is below this. */
export function fillLimit(batch: Batch): number {
  return batch.capacity - MAX_EXPANSION + 1;
}

/** Turns the bytes of one pass into records. Bad input throws an InputError and leaves the good records. */
export interface Decoder {
  /** Consumes the window until the batch reaches its `fillLimit` or the next record needs more bytes. */
  decode(batch: Batch): void;
  /**
   * Called when the input has ended and `decode` has left room. Takes or refuses what is left. If that brings
   * the batch to its `fillLimit`, both are called again.
   */
  finish(batch: Batch): void;
}

/** The start of a trace, after decompression. */
export interface Sample {
  readonly name: string;
  readonly bytes: Buffer;
  /** Its whole lines, trimmed, without blank lines and comments. None if it is not text. */
  readonly lines: readonly string[];
}

/** A `possible` match could as well be something else, so the user has to name the format. */
export type Match = 'certain' | 'possible' | 'no';

/** How a format is known. It is apart from the reader, so that detection loads no decoder but the one it chooses. */
export interface Signature {
  match(sample: Sample): Match;
  /** Says what the sample is, if it is a known relative of the format that its reader cannot take. */
  describeLookalike?(sample: Sample): string | undefined;
}

/** Hears what a file that is one thread of a folder says of its place among the others. */
export interface FolderListener {
  /** The records from this index of the batch on were made at this time, or later. */
  noteTime(index: number, time: number): void;
  noteProcess(id: number): void;
}

export interface FormatReader {
  /** Text may come with a byte-order mark or as UTF-16. The decoder sees plain UTF-8. */
  readonly isText: boolean;
  /** Otherwise every record of a file belongs to thread 0. */
  readonly hasThreads: boolean;
  createDecoder(window: ByteWindow, name: string, folder?: FolderListener): Decoder;
  /** The number of records of each thread, if an uncompressed file states it. */
  readThreadCounts?(file: SeekableFile): Map<number, number> | undefined;
}
