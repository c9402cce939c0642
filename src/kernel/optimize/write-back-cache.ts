const ABSENT = 0;
const CLEAN = 1;
const DIRTY = 2;

/** A fully associative LRU cache of numbered blocks, which may differ in size, that counts its traffic in bytes. */
export class WriteBackCache {
  bytesRead = 0;
  bytesWritten = 0;
  private free: number;
  /** A ring through the blocks that are held. The entry past the last block closes it. */
  private readonly older: Int32Array;
  private readonly newer: Int32Array;
  private readonly states: Uint8Array;

  /** A block has `unit` bytes times its weight; with no weights, 1. No block is larger than the cache. */
  constructor(
    bytes: number,
    private readonly blocks: number,
    private readonly unit: number,
    private readonly weights?: Uint8Array,
  ) {
    this.free = bytes;
    this.older = new Int32Array(blocks + 1);
    this.newer = new Int32Array(blocks + 1);
    this.states = new Uint8Array(blocks);
    this.older[blocks] = blocks;
    this.newer[blocks] = blocks;
  }

  /** `writes` is 0 or 1. */
  touch(block: number, writes: number): void {
    const { older, newer, states, blocks: end } = this;
    if (states[block] === ABSENT) {
      this.fetch(block);
      states[block] = CLEAN;
    } else this.unlink(block);
    if (writes === 1) states[block] = DIRTY;
    const newest = older[end];
    older[block] = newest;
    newer[block] = end;
    newer[newest] = block;
    older[end] = block;
  }

  private fetch(block: number): void {
    const bytes = this.bytesOf(block);
    this.bytesRead += bytes;
    this.free -= bytes;
    while (this.free < 0) {
      const oldest = this.newer[this.blocks];
      this.unlink(oldest);
      this.free += this.bytesOf(oldest);
      if (this.states[oldest] === DIRTY) this.bytesWritten += this.bytesOf(oldest);
      this.states[oldest] = ABSENT;
    }
  }

  private unlink(block: number): void {
    const { older, newer } = this;
    newer[older[block]] = newer[block];
    older[newer[block]] = older[block];
  }

  private bytesOf(block: number): number {
    return this.weights ? this.unit * this.weights[block] : this.unit;
  }
}
