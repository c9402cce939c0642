import { type Batch, Op } from '../batch.js';
import { FieldDecoder } from './field-decoder.js';
import type { FormatReader } from './format.js';
import { EXPECTED_ADDRESS, endsField, startsWith } from './line-decoder.js';

const WORDS: readonly { readonly word: string; readonly op: Op }[] = [
  ...['read', 'p_mem_rd', 'p_fetch', 'ifetch', 'p_lock_rd'].map((word) => ({ word, op: Op.Load })),
  ...['write', 'p_mem_wr', 'boff'].map((word) => ({ word, op: Op.Store })),
];

const EXPECTED_WORD =
  `one of ${WORDS.map(({ word }) => word.toUpperCase()).join(', ')} ` +
  '(DRAMsim3 would take any other word for a read, even W)';
const EXPECTED_CYCLE = 'a decimal cycle of up to 64 bits';

/** `ADDRESS OPERATION CYCLE`. */
class DramSim3Decoder extends FieldDecoder {
  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    const wordAt = this.nextField(
      bytes,
      start,
      this.scanHex(bytes, start, EXPECTED_ADDRESS),
      EXPECTED_ADDRESS,
    );
    const { low, high } = this;
    for (const { word, op } of WORDS) {
      if (!startsWith(bytes, wordAt, word) || !endsField(bytes[wordAt + word.length])) continue;
      const at = this.skipBlanks(bytes, wordAt + word.length);
      const end = this.lastField(bytes, at, this.scanWideDecimal(bytes, at, EXPECTED_CYCLE), EXPECTED_CYCLE);
      this.low = low;
      this.high = high;
      this.appendByte(batch, op, 0);
      return end;
    }
    throw this.unexpected(wordAt, EXPECTED_WORD);
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new DramSim3Decoder(window, name),
};
