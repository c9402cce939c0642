import type { Batch } from '../batch.js';
import { FieldDecoder, READ_OR_WRITE } from './field-decoder.js';
import type { FormatReader } from './format.js';
import { EXPECTED_ADDRESS, MAX_INT32 } from './line-decoder.js';

const EXPECTED_CORE = `a decimal core number up to ${MAX_INT32}`;
const EXPECTED_OP = 'r or w';

/** `CORE r|w ADDRESS`. */
class Ncsu506Decoder extends FieldDecoder {
  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    let at = this.nextField(
      bytes,
      start,
      this.scanDecimal(bytes, start, 0, MAX_INT32, EXPECTED_CORE),
      EXPECTED_CORE,
    );
    const core = this.low;
    const op = READ_OR_WRITE[bytes[at]];
    if (op < 0) throw this.unexpected(at, EXPECTED_OP);
    at = this.nextField(bytes, at, at + 1, EXPECTED_OP);
    at = this.lastField(bytes, at, this.scanHex(bytes, at, EXPECTED_ADDRESS), EXPECTED_ADDRESS);
    this.appendByte(batch, op, core);
    return at;
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: true,
  createDecoder: (window, name) => new Ncsu506Decoder(window, name),
};
