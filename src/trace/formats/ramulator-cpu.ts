import { type Batch, Op } from '../batch.js';
import { EXPECTED_NUMBER, FieldDecoder, READ_OR_WRITE } from './field-decoder.js';
import type { FormatReader } from './format.js';
import { endsFields } from './line-decoder.js';

const EXPECTED_COUNT = 'a decimal number of instructions below 2^53';
const EXPECTED_LAST = 'R, W or the address of a write-back';

/** `INSTRUCTIONS ADDRESS [WRITEBACK]` as recorded below the caches, and `INSTRUCTIONS ADDRESS [R|W]` above them. */
class RamulatorCpuDecoder extends FieldDecoder {
  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    let at = this.nextField(bytes, start, this.scanWideDecimal(bytes, start, EXPECTED_COUNT), EXPECTED_COUNT);
    if ((this.low | this.high) !== 0) this.appendCompute(batch, start, EXPECTED_COUNT);
    at = this.nextField(bytes, at, this.scanNumber(bytes, at), EXPECTED_NUMBER);
    const op = READ_OR_WRITE[bytes[at]];
    this.appendByte(batch, op < 0 ? Op.Load : op, 0);
    if (op >= 0) return this.lastField(bytes, at, at + 1, EXPECTED_LAST);
    if (endsFields(bytes[at])) return at;
    at = this.lastField(bytes, at, this.scanNumber(bytes, at), EXPECTED_LAST);
    this.appendByte(batch, Op.Store, 0);
    return at;
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new RamulatorCpuDecoder(window, name),
};
