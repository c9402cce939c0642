import { InputError } from '../../support/errors.js';
import type { Chunks } from '../../trace/bytes/chunks.js';
import { Oracle } from '../formats/oracle-general.js';
import { foresee } from '../keys/foresee.js';
import { NEVER } from '../keys/next-uses.js';
import { MAX_FIELD, MICROSECONDS, type RequestBatch, type RequestSource } from '../requests.js';
import { asGets } from '../sources.js';

const HALF = 2 ** 32;

/** The format has no operations, so each request becomes a look-up of its key's and value's bytes together. */
export async function* encodeOracleGeneral(source: RequestSource): Chunks {
  let bytes = new Uint8Array(0);
  for await (const [batch, uses] of foresee(asGets(source))) {
    const length = batch.length * Oracle.Bytes;
    if (bytes.length < length) bytes = new Uint8Array(length);
    encode(batch, uses.positions, new DataView(bytes.buffer), source.name);
    yield bytes.subarray(0, length);
  }
}

function encode(batch: RequestBatch, nextUses: Float64Array, view: DataView, name: string): void {
  for (let index = 0, at = 0; index < batch.length; index++, at += Oracle.Bytes) {
    const seconds = Math.floor(batch.times[index] / MICROSECONDS);
    if (seconds >= HALF) {
      throw new InputError(`${name}: found a time of ${seconds} s, expected below 2^32 for oracleGeneral`);
    }
    // Readers drop a record of size 0.
    const size = Math.min(Math.max(1, batch.keySizes[index] + batch.valueSizes[index]), MAX_FIELD);
    const next = nextUses[index] === NEVER ? -1 : nextUses[index];
    view.setUint32(at + Oracle.Seconds, seconds, true);
    view.setInt32(at + Oracle.KeyLow, batch.keyLow[index], true);
    view.setInt32(at + Oracle.KeyHigh, batch.keyHigh[index], true);
    view.setInt32(at + Oracle.Size, size, true);
    view.setInt32(at + Oracle.NextLow, next | 0, true);
    view.setInt32(at + Oracle.NextHigh, Math.floor(next / HALF), true);
  }
}
