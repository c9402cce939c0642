import { InputError } from '../../support/errors.js';
import type { ByteReader } from '../../trace/bytes/chunks.js';
import { ByteWindow } from '../../trace/bytes/window.js';
import { Char, MAX_LINE_BYTES } from '../../trace/formats/line-decoder.js';
import { RequestBatch } from '../requests.js';
import { BadRow, readRow } from './careful-row.js';
import type { Layout } from './columns.js';
import { NOT_PLAIN, PlainRows } from './plain-rows.js';

/** The requests of a text trace in UTF-8. */
export async function* readText(text: ByteReader, name: string, layout: Layout): AsyncIterable<RequestBatch> {
  const window = new ByteWindow();
  const batch = new RequestBatch();
  const decoder = new RowDecoder(name, layout);
  for (let isLast = false; !isLast; ) {
    const chunk = await text.read();
    isLast = chunk === undefined;
    window.append(chunk ?? Uint8Array.of(Char.LineFeed));
    while (decoder.fill(window, batch)) {
      yield batch;
      batch.length = 0;
    }
  }
  if (batch.length > 0) yield batch;
}

export function lineTooLong(name: string, line: number): InputError {
  return new InputError(
    `${name}, line ${line}: found a longer line, expected at most ${MAX_LINE_BYTES} bytes`,
  );
}

function isLineEnd(byte: number): boolean {
  return byte === Char.LineFeed || byte === Char.Return;
}

class RowDecoder {
  private readonly plain: PlainRows;
  private lines = 0;
  /** How many more requests the latest row stands for, and where in the batch it is. */
  private repeats = 0;
  private latest = 0;

  constructor(
    private readonly name: string,
    private readonly layout: Layout,
  ) {
    this.plain = new PlainRows(layout);
  }

  /** Decodes the window's whole lines. True if it stopped because the batch is full. */
  fill(window: ByteWindow, batch: RequestBatch): boolean {
    const { bytes } = window;
    const { plain } = this;
    // A return at the very end may be half of a CRLF.
    const usable = bytes[window.end - 1] === Char.Return ? window.end - 1 : window.end;
    let end = usable;
    while (end > window.start && !isLineEnd(bytes[end - 1])) end--;
    let at = window.start;
    while (batch.length < batch.capacity && (at < end || this.repeats > 0)) {
      if (this.repeats > 0) {
        this.repeat(batch);
        continue;
      }
      const isRow = this.lines >= this.layout.skippedLines;
      let lineEnd = isRow ? plain.read(bytes, at, batch, batch.length) : NOT_PLAIN;
      let count = plain.count;
      if (lineEnd === NOT_PLAIN) {
        for (lineEnd = at; !isLineEnd(bytes[lineEnd]); ) lineEnd++;
        if (lineEnd - at > MAX_LINE_BYTES) throw lineTooLong(this.name, this.lines + 1);
        count = isRow ? this.readCarefully(bytes.toString('latin1', at, lineEnd), batch) : 0;
      }
      if (count > 0) {
        this.latest = batch.length++;
        this.repeats = count - 1;
      }
      this.lines++;
      at = lineEnd + (bytes[lineEnd] === Char.Return && bytes[lineEnd + 1] === Char.LineFeed ? 2 : 1);
    }
    window.start = at;
    if (at >= end && usable - at > MAX_LINE_BYTES) throw lineTooLong(this.name, this.lines + 1);
    return batch.length === batch.capacity;
  }

  private repeat(batch: RequestBatch): void {
    const { latest } = this;
    const index = batch.length++;
    batch.times[index] = batch.times[latest];
    batch.ops[index] = batch.ops[latest];
    batch.keyLow[index] = batch.keyLow[latest];
    batch.keyHigh[index] = batch.keyHigh[latest];
    batch.keySizes[index] = batch.keySizes[latest];
    batch.valueSizes[index] = batch.valueSizes[latest];
    batch.ttls[index] = batch.ttls[latest];
    batch.clients[index] = batch.clients[latest];
    this.repeats--;
  }

  private readCarefully(line: string, batch: RequestBatch): number {
    try {
      return readRow(line, this.layout, batch, batch.length);
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      throw new InputError(`${this.name}, line ${this.lines + 1}: ${error.message}`);
    }
  }
}
