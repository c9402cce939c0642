import { type Batch, Head, Op } from '../batch.js';
import { appendRecord } from '../records.js';
import { Char, endsFields, LineDecoder, LOWER_CASE, letterTable } from './line-decoder.js';

const TWO_TO_32 = 2 ** 32;
/** Ten times a smaller value, and a digit, are exact in a double. */
const EXACT_BELOW = 9e14;

export const READ_OR_WRITE = letterTable({ r: Op.Load, w: Op.Store });

export const EXPECTED_NUMBER = 'an address of up to 64 bits, decimal or with 0x';

export function isDigit(byte: number): boolean {
  return byte >= Char.Zero && byte <= Char.Zero + 9;
}

/** A line format that is read field by field, with no path of its own for the commonest form. */
export abstract class FieldDecoder extends LineDecoder {
  protected decodePlainLines(_view: DataView, start: number): number {
    return start;
  }

  /** Reads a decimal number of up to 64 bits into `low` and `high`, and returns where it ends. */
  protected scanWideDecimal(bytes: Buffer, start: number, expected: string): number {
    let at = start;
    let value = 0;
    for (; isDigit(bytes[at]) && value < EXACT_BELOW; at++) value = value * 10 + (bytes[at] - Char.Zero);
    let upper = Math.floor(value / TWO_TO_32);
    let lower = value - upper * TWO_TO_32;
    for (; isDigit(bytes[at]) && upper < TWO_TO_32; at++) {
      lower = lower * 10 + (bytes[at] - Char.Zero);
      const carry = Math.floor(lower / TWO_TO_32);
      upper = upper * 10 + carry;
      lower -= carry * TWO_TO_32;
    }
    if (at === start || upper >= TWO_TO_32) throw this.unexpected(start, expected);
    this.low = lower | 0;
    this.high = upper | 0;
    return at;
  }

  /** Reads a number that is hexadecimal after `0x` and decimal otherwise, and returns where it ends. */
  protected scanNumber(bytes: Buffer, start: number): number {
    if (bytes[start] === Char.Zero && (bytes[start + 1] | LOWER_CASE) === Char.LowerX)
      return this.scanHex(bytes, start, EXPECTED_NUMBER);
    // Ramulator 1 takes it for octal and Ramulator 2 for decimal, and most tools pad only hexadecimal.
    if (bytes[start] === Char.Zero && isDigit(bytes[start + 1]))
      throw this.unexpected(start, `${EXPECTED_NUMBER}: a leading zero leaves the base in doubt`);
    return this.scanWideDecimal(bytes, start, EXPECTED_NUMBER);
  }

  /** Steps over the blanks after the last field, which began at `start` and ended at `end`. */
  protected lastField(bytes: Buffer, start: number, end: number, expected: string): number {
    return this.endOfLine(bytes, this.nextField(bytes, start, end, expected));
  }

  protected endOfLine(bytes: Buffer, at: number): number {
    if (!endsFields(bytes[at])) throw this.unexpected(at, 'the end of the line');
    return at;
  }

  /** Adds an access of one byte, for a format without sizes, at the number that was read last. */
  protected appendByte(batch: Batch, op: Op, thread: number): void {
    appendRecord(batch, op | (1 << Head.SizeShift), thread, this.low, this.high);
  }

  /** Adds as many instructions without memory as the number that was read last, at `start`. */
  protected appendCompute(batch: Batch, start: number, expected: string): void {
    if (this.high >>> 21 !== 0) throw this.unexpected(start, expected);
    appendRecord(batch, Op.Compute, 0, this.low, this.high);
  }
}
