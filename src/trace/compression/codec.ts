import type { ByteReader, Chunks } from '../bytes/chunks.js';
import type { Input } from '../bytes/input.js';

/** A fault in compressed data. The message gives the reason alone; the caller adds the file and the place. */
export class DamagedData extends Error {}

export interface Codec {
  /** Joins all members or frames of `input`, the bytes of `origin`. Throws a DamagedData after the last good piece. */
  decompress(input: ByteReader, signal: AbortSignal, origin: Input): Promise<Chunks>;
  /** Gives undefined if it cannot: the program that it needs is not installed, or the packaging is only read. */
  compress(content: Chunks, signal: AbortSignal): Promise<Chunks | undefined>;
}

/** Consumes exactly `length` bytes of compressed data. */
export async function takeExactly(input: ByteReader, length: number): Promise<Buffer> {
  const bytes = await input.take(length);
  if (bytes.length < length) throw new DamagedData('it ends too early');
  return bytes;
}
