import { type Batch, Head } from '../batch.js';
import { appendRecord } from '../records.js';
import { DINERO_OPS, DineroField, isDineroRecord } from './dinero-kinds.js';
import type { FormatReader } from './format.js';
import { RecordDecoder } from './record-decoder.js';

class DineroBinaryDecoder extends RecordDecoder {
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
