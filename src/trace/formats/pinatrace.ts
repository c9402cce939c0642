import { type Batch, Head, MAX_ACCESS_SIZE, Op } from '../batch.js';
import { appendRecord } from '../records.js';
import { EXPECTED_NUMBER, FieldDecoder, READ_OR_WRITE } from './field-decoder.js';
import type { FormatReader } from './format.js';
import {
  Char,
  EXPECTED_ADDRESS,
  EXPECTED_SIZE,
  endsFields,
  letterTable,
  MAX_INT32,
  startsWith,
} from './line-decoder.js';

/** What `%p` prints for address 0. */
const NULL_POINTER = '(nil)';
const IN_VALUE = letterTable(Object.fromEntries([...'0123456789abcdefx'].map((char) => [char, 1])));

const EXPECTED_START = 'a hexadecimal PC and a colon, or R or W';
const EXPECTED_OP = 'R or W';
const EXPECTED_VALUE = 'a hexadecimal value';
const EXPECTED_THREAD = `"; TID:" and a decimal thread number up to ${MAX_INT32}`;

function endsAccess(byte: number): boolean {
  return endsFields(byte) || byte === Char.Semicolon;
}

/** `[PC:] R|W ADDRESS [SIZE [VALUE]] [; TID: THREAD]`: Pin's two example tools, and the usual edits of them. */
class PinatraceDecoder extends FieldDecoder {
  /** Where the tool prints values, it leaves out only those of prefetches. */
  private hasValues = false;

  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    let at = start;
    const hasPc = READ_OR_WRITE[bytes[at]] < 0;
    if (hasPc) {
      at = this.scanHex(bytes, at, EXPECTED_START);
      if (bytes[at] !== Char.Colon) throw this.unexpected(start, EXPECTED_START);
      batch.pcLow[batch.length] = this.low;
      batch.pcHigh[batch.length] = this.high;
      at = this.skipBlanks(bytes, at + 1);
    }
    let op: Op = READ_OR_WRITE[bytes[at]];
    if (op < 0) throw this.unexpected(at, EXPECTED_OP);
    at = this.scanAddress(bytes, this.nextField(bytes, at, at + 1, EXPECTED_OP), hasPc);
    const { low, high } = this;

    let size = 1;
    if (!endsAccess(bytes[at])) {
      at = this.nextPart(
        bytes,
        at,
        this.scanDecimal(bytes, at, 1, MAX_ACCESS_SIZE, EXPECTED_SIZE),
        EXPECTED_SIZE,
      );
      size = this.low;
      if (high === -1) this.checkExtent(low, high, size);
      if (!endsAccess(bytes[at])) at = this.skipValue(bytes, at);
      else if (this.hasValues && op === Op.Load) op = Op.Prefetch;
    }
    const hasThread = bytes[at] === Char.Semicolon;
    at = hasThread ? this.scanThread(bytes, at) : this.endOfLine(bytes, at);
    const head = op | (size << Head.SizeShift) | (hasPc ? Head.HasPc : 0);
    appendRecord(batch, head, hasThread ? this.low : 0, low, high);
    return at;
  }

  /** The tools that print a PC print pointers, which have no `0x` on Windows. Returns the start of the next part. */
  private scanAddress(bytes: Buffer, start: number, isPointer: boolean): number {
    if (!isPointer) return this.nextPart(bytes, start, this.scanNumber(bytes, start), EXPECTED_NUMBER);
    if (!startsWith(bytes, start, NULL_POINTER))
      return this.nextPart(bytes, start, this.scanHex(bytes, start, EXPECTED_ADDRESS), EXPECTED_ADDRESS);
    this.low = 0;
    this.high = 0;
    return this.nextPart(bytes, start, start + NULL_POINTER.length, EXPECTED_ADDRESS);
  }

  private skipValue(bytes: Buffer, start: number): number {
    let end = start;
    while (IN_VALUE[bytes[end]] > 0) end++;
    this.hasValues = true;
    return this.nextPart(bytes, start, end, EXPECTED_VALUE);
  }

  private scanThread(bytes: Buffer, start: number): number {
    const label = this.skipBlanks(bytes, start + 1);
    if (!startsWith(bytes, label, 'tid:')) throw this.unexpected(label, EXPECTED_THREAD);
    const at = this.skipBlanks(bytes, label + 4);
    return this.lastField(
      bytes,
      at,
      this.scanDecimal(bytes, at, 0, MAX_INT32, EXPECTED_THREAD),
      EXPECTED_THREAD,
    );
  }

  /** As `nextField`, where a semicolon ends a field too. */
  private nextPart(bytes: Buffer, start: number, end: number, expected: string): number {
    return bytes[end] === Char.Semicolon ? end : this.nextField(bytes, start, end, expected);
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: true,
  createDecoder: (window, name) => new PinatraceDecoder(window, name),
};
