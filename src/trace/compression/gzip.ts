import { createGunzip, createGzip } from 'node:zlib';
import { type ByteReader, type Chunks, chunksOf } from '../bytes/chunks.js';
import { type Codec, DamagedData } from './codec.js';
import { filter } from './filter.js';

const CHUNK_BYTES = 65_536;

export async function* decompressGzip(input: ByteReader, signal: AbortSignal): Chunks {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  // zlib takes a zero byte after a member for padding, and drops whatever follows without a word.
  let dataEnd = 0;
  async function* watch(): Chunks {
    for await (const chunk of input.rest()) {
      const start = input.position - chunk.length;
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) dataEnd = start + last + 1;
      if (gunzip.bytesWritten === start) yield chunk;
    }
  }
  const watched = watch();
  const output = chunksOf(gunzip, signal, (error) => new DamagedData(`zlib says "${error.message}"`));
  // The wrapper has no `return`, so the feeding can stop and leave the rest to be looked through.
  const feeding: Chunks = { next: () => watched.next(), [Symbol.asyncIterator]: () => feeding };
  yield* filter(feeding, gunzip, output);
  while (!(await watched.next()).done);
  if (dataEnd > gunzip.bytesWritten) throw new DamagedData('other data follows its last member');
}

export const codec: Codec = {
  decompress: async (input, signal) => decompressGzip(input, signal),
  compress: async (content, signal) => {
    const gzip = createGzip({ chunkSize: CHUNK_BYTES });
    return filter(content, gzip, chunksOf(gzip, signal));
  },
};
