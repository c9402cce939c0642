import { InputError } from '../../support/errors.js';
import type { Batch } from '../batch.js';
import type { ByteWindow } from '../bytes/window.js';
import { type Decoder, fillLimit } from './format.js';

/** What the formats with records of one fixed size share. */
export abstract class RecordDecoder implements Decoder {
  constructor(
    private readonly window: ByteWindow,
    private readonly name: string,
    private readonly recordBytes: number,
  ) {}

  protected abstract decodeRecord(view: DataView, at: number, batch: Batch): void;

  /** May decode up to `most` records from `start` on in a quicker way, one entry each. Returns how many. */
  protected decodeCommon?(view: DataView, start: number, most: number, batch: Batch): number;

  decode(batch: Batch): void {
    const { window, recordBytes } = this;
    const { view } = window;
    const limit = fillLimit(batch);
    const last = window.end - recordBytes;
    let at = window.start;
    for (; at <= last && batch.length < limit; at += recordBytes) {
      if (this.decodeCommon !== undefined) {
        // The last is left to `decodeRecord`, like any that is not common.
        const most = Math.min(Math.floor((last - at) / recordBytes), limit - batch.length - 1);
        at += recordBytes * this.decodeCommon(view, at, most, batch);
      }
      this.decodeRecord(view, at, batch);
    }
    window.start = at;
  }

  finish(): void {
    const { length, start } = this.window;
    if (length === 0) return;
    throw this.refuse(
      start,
      `the trace ends inside a record: found ${length} bytes, expected ${this.recordBytes}`,
    );
  }

  protected refuse(at: number, problem: string): InputError {
    return new InputError(`${this.name}, byte ${this.window.origin + at}: ${problem}`);
  }
}
