import { type Batch, Head, MAX_ACCESS_SIZE, Op } from '../batch.js';
import { appendRecord } from '../records.js';
import { FieldDecoder, isDigit, READ_OR_WRITE } from './field-decoder.js';
import type { FormatReader } from './format.js';
import { Command, headOfPacket, NO_ACCESS } from './gem5-packet.js';
import { Char, EXPECTED_SIZE, endsFields, startsWith } from './line-decoder.js';

const EXPECTED_NUMBER = 'a decimal number of up to 64 bits';
const EXPECTED_COMMAND = 'the command r or w';

/** `[ID,]r|w,ADDRESS,SIZE,[FLAGS,]TICK[,PC]`, as gem5's decode_packet_trace.py writes it. */
class Gem5AsciiDecoder extends FieldDecoder {
  protected decodeLine(bytes: Buffer, start: number, batch: Batch): number {
    const hasId = isDigit(bytes[start]);
    let at = hasId ? this.scanColumn(bytes, start) : start;
    if (startsWith(bytes, at, 'u')) {
      throw this.refuse(
        `found u, which stands for any other command and hides its direction, expected ${EXPECTED_COMMAND}; ` +
          'give the binary trace that this was decoded from',
      );
    }
    const op = READ_OR_WRITE[bytes[at]];
    if (op < 0) throw this.unexpected(at, EXPECTED_COMMAND);
    at = this.scanColumn(bytes, this.nextColumn(bytes, at, at + 1, EXPECTED_COMMAND));
    const { low, high } = this;
    at = this.nextColumn(
      bytes,
      at,
      this.scanDecimal(bytes, at, 1, MAX_ACCESS_SIZE, EXPECTED_SIZE),
      EXPECTED_SIZE,
    );
    const size = this.low;
    if (high === -1) this.checkExtent(low, high, size);

    at = this.scanColumn(bytes, at);
    const third = this.low;
    let more = 0;
    for (; more < 2 && !endsFields(bytes[at]); more++) at = this.scanColumn(bytes, at);
    this.endOfLine(bytes, at);
    // A probe always writes both the id and the flags.
    if (more === 1 && !hasId) {
      throw this.refuse(
        'found four numbers and no id, which could end with FLAGS,TICK or with TICK,PC; expected three or five',
      );
    }
    const head = headOfPacket(
      op === Op.Load ? Command.Read : Command.Write,
      more > 0 ? third : 0,
      more === 2,
    );
    if (head === NO_ACCESS) return at;
    const index = appendRecord(batch, head | (size << Head.SizeShift), 0, low, high);
    batch.pcLow[index] = this.low;
    batch.pcHigh[index] = this.high;
    return at;
  }

  private scanColumn(bytes: Buffer, start: number): number {
    return this.nextColumn(
      bytes,
      start,
      this.scanWideDecimal(bytes, start, EXPECTED_NUMBER),
      EXPECTED_NUMBER,
    );
  }

  /** As `nextField`, over a comma or the semicolon that a spreadsheet may have put for it. */
  private nextColumn(bytes: Buffer, start: number, end: number, expected: string): number {
    const at = this.skipBlanks(bytes, end);
    if (bytes[at] === Char.Comma || bytes[at] === Char.Semicolon) return this.skipBlanks(bytes, at + 1);
    return this.nextField(bytes, start, end, expected);
  }
}

export const reader: FormatReader = {
  isText: true,
  hasThreads: false,
  createDecoder: (window, name) => new Gem5AsciiDecoder(window, name),
};
