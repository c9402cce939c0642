import type { RequestBatch } from '../requests.js';

const ZERO = 0x30;
/** So many digits always fit a double. */
const EXACT_DIGITS = 15;
const MOST_DIGITS = 20;
const HALF = 2 ** 32;

/**
 * Gives a request the identity of the key in `bytes`. A decimal number below 2^64 without leading zeros is its
 * own identity, so it is the same key in every format. Other text is hashed to 64 bits.
 */
export function identifyKey(
  bytes: Uint8Array,
  start: number,
  end: number,
  batch: RequestBatch,
  index: number,
): void {
  const mayBeNumber = end - start <= MOST_DIGITS && (bytes[start] !== ZERO || end - start === 1);
  if (mayBeNumber && readNumber(bytes, start, end, batch, index)) return;
  let low = 0x243f6a88;
  let high = end - start;
  // Each step is a permutation of the 64 bits, so keys that differ in one byte never collide.
  for (let at = start; at < end; at++) {
    low = Math.imul(low ^ bytes[at], 0x9e3779b1);
    high = Math.imul(high ^ (low >>> 15) ^ (low << 17), 0x85ebca6b);
    low = (low + ((high >>> 13) | (high << 19))) | 0;
  }
  batch.keyLow[index] = low;
  batch.keyHigh[index] = high;
}

function readNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  batch: RequestBatch,
  index: number,
): boolean {
  let low = 0;
  let high = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return false;
    if (at - start >= EXACT_DIGITS) {
      const carry = Math.floor(low / HALF);
      high = (high + carry) * 10;
      low -= carry * HALF;
    }
    low = low * 10 + digit;
  }
  high += Math.floor(low / HALF);
  batch.keyLow[index] = low;
  batch.keyHigh[index] = high;
  return high < HALF;
}
