import { CHUNK_SIZES, chunksPerPage, PAGE_BYTES } from '../slabs.js';

/** memcached's pages. A class takes them as it needs them, and never gives one back. */
export class SlabMemory {
  readonly pages = new Int32Array(CHUNK_SIZES.length);
  readonly freeChunks = new Float64Array(CHUNK_SIZES.length);
  private sparePages: number;

  constructor(bytes: number) {
    this.sparePages = Math.floor(bytes / PAGE_BYTES);
  }

  /** False if the class has no free chunk and can get no page. Its first page it gets even past the limit. */
  take(slabClass: number): boolean {
    if (this.freeChunks[slabClass] === 0) {
      if (this.sparePages <= 0 && this.pages[slabClass] > 0) return false;
      this.sparePages--;
      this.pages[slabClass]++;
      this.freeChunks[slabClass] = chunksPerPage(slabClass);
    }
    this.freeChunks[slabClass]--;
    return true;
  }

  give(slabClass: number): void {
    this.freeChunks[slabClass]++;
  }
}
