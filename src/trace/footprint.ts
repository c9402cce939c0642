import { LineTable, NO_LINE } from '../support/line-table.js';
import { type Batch, Head, Op } from './batch.js';

/** With this many lines the table takes 200 MB. */
const MAX_LINES = 1 << 22;

/** The words of an entry, after the two of its line. */
const enum Word {
  Uses = 2,
  /** The first thread that used it for data. */
  Owner = 3,
  /** A double. */
  DataAccesses = 4,
  End = 6,
}

const enum Use {
  Fetched = 1,
  Data = 2,
  Written = 4,
  Shared = 8,
}

/** The distinct lines that fetches, loads, stores and atomics touch. */
export interface Footprint {
  /** The size of a line in bytes. */
  line: number;
  lines: number;
  bytes: number;
  instructionLines: number;
  dataLines: number;
  writtenLines: number;
  /** Otherwise there were too many lines, and these figures and those of sharing are estimates from a sample. */
  exact: boolean;
}

/** The data lines that more than one thread touches. */
export interface Sharing {
  lines: number;
  /** Those that some thread writes. */
  writtenLines: number;
  /** The share of all data accesses that go to them, from 0 to 1. An access counts once for each of its lines. */
  accessShare: number;
}

/**
 * Finds the lines of a trace, and who uses them. Past `maxLines` it keeps only the lines whose hash has some bits
 * clear, one more bit each time, so that memory stays bounded.
 */
export class FootprintCounter {
  private table = new LineTable(Word.End - 2);
  private readonly shift: number;
  private sampleMask = 0;
  /** The line of the latest fetch, which most fetches share. */
  private fetchedLow = 0;
  private fetchedHigh = NO_LINE;

  /** `line` is a power of two from 2. */
  constructor(
    private readonly line: number,
    private readonly maxLines = MAX_LINES,
  ) {
    this.shift = Math.log2(line);
  }

  add({ heads, threads, low, high, length }: Batch): void {
    const { shift, line } = this;
    for (let index = 0; index < length; index++) {
      const op: Op = heads[index] & Head.OpMask;
      if (op > Op.Atomic) continue;
      let lineLow = (low[index] >>> shift) | (high[index] << (32 - shift));
      let lineHigh = high[index] >>> shift;
      const lastByte = (low[index] & (line - 1)) + (heads[index] >>> Head.SizeShift) - 1;
      for (let further = lastByte >> shift; further >= 0; further--) {
        if (op !== Op.Fetch || lineLow !== this.fetchedLow || lineHigh !== this.fetchedHigh)
          this.touch(lineLow, lineHigh, op, threads[index]);
        lineLow = (lineLow + 1) | 0;
        if (lineLow === 0) lineHigh++;
      }
    }
  }

  result(): { footprint: Footprint; sharing: Sharing } {
    const { words, doubles } = this.table;
    const linesByUses = new Float64Array(2 * Use.Shared);
    let accesses = 0;
    let sharedAccesses = 0;
    for (let entry = 0; entry < words.length; entry += Word.End) {
      if (words[entry + 1] === NO_LINE) continue;
      const count = doubles[(entry + Word.DataAccesses) >> 1];
      linesByUses[words[entry + Word.Uses]] += this.sampleMask + 1;
      accesses += count;
      if (words[entry + Word.Uses] & Use.Shared) sharedAccesses += count;
    }
    const linesWith = (wanted: number): number =>
      linesByUses.reduce((sum, count, uses) => ((uses & wanted) === wanted ? sum + count : sum), 0);
    const lines = linesWith(0);
    return {
      footprint: {
        line: this.line,
        lines,
        bytes: lines * this.line,
        instructionLines: linesWith(Use.Fetched),
        dataLines: linesWith(Use.Data),
        writtenLines: linesWith(Use.Written),
        exact: this.sampleMask === 0,
      },
      sharing: {
        lines: linesWith(Use.Shared),
        writtenLines: linesWith(Use.Shared | Use.Written),
        accessShare: accesses > 0 ? sharedAccesses / accesses : 0,
      },
    };
  }

  private touch(low: number, high: number, op: Op, thread: number): void {
    if (op === Op.Fetch) {
      this.fetchedLow = low;
      this.fetchedHigh = high;
    }
    while (this.table.size === this.maxLines && this.isSampled(low, high) && this.table.find(low, high) < 0)
      this.halveSample();
    if (!this.isSampled(low, high)) return;
    const entry = this.table.findOrAdd(low, high);
    const { words, doubles } = this.table;
    if (op === Op.Fetch) {
      words[entry + Word.Uses] |= Use.Fetched;
      return;
    }
    if ((words[entry + Word.Uses] & Use.Data) === 0) words[entry + Word.Owner] = thread;
    words[entry + Word.Uses] |=
      Use.Data | (op === Op.Load ? 0 : Use.Written) | (words[entry + Word.Owner] === thread ? 0 : Use.Shared);
    doubles[(entry + Word.DataAccesses) >> 1]++;
  }

  private isSampled(low: number, high: number): boolean {
    if (this.sampleMask === 0) return true;
    // Not the table's own hash, or the sample would crowd into a part of it.
    let hash = Math.imul(low ^ (low >>> 16) ^ Math.imul(high, 0x27d4_eb2f), 0x85eb_ca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2_ae35);
    return ((hash ^ (hash >>> 16)) & this.sampleMask) === 0;
  }

  private halveSample(): void {
    const { words } = this.table;
    this.sampleMask = 2 * this.sampleMask + 1;
    this.table = new LineTable(Word.End - 2, this.maxLines);
    for (let from = 0; from < words.length; from += Word.End) {
      if (words[from + 1] === NO_LINE || !this.isSampled(words[from], words[from + 1])) continue;
      const to = this.table.add(words[from], words[from + 1]);
      for (let word = Word.Uses; word < Word.End; word++) this.table.words[to + word] = words[from + word];
    }
  }
}
