import { InputError } from '../support/errors.js';
import type { Request } from './request.js';

const PAGE_BYTES = 4096;

/**
 * Keeps the lines of different programs apart, in the 63 bits that a line has. A single program's lines are
 * used as they are. With several, the program's number goes into the top bits, and each program is moved by its
 * own whole number of pages, as an operating system would: otherwise copies of one trace would fight over the
 * same sets of a shared cache.
 */
export class AddressSpaces {
  private readonly programShift: number;
  /** Upper halves from here on leave no room for the program's number, and are given short aliases. */
  private readonly firstAlias: number;
  private readonly aliases = new Map<number, number>();
  private readonly offsets: Uint32Array;

  constructor(
    readonly programs: number,
    lineBytes: number,
    pageBytes = PAGE_BYTES,
  ) {
    this.programShift = 31 - Math.ceil(Math.log2(programs));
    this.firstAlias = 2 ** (this.programShift - 1);
    const pageLines = Math.max(1, Math.max(PAGE_BYTES, pageBytes) / lineBytes);
    const pagesFor = (program: number): number => Math.imul(program, 0x9e3779b1) & 0xfffff;
    this.offsets = Uint32Array.from({ length: programs }, (_, program) => pagesFor(program) * pageLines);
  }

  /** Turns the request's line from the program's own number into the machine's. */
  relocate(request: Request, program: number): void {
    const offset = this.offsets[program];
    const low = (request.lineLow + offset) | 0;
    const high = low >>> 0 < offset ? request.lineHigh + 1 : request.lineHigh;
    request.lineLow = low;
    request.lineHigh = (program << this.programShift) | (high < this.firstAlias ? high : this.aliasOf(high));
  }

  programOf(lineHigh: number): number {
    return lineHigh >>> this.programShift;
  }

  /** A line's upper half as that of an address. The program's number, for which there is no room, changes the top byte. */
  upperAddressOf(lineHigh: number, lineShift: number): number {
    const program = this.programOf(lineHigh);
    return ((lineHigh ^ (program << this.programShift)) << lineShift) ^ (program << 24);
  }

  private aliasOf(high: number): number {
    let alias = this.aliases.get(high);
    if (alias === undefined) {
      const most = Math.min(this.firstAlias, 2 ** 22);
      if (this.aliases.size === most) {
        throw new InputError(
          `the programs scatter their addresses over more than ${most} regions of 2^32 lines; run them one at a time`,
        );
      }
      alias = this.firstAlias + this.aliases.size;
      this.aliases.set(high, alias);
    }
    return alias;
  }
}
