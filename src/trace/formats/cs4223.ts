import { type Batch, Op } from '../batch.js';
import { FieldDecoder } from './field-decoder.js';
import type { FormatReader } from './format.js';
import { EXPECTED_ADDRESS, letterTable } from './line-decoder.js';

const OPS = letterTable({ 0: Op.Load, 1: Op.Store, 2: Op.Compute });

const EXPECTED_LABEL = 'a label: 0 for a load, 1 for a store or 2 for computation';
const EXPECTED_CYCLES = 'a hexadecimal number of cycles below 2^53';

/** `LABEL VALUE`. */
class Cs4223Decoder extends FieldDecoder {
  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    const op = OPS[bytes[start]];
    if (op < 0) throw this.unexpected(start, EXPECTED_LABEL);
    const at = this.nextField(bytes, start, start + 1, EXPECTED_LABEL);
    const expected = op === Op.Compute ? EXPECTED_CYCLES : EXPECTED_ADDRESS;
    const end = this.lastField(bytes, at, this.scanHex(bytes, at, expected), expected);
    if (op === Op.Compute) this.appendCompute(batch, at, expected);
    else this.appendByte(batch, op, 0);
    return end;
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new Cs4223Decoder(window, name),
};
