import { type Batch, Head } from '../batch.js';
import { appendRecord } from '../records.js';
import { DINERO_OPS } from './dinero-kinds.js';
import { DineroLineDecoder } from './dinero-lines.js';
import type { FormatReader } from './format.js';
import { Char, EXPECTED_ADDRESS, Scan } from './line-decoder.js';

const EXPECTED_LABEL = 'a label from 0 to 5';
/** As in Dinero, every access is to one aligned word. */
const WORD_BYTES = 4;
const HEADS = Int32Array.from(DINERO_OPS, (op) => op | (WORD_BYTES << Head.SizeShift));
const HEAD_OF_BYTE = Int32Array.from({ length: 256 }, (_, byte) => HEADS[byte - Char.Zero] ?? -1);

class DinDecoder extends DineroLineDecoder {
  /** A digit, a space and an address. */
  protected decodePlainLine(view: DataView, line: number, batch: Batch): number {
    const label = view.getUint8(line) - Char.Zero;
    if (label < 0 || label >= HEADS.length || view.getUint8(line + 1) !== Char.Space) return Scan.NotPlain;
    const at = this.plainAddress(view, line + 2);
    const next = at === Scan.NotPlain ? at : this.plainEnd(view, at);
    if (next === Scan.NotPlain) return Scan.NotPlain;
    appendRecord(batch, HEADS[label], 0, this.low & -WORD_BYTES, this.high);
    return next;
  }

  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    let end = this.scanHex(bytes, start, EXPECTED_LABEL);
    const label = this.low;
    if (this.high !== 0 || label < 0 || label >= DINERO_OPS.length)
      throw this.unexpected(start, EXPECTED_LABEL);
    const at = this.nextField(bytes, start, end, EXPECTED_LABEL);
    end = this.nextField(bytes, at, this.scanHex(bytes, at, EXPECTED_ADDRESS), EXPECTED_ADDRESS);
    appendRecord(batch, HEADS[label], 0, this.low & -WORD_BYTES, this.high);
    return end;
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new DinDecoder(window, name, HEAD_OF_BYTE, false),
};
