import { hashKey } from './key-table.js';
import { ScratchFile } from './scratch-file.js';

export const PART_BITS = 8;
export const PARTS = 1 << PART_BITS;
export const BLOCK_WORDS = 4096;

/** By the upper bits of the hash, since a KeyTable goes by the lower. */
export function partOf(low: number, high: number): number {
  return hashKey(low, high) >>> (32 - PART_BITS);
}

/**
 * Records about keys, dealt into parts by key and kept in order. A question about every key's history can then
 * be answered one part at a time, with only that part's keys in memory. Each part has one block of `words`;
 * the blocks that it has filled are in a temporary file.
 */
export class KeyLog {
  readonly words = new Int32Array(PARTS * BLOCK_WORDS);
  /** The same memory, for a log whose records all have an even length. */
  readonly doubles = new Float64Array(this.words.buffer);
  private readonly lengths = new Int32Array(PARTS);
  private readonly positions: number[][] = Array.from({ length: PARTS }, () => []);
  private readonly storedLengths: number[][] = Array.from({ length: PARTS }, () => []);
  private readonly file: ScratchFile;

  constructor(purpose: string) {
    this.file = new ScratchFile(purpose);
  }

  /** Starts a record of `length` words with the halves of the key, and returns its offset in `words`. */
  add(low: number, high: number, length: number): number {
    const record = this.reserve(partOf(low, high), length);
    this.words[record] = low;
    this.words[record + 1] = high;
    return record;
  }

  /** As `add`, for a record that keeps its key in its own way. */
  reserve(part: number, length: number): number {
    if (this.lengths[part] + length > BLOCK_WORDS) this.spill(part);
    const record = part * BLOCK_WORDS + this.lengths[part];
    this.lengths[part] += length;
    return record;
  }

  /** Ends the adding, and tells how many blocks the part has. */
  seal(part: number): number {
    if (this.positions[part].length === 0) return 1;
    if (this.lengths[part] > 0) this.spill(part);
    return this.positions[part].length;
  }

  /** Brings a block of a sealed part into `words`, at part x BLOCK_WORDS, and returns where it ends. */
  load(part: number, block: number): number {
    if (this.positions[part].length === 0) return part * BLOCK_WORDS + this.lengths[part];
    const length = this.storedLengths[part][block];
    this.file.read(this.view(part, length), this.positions[part][block]);
    return part * BLOCK_WORDS + length;
  }

  /** Keeps the changes to the block that is loaded. */
  save(part: number, block: number): void {
    if (this.positions[part].length === 0) return;
    this.file.write(this.view(part, this.storedLengths[part][block]), this.positions[part][block]);
  }

  /** Calls `visit` with the range in `words` of each of the part's blocks, oldest first. */
  read(part: number, visit: (start: number, end: number) => void): void {
    const blocks = this.seal(part);
    for (let block = 0; block < blocks; block++) visit(part * BLOCK_WORDS, this.load(part, block));
  }

  close(): void {
    this.file.close();
  }

  private spill(part: number): void {
    this.positions[part].push(this.file.append(this.view(part, this.lengths[part])));
    this.storedLengths[part].push(this.lengths[part]);
    this.lengths[part] = 0;
  }

  private view(part: number, length: number): Int32Array {
    return this.words.subarray(part * BLOCK_WORDS, part * BLOCK_WORDS + length);
  }
}
