import { InputError } from '../../support/errors.js';
import { type Batch, MAX_ACCESS_SIZE } from '../batch.js';
import type { ByteWindow } from '../bytes/window.js';
import { quote } from '../quote.js';
import { runsPastEnd } from '../records.js';
import { type Decoder, fillLimit } from './format.js';

export const MAX_LINE_BYTES = 65_536;
export const MAX_INT32 = 0x7fff_ffff;
/** Setting this bit makes a letter lower case. */
export const LOWER_CASE = 0x20;

export const enum Scan {
  /** The text is not in the form that the quick path takes. */
  NotPlain = -1,
}

export const enum Char {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Comma = 44,
  Zero = 48,
  Colon = 58,
  Semicolon = 59,
  Equals = 61,
  LowerX = 120,
}

const NO_DIGIT = -1;
const ONE_DIGIT = -2;

/** For two bytes of text: their value as hexadecimal digits, ONE_DIGIT less the first's value, or NO_DIGIT. */
const HEX_PAIRS = new Int16Array(1 << 16).fill(NO_DIGIT);
const HEX_DIGITS = [...'0123456789abcdefABCDEF'].map((char) => [
  char.charCodeAt(0),
  Number.parseInt(char, 16),
]);
for (const [first, upper] of HEX_DIGITS) {
  HEX_PAIRS.fill(ONE_DIGIT - upper, first << 8, (first + 1) << 8);
  for (const [second, lower] of HEX_DIGITS) HEX_PAIRS[(first << 8) | second] = upper * 16 + lower;
}

/** A table from a byte to the value of that letter, in either case, or to -1. */
export function letterTable(values: Readonly<Record<string, number>>): Int8Array {
  return Int8Array.from({ length: 256 }, (_, byte) => values[String.fromCharCode(byte).toLowerCase()] ?? -1);
}

/** Whether the text at `at` is `word`, which is in lower case, in any case. */
export function startsWith(bytes: Buffer, at: number, word: string): boolean {
  for (let i = 0; i < word.length; i++) {
    const byte = bytes[at + i];
    const isUpperCase = byte >= 65 && byte <= 90;
    if ((isUpperCase ? byte | LOWER_CASE : byte) !== word.charCodeAt(i)) return false;
  }
  return true;
}

export function isBlank(byte: number): boolean {
  return byte === Char.Space || byte === Char.Tab;
}

export function isLineEnd(byte: number): boolean {
  return byte === Char.LineFeed || byte === Char.Return;
}

/** Whether the byte ends a line's fields: the line's end, or a comment. */
export function endsFields(byte: number): boolean {
  return isLineEnd(byte) || byte === Char.Hash;
}

export function endsField(byte: number): boolean {
  return isBlank(byte) || endsFields(byte);
}

/**
 * What the line formats share: line ends, blank lines, comments, numbers and messages. Only whole lines are
 * decoded, so a scan always stops at a line end and needs no other bound. Positions are passed and returned;
 * the value of a number is left in `low` and `high`.
 */
export abstract class LineDecoder implements Decoder {
  protected low = 0;
  protected high = 0;
  private bytes: Buffer;
  private view: DataView;
  private lineStart = 0;
  /** Lines are counted in two parts, so that the hot one stays a small integer. */
  private earlierLines = 0;
  protected recentLines = 0;

  constructor(
    private readonly window: ByteWindow,
    private readonly name: string,
  ) {
    this.bytes = window.bytes;
    this.view = window.view;
  }

  /**
   * Decodes the line whose first field is at `at`, and returns a position from which the rest of the line can
   * be ignored.
   */
  protected abstract decodeLine(bytes: Buffer, at: number, batch: Batch): number;

  /**
   * The quick path: decodes lines for as long as they are in the format's commonest form, start before `end`
   * and the batch is below `limit`. It refuses nothing, and returns the start of the first line that it leaves.
   */
  protected abstract decodePlainLines(
    view: DataView,
    start: number,
    end: number,
    batch: Batch,
    limit: number,
  ): number;

  decode(batch: Batch): void {
    const { window } = this;
    const { bytes } = window;
    this.bytes = bytes;
    this.view = window.view;
    this.earlierLines += this.recentLines;
    this.recentLines = 0;
    let end = window.end;
    // A return at the very end may be half of a CRLF.
    if (end > window.start && bytes[end - 1] === Char.Return) end--;
    const usable = end;
    while (end > window.start && !isLineEnd(bytes[end - 1])) end--;
    window.start = this.decodeLines(bytes, window.start, end, batch);
    if (window.start === end && usable - end > MAX_LINE_BYTES) throw this.tooLong();
  }

  finish(batch: Batch): void {
    if (this.window.length === 0) return;
    this.window.append(Uint8Array.of(Char.LineFeed));
    this.decode(batch);
  }

  private decodeLines(bytes: Buffer, start: number, end: number, batch: Batch): number {
    const limit = fillLimit(batch);
    let at = start;
    for (;;) {
      at = this.decodePlainLines(this.view, at, end, batch, limit);
      if (at >= end || batch.length >= limit) return at;
      const lineStart = at;
      const length = batch.length;
      this.lineStart = lineStart;
      at = this.skipBlanks(bytes, at);
      if (!endsFields(bytes[at])) at = this.decodeLine(bytes, at, batch);
      let byte = bytes[at];
      while (!isLineEnd(byte)) byte = bytes[++at];
      if (at - lineStart > MAX_LINE_BYTES) {
        batch.length = length;
        throw this.tooLong();
      }
      at += byte === Char.Return && bytes[at + 1] === Char.LineFeed ? 2 : 1;
      this.recentLines++;
    }
  }

  protected skipBlanks(bytes: Buffer, start: number): number {
    let at = start;
    while (isBlank(bytes[at])) at++;
    return at;
  }

  /** Steps from the end of the field that began at `start` to the next field, or to the end of the fields. */
  protected nextField(bytes: Buffer, start: number, end: number, expected: string): number {
    const byte = bytes[end];
    if (isBlank(byte)) return this.skipBlanks(bytes, end + 1);
    if (!endsFields(byte)) throw this.unexpected(start, expected);
    return end;
  }

  /** Reads a hexadecimal number of up to 64 bits, with or without `0x`, and returns where it ends. */
  protected scanHex(bytes: Buffer, start: number, expected: string): number {
    const prefixed = (bytes[start + 1] | LOWER_CASE) === Char.LowerX && bytes[start] === Char.Zero;
    let first = prefixed ? start + 2 : start;
    while (bytes[first] === Char.Zero && bytes[first + 1] === Char.Zero) first++;
    let end = this.plainHex(this.view, first);
    if (end === Scan.NotPlain && bytes[first] === Char.Zero) end = this.plainHex(this.view, first + 1);
    if (end === Scan.NotPlain) throw this.unexpected(start, expected);
    return end;
  }

  /** Reads 1 to 16 hexadecimal digits, four at a time, and returns where they end, or Scan.NotPlain. */
  protected plainHex(view: DataView, start: number): number {
    let at = start;
    let low = 0;
    let high = 0;
    let pair = 0;
    let second = 0;
    for (; ; at = (at + 4) | 0) {
      const word = view.getInt32(at);
      pair = HEX_PAIRS[word >>> 16];
      second = HEX_PAIRS[word & 0xffff];
      if ((pair | second) < 0) break;
      high = (high << 16) | (low >>> 16);
      low = (low << 16) | (pair << 8) | second;
    }
    if (pair >= 0) {
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | pair;
      at = (at + 2) | 0;
      pair = second;
    }
    if (pair !== NO_DIGIT) {
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | (ONE_DIGIT - pair);
      at = (at + 1) | 0;
    }
    this.low = low;
    this.high = high;
    return (at - start - 1) >>> 0 < 16 ? at : Scan.NotPlain;
  }

  /** As `plainHex`, after an optional `0x`. */
  protected plainAddress(view: DataView, start: number): number {
    return this.plainHex(
      view,
      view.getUint16(start) === ((Char.Zero << 8) | Char.LowerX) ? start + 2 : start,
    );
  }

  /** Reads 1 to 4 decimal digits into `low`, and returns where they end, or Scan.NotPlain. */
  protected plainDecimal(view: DataView, start: number): number {
    let at = start;
    let value = 0;
    for (let digit = view.getUint8(at) - Char.Zero; digit >>> 0 <= 9; digit = view.getUint8(at) - Char.Zero) {
      value = (Math.imul(value, 10) + digit) | 0;
      at = (at + 1) | 0;
    }
    this.low = value;
    return (at - start - 1) >>> 0 < 4 ? at : Scan.NotPlain;
  }

  /** If the line ends at `at`, counts it and returns the start of the next; otherwise Scan.NotPlain. */
  protected plainEnd(view: DataView, at: number): number {
    const pair = view.getUint16(at);
    const length = pair >> 8 === Char.LineFeed ? 1 : pair === ((Char.Return << 8) | Char.LineFeed) ? 2 : 0;
    if (length === 0) return Scan.NotPlain;
    this.recentLines++;
    return at + length;
  }

  /** Reads a decimal number from `min` to `max`, below 2^31, into `low`, and returns where it ends. */
  protected scanDecimal(bytes: Buffer, start: number, min: number, max: number, expected: string): number {
    let at = start;
    let value = 0;
    for (let digit = bytes[at] - Char.Zero; digit >= 0 && digit <= 9; digit = bytes[++at] - Char.Zero) {
      value = value * 10 + digit;
    }
    if (at === start || value < min || value > max) throw this.unexpected(start, expected);
    this.low = value | 0;
    return at;
  }

  protected checkExtent(low: number, high: number, size: number): void {
    if (runsPastEnd(low, high, size)) {
      const address = `0xffffffff${(low >>> 0).toString(16)}`;
      throw this.refuse(`found ${size} bytes at ${address}, expected an access that ends below 2^64`);
    }
  }

  /** The line from `start` on. */
  protected restOfLine(start: number): string {
    let end = start;
    while (!isLineEnd(this.bytes[end])) end++;
    return this.bytes.toString('utf8', start, end);
  }

  /** The error for the field that starts at `at`, or that has a value there, as `dep=1,2` has two. */
  protected unexpected(at: number, expected: string): InputError {
    const { bytes } = this;
    let start = at;
    const isPartOfField = '=,:'.includes(String.fromCharCode(bytes[at - 1]));
    while (isPartOfField && start > this.lineStart && !isBlank(bytes[start - 1])) start--;
    let end = at;
    while (!endsField(bytes[end])) end++;
    const found = end > start ? quote(bytes.toString('utf8', start, end)) : 'the end of the line';
    return this.refuse(`found ${found}, expected ${expected}`);
  }

  protected refuse(problem: string): InputError {
    return new InputError(`${this.name}, line ${this.earlierLines + this.recentLines + 1}: ${problem}`);
  }

  private tooLong(): InputError {
    return this.refuse(`found a longer line, expected at most ${MAX_LINE_BYTES} bytes`);
  }
}

export const EXPECTED_ADDRESS = 'a hexadecimal address of up to 64 bits';
export const EXPECTED_SIZE = `a decimal size from 1 to ${MAX_ACCESS_SIZE}`;
