import { type Batch, Op } from '../batch.js';
import { EXPECTED_NUMBER, FieldDecoder, READ_OR_WRITE } from './field-decoder.js';
import type { FormatReader } from './format.js';
import { EXPECTED_ADDRESS, endsFields, startsWith } from './line-decoder.js';

const EXPECTED_START = `${EXPECTED_ADDRESS}, or LD or ST`;
const EXPECTED_OP = 'R or W';

/** `ADDRESS [R|W]` of Ramulator 1, and `LD|ST ADDRESS` of Ramulator 2. */
class RamulatorMemoryDecoder extends FieldDecoder {
  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    const isLoad = startsWith(bytes, start, 'ld');
    if (isLoad || startsWith(bytes, start, 'st')) {
      const at = this.nextField(bytes, start, start + 2, EXPECTED_START);
      const end = this.lastField(bytes, at, this.scanNumber(bytes, at), EXPECTED_NUMBER);
      this.appendByte(batch, isLoad ? Op.Load : Op.Store, 0);
      return end;
    }
    let at = this.nextField(bytes, start, this.scanHex(bytes, start, EXPECTED_START), EXPECTED_START);
    let op = Op.Load;
    if (!endsFields(bytes[at])) {
      op = READ_OR_WRITE[bytes[at]];
      if (op < 0) throw this.unexpected(at, EXPECTED_OP);
      at = this.lastField(bytes, at, at + 1, EXPECTED_OP);
    }
    this.appendByte(batch, op, 0);
    return at;
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new RamulatorMemoryDecoder(window, name),
};
