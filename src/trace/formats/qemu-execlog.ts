import { Batch, Head, Hint, Op } from '../batch.js';
import { copyRecord } from '../records.js';
import { FieldDecoder, isDigit } from './field-decoder.js';
import { type FormatReader, fillLimit } from './format.js';
import {
  Char,
  EXPECTED_ADDRESS,
  endsFields,
  isLineEnd,
  MAX_INT32,
  MAX_LINE_BYTES,
  startsWith,
} from './line-decoder.js';

/** No record takes fewer bytes of a line than `,load,0`. */
const MAX_LINE_RECORDS = Math.ceil(MAX_LINE_BYTES / 7);
const NONE = -1;

const EXPECTED_CPU = 'a decimal vCPU number and a comma';
const EXPECTED_PC = 'a hexadecimal PC and a comma';
const EXPECTED_OPCODE = 'a hexadecimal opcode and a comma';
const EXPECTED_DISASSEMBLY = 'a disassembly in double quotes';
const EXPECTED_ACCESS = `${EXPECTED_ADDRESS} after "load," or "store,"`;
const EXPECTED_FIELD = 'a comma and then "load", "store" or "REGISTER -> VALUE"';

/**
 * `VCPU, PC, OPCODE, "DISASSEMBLY"`, then `, load|store, ADDRESS[, DEVICE]` for each access and
 * `, REGISTER -> VALUE` for each change. The plugin writes the line feed apart, so the lines of two vCPUs can run
 * together.
 */
class ExeclogDecoder extends FieldDecoder {
  /** The records of a line wait here, since one instruction can make more accesses than a batch has room for. */
  private readonly line = new Batch(MAX_LINE_RECORDS);
  private handedOut = 0;
  private highestCpu = 0;
  /** Where the next instruction starts, if it has run into the field that was read last. */
  private joinedAt = NONE;

  override decode(batch: Batch): void {
    this.handOut(batch);
    if (batch.length < fillLimit(batch)) super.decode(batch);
  }

  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    this.line.length = 0;
    this.handedOut = 0;
    let at = start;
    do at = this.decodeInstruction(bytes, at);
    while (!endsFields(bytes[at]));
    this.handOut(batch);
    return at;
  }

  private handOut(batch: Batch): void {
    const { line } = this;
    while (this.handedOut < line.length && batch.length < batch.capacity)
      copyRecord(line, this.handedOut++, batch);
  }

  private decodeInstruction(bytes: Buffer, start: number): number {
    let at = this.afterComma(
      bytes,
      start,
      this.scanDecimal(bytes, start, 0, MAX_INT32, EXPECTED_CPU),
      EXPECTED_CPU,
    );
    const cpu = this.low;
    if (cpu > this.highestCpu) this.highestCpu = cpu;
    at = this.afterComma(bytes, at, this.scanHex(bytes, at, EXPECTED_PC), EXPECTED_PC);
    this.appendByte(this.line, Op.Fetch, cpu);
    at = this.afterComma(bytes, at, this.scanHex(bytes, at, EXPECTED_OPCODE), EXPECTED_OPCODE);
    at = this.skipBlanks(bytes, this.skipDisassembly(bytes, at));
    this.joinedAt = NONE;
    let mayNameDevice = false;
    while (bytes[at] === Char.Comma) {
      const field = this.skipBlanks(bytes, at + 1);
      const isLoad = startsWith(bytes, field, 'load,');
      const isAccess = isLoad || startsWith(bytes, field, 'store,');
      if (isAccess) at = this.decodeAccess(bytes, field + (isLoad ? 5 : 6), isLoad ? Op.Load : Op.Store, cpu);
      else at = this.decodeRemark(bytes, field, mayNameDevice);
      if (this.joinedAt !== NONE) return this.joinedAt;
      mayNameDevice = isAccess;
    }
    return at;
  }

  private skipDisassembly(bytes: Buffer, start: number): number {
    let at = start + 1;
    if (bytes[start] === Char.Quote) {
      while (bytes[at] !== Char.Quote && !isLineEnd(bytes[at])) at++;
      if (bytes[at] === Char.Quote) return at + 1;
    }
    throw this.unexpected(start, EXPECTED_DISASSEMBLY);
  }

  private decodeAccess(bytes: Buffer, afterWord: number, op: Op, cpu: number): number {
    const start = this.skipBlanks(bytes, afterWord);
    const end = this.endOfField(bytes, start);
    const ownEnd = this.joinedAt === NONE ? end : this.joinedAt;
    const next = bytes[ownEnd];
    // The scan must not take the digits of a vCPU that follows.
    if (ownEnd !== end) bytes[ownEnd] = Char.Comma;
    const scanned = this.skipBlanks(bytes, this.scanHex(bytes, start, EXPECTED_ACCESS));
    bytes[ownEnd] = next;
    if (scanned !== ownEnd) throw this.unexpected(start, EXPECTED_ACCESS);
    this.appendByte(this.line, op, cpu);
    return end;
  }

  /** A register's new value, or in system mode the device of the access before. Only RAM is cached. */
  private decodeRemark(bytes: Buffer, start: number, mayNameDevice: boolean): number {
    const end = this.endOfField(bytes, start);
    const ownEnd = this.joinedAt === NONE ? end : this.joinedAt;
    for (let at = start; at < ownEnd; at++) if (startsWith(bytes, at, '->')) return end;
    if (!mayNameDevice || ownEnd === start) throw this.unexpected(start, EXPECTED_FIELD);
    const isRam = startsWith(bytes, start, 'ram') && this.skipBlanks(bytes, start + 3) === ownEnd;
    if (!isRam) this.line.heads[this.line.length - 1] |= Hint.Bypass << Head.HintShift;
    return end;
  }

  /** Also sets `joinedAt`: a PC after the comma shows that the field ends with the vCPU of another line. */
  private endOfField(bytes: Buffer, start: number): number {
    let end = start;
    while (bytes[end] !== Char.Comma && !endsFields(bytes[end])) end++;
    if (bytes[end] !== Char.Comma || !startsWith(bytes, this.skipBlanks(bytes, end + 1), '0x')) return end;
    // vCPUs are numbered as they start, so one beyond the next is not to be expected.
    let readings = 0;
    for (let at = end - 1, cpu = 0, place = 1; at > start && isDigit(bytes[at]); at--, place *= 10) {
      cpu += place * (bytes[at] - Char.Zero);
      if (place > 1 && (bytes[at] === Char.Zero || cpu > this.highestCpu + 1)) continue;
      this.joinedAt = at;
      readings++;
    }
    if (readings === 1) return end;
    throw this.unexpected(
      start,
      'the end of a line: those of two vCPUs have run together, with no telling where',
    );
  }

  private afterComma(bytes: Buffer, start: number, end: number, expected: string): number {
    if (bytes[end] !== Char.Comma) throw this.unexpected(start, expected);
    return this.skipBlanks(bytes, end + 1);
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: true,
  createDecoder: (window, name) => new ExeclogDecoder(window, name),
};
