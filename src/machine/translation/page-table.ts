import { ABSENT, LineTable } from '../../support/line-table.js';
import type { Request } from '../request.js';
import type { TranslationSpec } from '../spec.js';

/** Flipped, this bit gives an address that no 48-bit program can use, below the byte in which a tap tells programs apart. */
const TABLE_BIT = 52;

/** Where every program's pages, and their entries, lie in physical memory. */
export class PageTable {
  /** From a line to its page. */
  readonly pageShift: number;
  /** Lines of the table for each page. */
  private readonly entryLines: number;
  private readonly region: number;
  /** Kept only where a first touch costs something. */
  private readonly touched: LineTable | null;

  constructor(
    private readonly spec: TranslationSpec,
    lineBytes: number,
    private readonly seed: number,
  ) {
    this.pageShift = Math.log2(spec.page / lineBytes) | 0;
    this.entryLines = spec.entrySize / lineBytes;
    this.region = 1 << (TABLE_BIT - 32 - Math.log2(lineBytes));
    this.touched = spec.faultLatency > 0 ? new LineTable(0) : null;
  }

  /** What turns the lower half of a line in this page into that of its physical line. No two pages get one frame. */
  changeFor(page: number, high: number): number {
    if (this.spec.frames === 'contiguous') return 0;
    const mask = -1 >>> this.pageShift;
    const half = (32 - this.pageShift + 1) >> 1;
    // Each step is a permutation of the page numbers.
    let frame = Math.imul(page + Math.imul(high + this.seed, 0x632be5ab), 0x9e3779b1) & mask;
    frame = Math.imul(frame ^ (frame >>> half), 0x85ebca6b) & mask;
    return (frame ^ (frame >>> half) ^ page) << this.pageShift;
  }

  /** Points `read` at the entry for a line's page. */
  locateEntry(read: Request, { lineLow, lineHigh }: Request): void {
    const line = ((lineLow >>> this.pageShift) * this.entryLines) | 0;
    read.lineHigh = lineHigh ^ this.region;
    read.lineLow = line ^ this.changeFor(line >>> this.pageShift, read.lineHigh);
  }

  /** Whether this is the page's first touch, and one that takes time. */
  faults(page: number, high: number): boolean {
    if (this.touched === null || this.touched.find(page, high) !== ABSENT) return false;
    this.touched.add(page, high);
    return true;
  }
}
