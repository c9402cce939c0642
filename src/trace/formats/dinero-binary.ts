import { type Batch, Column, Head } from '../batch.js';
import { appendRecord } from '../records.js';
import { DINERO_OPS, DineroField, isDineroRecord } from './dinero-kinds.js';
import type { FormatReader } from './format.js';
import { RecordDecoder } from './record-decoder.js';

/** Two bits for each of the first four kinds, which are nearly all records. */
const COMMON_OPS = DINERO_OPS.slice(0, 4).reduce((all: number, op, kind) => all | (op << (2 * kind)), 0);

class DineroBinaryDecoder extends RecordDecoder {
  protected override decodeCommon(view: DataView, start: number, most: number, batch: Batch): number {
    const { words, length } = batch;
    const lows = Math.imul(Column.Low, batch.capacity);
    const ops = COMMON_OPS | 0;
    const end = (length + most) | 0;
    let index = length | 0;
    for (let at = start | 0; index < end; index = (index + 1) | 0, at = (at + DineroField.End) | 0) {
      const sizeAndKind = view.getInt32((at + DineroField.Size) | 0, true);
      if ((sizeAndKind & 0xfc_0000) !== 0 || (sizeAndKind & 0xffff) === 0) break;
      words[index] = ((ops >> ((sizeAndKind >> 15) & 6)) & 3) | (sizeAndKind << Head.SizeShift);
      words[(index + lows) | 0] = view.getInt32(at, true);
    }
    batch.length = index;
    batch.threads.fill(0, length, batch.length);
    batch.high.fill(0, length, batch.length);
    return index - length;
  }

  protected decodeRecord(view: DataView, at: number, batch: Batch): void {
    const kind = view.getUint8(at + DineroField.Kind);
    const size = view.getUint16(at + DineroField.Size, true);
    if (!isDineroRecord(view, at)) {
      throw this.refuse(
        at,
        `found kind ${kind} with size ${size}, expected a kind from 0 to 5 and, for kinds 0 to 3, a size above 0`,
      );
    }
    appendRecord(
      batch,
      DINERO_OPS[kind] | (size << Head.SizeShift),
      0,
      view.getInt32(at + DineroField.Address, true),
      0,
    );
  }
}

export const reader: FormatReader = {
  isText: false,
  hasThreads: false,
  createDecoder: (window, name) => new DineroBinaryDecoder(window, name, DineroField.End),
};
