import { type Batch, Head, MAX_ACCESS_SIZE, Op } from '../batch.js';
import { appendRecord } from '../records.js';
import { DINERO_LETTERS, DINERO_OPS } from './dinero-kinds.js';
import { DineroLineDecoder } from './dinero-lines.js';
import type { FormatReader } from './format.js';
import { Char, EXPECTED_ADDRESS, letterTable, Scan } from './line-decoder.js';

const OPS = Int32Array.from(
  letterTable(Object.fromEntries(DINERO_OPS.map((op, kind) => [DINERO_LETTERS[kind], op]))),
);

const EXPECTED_LETTER = 'an access kind: r, w, i, m, c or v';
const EXPECTED_SIZE = `a hexadecimal size from 1 to ${MAX_ACCESS_SIZE.toString(16)} (or 0 after c or v)`;

class ExtendedDinDecoder extends DineroLineDecoder {
  /** Three fields with single spaces. */
  protected decodePlainLine(view: DataView, line: number, batch: Batch): number {
    const op = OPS[view.getUint8(line)];
    if (op < 0 || view.getUint8(line + 1) !== Char.Space) return Scan.NotPlain;
    let at = this.plainAddress(view, line + 2);
    const { low, high } = this;
    if (at === Scan.NotPlain || high === -1 || view.getUint8(at) !== Char.Space) return Scan.NotPlain;
    at = this.plainHex(view, at + 1);
    const size = this.low;
    if (at === Scan.NotPlain || this.high !== 0 || size < 1 || size > MAX_ACCESS_SIZE) return Scan.NotPlain;
    const next = this.plainEnd(view, at);
    if (next === Scan.NotPlain) return Scan.NotPlain;
    appendRecord(batch, op | (size << Head.SizeShift), 0, low, high);
    return next;
  }

  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    const op = OPS[bytes[start]];
    if (op < 0) throw this.unexpected(start, EXPECTED_LETTER);
    let at = this.nextField(bytes, start, start + 1, EXPECTED_LETTER);
    at = this.nextField(bytes, at, this.scanHex(bytes, at, EXPECTED_ADDRESS), EXPECTED_ADDRESS);
    const { low, high } = this;
    const end = this.nextField(bytes, at, this.scanHex(bytes, at, EXPECTED_SIZE), EXPECTED_SIZE);
    const size = this.low;
    if (this.high !== 0 || size < (op >= Op.Flush ? 0 : 1) || size > MAX_ACCESS_SIZE) {
      throw this.unexpected(at, EXPECTED_SIZE);
    }
    if (high === -1) this.checkExtent(low, high, size);
    appendRecord(batch, op | (size << Head.SizeShift), 0, low, high);
    return end;
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new ExtendedDinDecoder(window, name, OPS, true),
};
