import { type Batch, Column, Head, Hint, MAX_ACCESS_SIZE, MAX_DEPENDENCY_DISTANCE, Op } from '../batch.js';
import { hintOf, runsPastEnd } from '../records.js';
import { ALL_BASES, BASES_PER_BANK, CODE_BASES, CODE_HEADS, firstBaseOf, Prefix } from './coding.js';

/** The upper half of a count that is below 2^53. */
const MAX_COUNT_HIGH = 2 ** 21 - 1;

/** What each tag says. The table is followed by the bases, so that the loop over records has one array to check. */
const enum Entry {
  Head,
  /** Where its base is, within a bank. */
  Base,
  /** How far the base moves on past the address: by the size after a fetch. It is a mask for the size. */
  Step,
  /** The bits of a word that the delta does not take; 32 if there is none. */
  Unused,
  Shift = 2,
}

/** The lower and upper half of each base lie side by side from here on. */
const BASES = 256 << Entry.Shift;

function tagTable(): Int32Array {
  const table = new Int32Array(BASES + 2 * ALL_BASES);
  for (let tag = 0; tag < 256; tag++) {
    const base = CODE_BASES[tag >> 2];
    const width = (1 << (tag & 3)) >> 1;
    table.set([CODE_HEADS[tag >> 2], 2 * base, base === 0 ? -1 : 0, 32 - 8 * width], tag << Entry.Shift);
  }
  return table;
}

const TAGS = tagTable();

/** Decodes the records of a block, a batch at a time. */
export class BlockDecoder {
  /** How many records of the block are still to come. */
  remaining = 0;
  private view: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private end = 0;
  private thread = 0;
  private pcLow = 0;
  private pcHigh = 0;
  private readonly table = TAGS.slice();

  /** `refuse` makes the error for a problem at a position of the view. */
  constructor(private readonly refuse: (at: number, problem: string) => Error) {}

  /** The view must reach 4 bytes beyond `end`, and stay as it is until no record remains. */
  begin(view: DataView, start: number, end: number, records: number): void {
    this.view = view;
    this.at = start;
    this.end = end;
    this.remaining = records;
    this.thread = this.pcLow = this.pcHigh = 0;
    this.table.fill(0, BASES);
  }

  /** Appends records until the batch is full or the block ends. */
  decode(batch: Batch): void {
    const count = Math.min(this.remaining, batch.capacity - batch.length);
    this.decodeRecords(batch, batch.length + count);
    batch.length += count;
    this.remaining -= count;
    if (this.at > this.end) throw this.cutShort();
    if (this.remaining === 0 && this.at < this.end) {
      throw this.refuse(this.at, "found more bytes after a block's last record, expected the block's end");
    }
  }

  private decodeRecords(batch: Batch, stop: number): void {
    let index = batch.length;
    while (index < stop) {
      const head = this.readPrefixes(batch, index);
      index = head === 0 ? index + 1 : this.decodeRun(batch, index, stop, head);
    }
  }

  /** Decodes records up to the next prefix. The first has `firstHead` in place of its tag's. */
  private decodeRun(batch: Batch, start: number, stop: number, firstHead: number): number {
    const { view, table } = this;
    const { words } = batch;
    // Each `| 0` keeps a variable out of V8's tagged form.
    const thread = this.thread | 0;
    const end = this.end | 0;
    const last = stop | 0;
    const capacity = batch.capacity | 0;
    const first = (BASES + 2 * firstBaseOf(thread)) | 0;
    let at = this.at | 0;
    let index = start | 0;
    let given = firstHead | 0;
    for (; index < last && at < end; index = (index + 1) | 0) {
      const tag = view.getUint8(at);
      if (tag >= Prefix.Thread) break;
      const entry = tag << Entry.Shift;
      const head = given === 0 ? table[entry] : given;
      given = 0;
      // The delta has 0, 1, 2 or 4 bytes. Shifts cut it from a whole word, since a branch would be mispredicted.
      const unused = table[entry | Entry.Unused];
      const delta = ((view.getInt32((at + 1) | 0, true) << unused) >> unused) & ((unused - 32) >> 31);
      const slot = (first + table[entry | Entry.Base]) | 0;
      const low = (table[slot] + delta) | 0;
      const high = table[slot | 1];
      const size = head >>> Head.SizeShift;
      table[slot] = low + (size & table[entry | Entry.Step]);
      if (high === -1) this.checkExtent(at, low, size);
      at = (at + 1 + ((1 << (tag & 3)) >> 1)) | 0;
      words[index] = head;
      words[(index + capacity) | 0] = thread;
      words[(index + Math.imul(Column.Low, capacity)) | 0] = low;
      words[(index + Math.imul(Column.High, capacity)) | 0] = high;
    }
    this.at = at;
    return index;
  }

  private checkExtent(at: number, low: number, size: number): void {
    if (runsPastEnd(low, -1, size))
      throw this.refuse(at, `found ${size} bytes that pass 2^64, expected an access that ends below`);
  }

  /** Reads up to a record's tag and returns the record's head; or writes a record without a tag and returns 0. */
  private readPrefixes(batch: Batch, index: number): number {
    let detail = -1;
    let dependent = 0;
    let tag = this.readByte();
    for (; tag >= Prefix.Thread; tag = this.readByte()) {
      if (tag === Prefix.Thread) {
        this.thread = this.readField('thread', 0, 0x7fff_ffff);
      } else if (tag === Prefix.High) {
        const base = this.readField('base', 0, BASES_PER_BANK - 1);
        this.table[BASES + 2 * (firstBaseOf(this.thread) + base) + 1] = this.readVarint();
      } else if (tag === Prefix.Dependencies) {
        const near = this.readField('distance', 1, MAX_DEPENDENCY_DISTANCE);
        batch.dependencies[index] = near | (this.readField('distance', 0, MAX_DEPENDENCY_DISTANCE) << 16);
        dependent = Head.Dependent;
      } else {
        detail = this.readByte();
        if (detail === Op.Compute || detail === Op.Barrier) {
          this.readCount(detail, batch, index);
          return 0;
        }
        detail = this.readDetail(detail, batch, index);
      }
    }
    this.at--;
    return (detail === -1 ? CODE_HEADS[tag >> 2] : detail) | dependent;
  }

  private readCount(op: Op, batch: Batch, index: number): void {
    batch.heads[index] = op;
    batch.threads[index] = this.thread;
    batch.low[index] = op === Op.Compute ? this.readVarint() : this.readField('barrier', 0, 0x7fff_ffff);
    batch.high[index] = this.readField('upper half', 0, op === Op.Compute ? MAX_COUNT_HIGH : 0);
  }

  private readDetail(flags: number, batch: Batch, index: number): number {
    const op: Op = flags & Head.OpMask;
    if (op >= Op.Compute || hintOf(flags) > Hint.Priority) {
      throw this.refuse(
        this.at - 1,
        `found record kind 0x${flags.toString(16)}, expected a kind of version 1`,
      );
    }
    const size = this.readField('size', op >= Op.Flush ? 0 : 1, MAX_ACCESS_SIZE);
    if (hintOf(flags) === Hint.Priority) batch.priorities[index] = this.readField('priority', 1, 0x7fff_ffff);
    if (flags & Head.HasPc) {
      const zigzag = this.readVarint();
      batch.pcLow[index] = this.pcLow = (this.pcLow + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
      batch.pcHigh[index] = this.pcHigh ^= this.readVarint();
    }
    return flags | (size << Head.SizeShift);
  }

  private readField(what: string, min: number, max: number): number {
    const { at } = this;
    const value = this.readVarint();
    if (value < min || value > max)
      throw this.refuse(at, `found ${what} ${value >>> 0}, expected ${min} to ${max}`);
    return value;
  }

  private readVarint(): number {
    let value = 0;
    for (let shift = 0; shift < 32; shift += 7) {
      const byte = this.readByte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw this.refuse(this.at - 1, 'found a longer number, expected one of at most 5 bytes');
  }

  private readByte(): number {
    if (this.at >= this.end) throw this.cutShort();
    return this.view.getUint8(this.at++);
  }

  private cutShort(): Error {
    return this.refuse(this.end, "found the block's end, expected more of its records");
  }
}
