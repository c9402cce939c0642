/// <reference path="./unbzip2-stream.d.ts" />
import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import type { ByteReader, Chunks } from '../bytes/chunks.js';
import { DamagedData, takeExactly } from './codec.js';

const HEADER_BYTES = 4;
const BLOCK_UNIT = 100_000;
/** A block of 900,000 symbols of at most 20 bits, and its tables. */
const MAX_BLOCK_BYTES = 2_400_000;
const PIECE_BYTES = 1 << 18;

/** Bits of bytes in memory, as the library reads them: it cannot wait for more in the middle of a block. */
class Bits {
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
  ) {}

  readonly read = (count: number | null): number => {
    const start = this.position;
    const end = count === null ? (start + 7) & ~7 : start + count;
    if (end > 8 * this.bytes.length) throw new DamagedData('it ends too early');
    let value = 0;
    for (let bit = start; bit < end; bit++) value = (value << 1) | ((this.bytes[bit >> 3] >> (~bit & 7)) & 1);
    this.position = end;
    return value;
  };
}

/** The output of one block, which long runs can bring to 46 MB. */
class Output {
  private bytes = new Uint8Array(PIECE_BYTES);
  private length = 0;

  readonly put = (byte: number): void => {
    if (this.length === this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.length);
    this.bytes[this.length++] = byte;
  };

  *take(): Iterable<Uint8Array> {
    const all = this.bytes.subarray(0, this.length);
    this.length = 0;
    for (let at = 0; at < all.length; at += PIECE_BYTES) yield all.subarray(at, at + PIECE_BYTES);
  }
}

/** Decompresses bzip2 without the program. A block is handed out only once its checksum has held. */
export async function* decompressBzip2(input: ByteReader): Chunks {
  const output = new Output();
  const work = new Int32Array(9 * BLOCK_UNIT);
  do {
    const header = await takeExactly(input, HEADER_BYTES);
    if (!/^BZh[1-9]/.test(header.toString('latin1')))
      throw new DamagedData('other data follows its last stream');
    const blockBytes = BLOCK_UNIT * bzip2.header(new Bits(header, 0).read);
    // Blocks do not end on whole bytes.
    let usedBits = 0;
    for (let checksum: number | null = 0; checksum !== null; ) {
      const bits = new Bits(await input.peek(MAX_BLOCK_BYTES), usedBits);
      try {
        checksum = bzip2.decompress(bits.read, output.put, work, blockBytes, checksum);
      } catch (error) {
        throw error instanceof DamagedData ? error : new DamagedData('it fails its checks');
      }
      await input.take(bits.position >> 3);
      usedBits = bits.position & 7;
      yield* output.take();
    }
  } while ((await input.peek(1)).length > 0);
}
