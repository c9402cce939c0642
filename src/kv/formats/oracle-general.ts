import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import type { ByteReader } from '../../trace/bytes/chunks.js';
import { ByteWindow } from '../../trace/bytes/window.js';
import { MAX_FIELD, MICROSECONDS, RequestBatch } from '../requests.js';

/** The offsets in libCacheSim's little-endian record. */
export const enum Oracle {
  Seconds = 0,
  KeyLow = 4,
  KeyHigh = 8,
  Size = 12,
  NextLow = 16,
  NextHigh = 20,
  Bytes = 24,
}

const NEVER = [-1n, 2n ** 63n - 1n];
const MOST_RECORDS = 2n ** 44n;

/** The format has no magic number, but each next use is "never" or lies ahead. */
export function looksLikeOracleGeneral(sample: Buffer): boolean {
  const records = Math.floor(sample.length / Oracle.Bytes);
  for (let record = 0; record < records; record++) {
    const next = sample.readBigInt64LE(record * Oracle.Bytes + Oracle.NextLow);
    if (!NEVER.includes(next) && (next <= record || next > MOST_RECORDS)) return false;
  }
  return records > 0;
}

/** Every record is a get. One of size 0 is left out, as libCacheSim leaves it out. */
export async function* readOracleGeneral(
  bytes: ByteReader,
  name: string,
  warn: (warning: string) => void,
): AsyncIterable<RequestBatch> {
  const window = new ByteWindow();
  const batch = new RequestBatch();
  let requests = 0;
  for await (const chunk of bytes.rest()) {
    window.append(chunk);
    while (window.length >= Oracle.Bytes) {
      decode(window, batch, name);
      requests += batch.length;
      if (batch.length > 0) yield batch;
    }
  }
  const position = window.origin + window.start;
  if (window.length > 0) {
    throw new InputError(
      `${name}, byte ${position}: found ${window.length} bytes and then the end, expected a record of ${Oracle.Bytes}`,
    );
  }
  const empty = position / Oracle.Bytes - requests;
  if (empty > 0) warn(`${name}: records of size 0 were left out: ${formatNumber(empty)}`);
}

function decode(window: ByteWindow, batch: RequestBatch, name: string): void {
  const { view } = window;
  const { times, keyLow, keyHigh, valueSizes } = batch;
  const end = Math.min(window.end, window.start + batch.capacity * Oracle.Bytes) - Oracle.Bytes;
  let length = 0;
  let at = window.start;
  for (; at <= end; at += Oracle.Bytes) {
    const size = view.getInt32(at + Oracle.Size, true);
    if (size < 0) {
      throw new InputError(
        `${name}, byte ${window.origin + at + Oracle.Size}: found a size of ${size >>> 0}, expected at most ${MAX_FIELD}`,
      );
    }
    times[length] = view.getUint32(at + Oracle.Seconds, true) * MICROSECONDS;
    keyLow[length] = view.getInt32(at + Oracle.KeyLow, true);
    keyHigh[length] = view.getInt32(at + Oracle.KeyHigh, true);
    valueSizes[length] = size;
    if (size > 0) length++;
  }
  window.start = at;
  batch.length = length;
}
