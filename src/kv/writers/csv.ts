import { MICROSECONDS, OP_NAMES, type RequestBatch } from '../requests.js';
import type { RequestEncoder } from './encoder.js';

const HEADER = 'time_us,op,key,key_size,value_size,ttl,client\n';
/** More than a row with every field at its longest. */
const MAX_ROW_BYTES = 112;
const COMMA = 0x2c;
const NEWLINE = 0x0a;
const ZERO = 0x30;
const BILLION = 1e9;
const OP_FIELDS = OP_NAMES.map((name) => Buffer.from(`${name},`));
/** The two digits of each number below 100. */
const PAIRS = Buffer.from(Array.from({ length: 100 }, (_, pair) => `${pair}`.padStart(2, '0')).join(''));

/** Our own CSV. A key is written as its identity, in decimal. */
export class CsvEncoder implements RequestEncoder {
  private readonly row = new RowBytes();
  private header = [Buffer.from(HEADER)];

  encode(batch: RequestBatch): Uint8Array[] {
    const { row } = this;
    row.clear(batch.length);
    for (let index = 0; index < batch.length; index++) {
      row.putTime(batch.times, index, 1);
      row.putOp(batch.ops[index]);
      row.putKey(batch.keyLow[index], batch.keyHigh[index]);
      row.putField(batch.keySizes[index], COMMA);
      row.putField(batch.valueSizes[index], COMMA);
      row.putField(batch.ttls[index], COMMA);
      row.putField(batch.clients[index], NEWLINE);
    }
    return [...this.header.splice(0), row.written()];
  }
}

/** Twitter's CSV, which has no header and keeps time in whole seconds. */
export class TwitterEncoder implements RequestEncoder {
  private readonly row = new RowBytes();

  encode(batch: RequestBatch): Uint8Array[] {
    const { row } = this;
    row.clear(batch.length);
    for (let index = 0; index < batch.length; index++) {
      row.putTime(batch.times, index, MICROSECONDS);
      row.putKey(batch.keyLow[index], batch.keyHigh[index]);
      row.putField(batch.keySizes[index], COMMA);
      row.putField(batch.valueSizes[index], COMMA);
      row.putField(batch.clients[index], COMMA);
      row.putOp(batch.ops[index]);
      row.putField(batch.ttls[index], NEWLINE);
    }
    return [row.written()];
  }
}

/** Fields as ASCII, each with the byte that ends it. */
class RowBytes {
  private bytes = Buffer.alloc(0);
  private length = 0;

  clear(rows: number): void {
    if (this.bytes.length < rows * MAX_ROW_BYTES) this.bytes = Buffer.alloc(rows * MAX_ROW_BYTES);
    this.length = 0;
  }

  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  putOp(op: number): void {
    const { bytes, length } = this;
    const field = OP_FIELDS[op];
    for (let index = 0; index < field.length; index++) bytes[length + index] = field[index];
    this.length += field.length;
  }

  putTime(times: Float64Array, index: number, unit: number): void {
    const time = Math.floor(times[index] / unit);
    const billions = Math.floor(time / BILLION) | 0;
    this.putLong(billions, (time - billions * BILLION) | 0);
  }

  putKey(low: number, high: number): void {
    if (high >>> 20 === 0) {
      const key = high * 2 ** 32 + (low >>> 0);
      const billions = Math.floor(key / BILLION) | 0;
      this.putLong(billions, (key - billions * BILLION) | 0);
      return;
    }
    // Long division by a million, since 64 bits do not fit a double. The quotient does.
    const rest = ((high >>> 0) % 1e6) * 2 ** 32 + (low >>> 0);
    const millions = Math.floor((high >>> 0) / 1e6) * 2 ** 32 + Math.floor(rest / 1e6);
    const top = Math.floor(millions / BILLION) | 0;
    this.putDigits(top, digitsOf(top));
    this.putDigits((millions - top * BILLION) | 0, 9);
    this.putDigits((rest % 1e6) | 0, 6);
    this.bytes[this.length++] = COMMA;
  }

  putField(value: number, ending: number): void {
    if (value < 10) this.bytes[this.length++] = ZERO + value;
    else this.putDigits(value, digitsOf(value));
    this.bytes[this.length++] = ending;
  }

  private putLong(billions: number, rest: number): void {
    if (billions > 0) this.putDigits(billions, digitsOf(billions));
    this.putDigits(rest, billions > 0 ? 9 : digitsOf(rest));
    this.bytes[this.length++] = COMMA;
  }

  private putDigits(value: number, digits: number): void {
    const { bytes, length } = this;
    let rest = value;
    let at = length + digits;
    for (; at > length + 1; at -= 2) {
      const quotient = (rest / 100) | 0;
      const pair = 2 * (rest - quotient * 100);
      bytes[at - 2] = PAIRS[pair];
      bytes[at - 1] = PAIRS[pair + 1];
      rest = quotient;
    }
    if (at > length) bytes[length] = ZERO + rest;
    this.length += digits;
  }
}

function digitsOf(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  if (value < 1e7) return value < 1e5 ? 5 : value < 1e6 ? 6 : 7;
  return value < 1e8 ? 8 : value < 1e9 ? 9 : 10;
}
