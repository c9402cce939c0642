import type { Batch } from '../batch.js';
import type { Encoder } from './encoder.js';

const HEX_DIGITS = Buffer.from('0123456789abcdef');
/** More than any record takes in a text format. */
const MAX_RECORD_BYTES = 128;

/** What the writers of text share. */
export abstract class AsciiEncoder implements Encoder {
  private bytes = new Uint8Array(0);
  private length = 0;

  /** Puts the record's whole lines. */
  protected abstract putRecord(batch: Batch, index: number): void;

  encode(batch: Batch): Uint8Array[] {
    const room = batch.length * MAX_RECORD_BYTES;
    if (this.bytes.length < room) this.bytes = new Uint8Array(room);
    this.length = 0;
    for (let index = 0; index < batch.length; index++) this.putRecord(batch, index);
    return [this.bytes.subarray(0, this.length)];
  }

  finish(): Uint8Array[] {
    return [];
  }

  /** Without `0x`. */
  protected putHex(low: number, high: number): void {
    if (high !== 0) this.putDigits(high, 28 - (Math.clz32(high) & ~3));
    this.putDigits(low, high !== 0 ? 28 : 28 - (Math.clz32(low | 1) & ~3));
  }

  protected put(ascii: string): void {
    for (let i = 0; i < ascii.length; i++) this.bytes[this.length++] = ascii.charCodeAt(i);
  }

  private putDigits(value: number, firstShift: number): void {
    for (let shift = firstShift; shift >= 0; shift -= 4)
      this.bytes[this.length++] = HEX_DIGITS[(value >> shift) & 15];
  }
}
