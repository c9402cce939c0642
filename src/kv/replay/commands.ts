import { KvOp, type RequestBatch } from '../requests.js';
import { MAX_KEY_BYTES } from '../slabs.js';

const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_';
const PADDING = '.';
/** memcached reads a longer TTL as a Unix time. */
const LONGEST_RELATIVE_TTL = 30 * 24 * 3600;
const LATEST_UNIX_TIME = 2 ** 31 - 1;
const STORING_WORDS: Partial<Record<KvOp, string>> = {
  [KvOp.Set]: 'set',
  [KvOp.Add]: 'add',
  [KvOp.Replace]: 'replace',
  [KvOp.Append]: 'append',
};

/** One request as it goes to the server. */
export interface Command {
  readonly op: KvOp;
  readonly key: string;
  /** As the request has it, and as it is sent. */
  readonly valueSize: number;
  readonly valueBytes: number;
  readonly ttl: number;
}

/**
 * The key is its identity in base 64, padded to the request's key size. Where that size is too small for it, or
 * above memcached's limit, the value makes up the difference, so that the item has the size it should.
 */
export function commandOf(batch: RequestBatch, index: number): Command {
  let digits = '';
  let low = batch.keyLow[index];
  let high = batch.keyHigh[index];
  do {
    digits += DIGITS[low & 63];
    low = (low >>> 6) | (high << 26);
    high >>>= 6;
  } while ((low | high) !== 0);
  const op: KvOp = batch.ops[index];
  const key = digits.padEnd(Math.min(batch.keySizes[index], MAX_KEY_BYTES), PADDING);
  const difference = op === KvOp.Append ? 0 : batch.keySizes[index] - key.length;
  const valueSize = batch.valueSizes[index];
  return { op, key, valueSize, valueBytes: Math.max(0, valueSize + difference), ttl: batch.ttls[index] };
}

export function stores({ op }: Command): boolean {
  return STORING_WORDS[op] !== undefined;
}

export function textOf({ op, key, valueBytes, ttl }: Command): string {
  if (op === KvOp.Get) return `get ${key}\r\n`;
  if (op === KvOp.Delete) return `delete ${key}\r\n`;
  // Values are all zeros, so they are numbers, and this leaves them as they are.
  if (op === KvOp.Increment) return `incr ${key} 0\r\n`;
  const expiry =
    ttl > LONGEST_RELATIVE_TTL ? Math.min(Math.floor(Date.now() / 1000) + ttl, LATEST_UNIX_TIME) : ttl;
  return `${STORING_WORDS[op]} ${key} 0 ${expiry} ${valueBytes}\r\n${'0'.repeat(valueBytes)}\r\n`;
}
