import { Char, LOWER_CASE, MAX_LINE_BYTES } from '../../trace/formats/line-decoder.js';
import { type KvOp, MAX_FIELD, type RequestBatch } from '../requests.js';
import { type Layout, MAX_COUNT, OPERATIONS, Role } from './columns.js';
import { identifyKey } from './key-identity.js';

export const NOT_PLAIN = -1;

const QUOTE = 0x22;
const STAR = 0x2a;
const POINT = 0x2e;
const WORDS = [...OPERATIONS.keys()].map((word) => Buffer.from(word).map((byte) => byte | LOWER_CASE));
const WORD_OPS = Uint8Array.from(OPERATIONS.values());

/** The quick path, for rows as programs write them: no quotes, no blanks, whole numbers. It refuses nothing. */
export class PlainRows {
  /** How many requests the latest row stands for. */
  count = 1;
  private readonly roles: Uint8Array;
  private readonly delimiter: number;
  private readonly timeUnit: number;
  private readonly measuresKeys: boolean;

  constructor(layout: Layout) {
    this.roles = Uint8Array.from(layout.roles);
    this.delimiter = layout.delimiter?.charCodeAt(0) ?? Char.LineFeed;
    this.timeUnit = layout.timeUnit;
    this.measuresKeys = measuresKeys(layout);
  }

  /** Reads a whole line into place `index` of the batch, and returns where its line end is, or NOT_PLAIN. */
  read(bytes: Buffer, lineStart: number, batch: RequestBatch, index: number): number {
    const { roles, delimiter } = this;
    let at = lineStart;
    for (let column = 0; ; column++) {
      const role: Role = roles[column];
      const start = at;
      let byte = bytes[at];
      if (role >= Role.Time) {
        let value = 0;
        for (; (byte - Char.Zero) >>> 0 <= 9; byte = bytes[++at]) value = value * 10 + (byte - Char.Zero);
        if (at === start || value > (role === Role.Time ? Number.MAX_SAFE_INTEGER : MAX_FIELD)) break;
        if (role === Role.Time) {
          batch.times[index] = value * this.timeUnit;
          if (batch.times[index] > Number.MAX_SAFE_INTEGER) break;
        } else if (role === Role.KeySize) batch.keySizes[index] = value;
        else if (role === Role.ValueSize) batch.valueSizes[index] = value;
        else if (role === Role.Ttl) batch.ttls[index] = value;
        else if (role === Role.Client) batch.clients[index] = value;
        else if (value === 0 || value > MAX_COUNT) break;
        else this.count = value | 0;
      } else {
        if (byte === QUOTE || (byte === Char.Hash && column === 0)) break;
        while (byte > Char.Space && byte !== delimiter) byte = bytes[++at];
        if (role === Role.Key) {
          if (at === start || !isPlainKey(bytes, start, at)) break;
          identifyKey(bytes, start, at, batch, index);
          if (this.measuresKeys) batch.keySizes[index] = at - start;
        } else if (role === Role.Op) {
          const op = opOf(bytes, start, at);
          if (op === NOT_PLAIN) break;
          batch.ops[index] = op;
        }
      }
      if (column === roles.length - 1) {
        return (byte === Char.LineFeed || byte === Char.Return) && at - lineStart <= MAX_LINE_BYTES
          ? at
          : NOT_PLAIN;
      }
      if (byte !== delimiter) break;
      at++;
    }
    return NOT_PLAIN;
  }
}

/** Without a column for it, CacheLib takes a key's size from its text. */
export function measuresKeys({ format, roles }: Layout): boolean {
  return format === 'meta' && !roles.includes(Role.KeySize);
}

/** Leaves a checkpoint, a byte-order mark and what may be a rounded number to the careful path. */
function isPlainKey(bytes: Buffer, start: number, end: number): boolean {
  if (end - start === 1) return bytes[start] !== STAR;
  return bytes[start + 1] !== POINT && bytes[start + 1] !== Char.Comma && bytes[start] !== 0xef;
}

function opOf(bytes: Buffer, start: number, end: number): KvOp | typeof NOT_PLAIN {
  for (let candidate = 0; candidate < WORDS.length; candidate++) {
    const word = WORDS[candidate];
    if (word.length !== end - start) continue;
    let at = 0;
    while (at < word.length && (bytes[start + at] | LOWER_CASE) === word[at]) at++;
    if (at === word.length) return WORD_OPS[candidate];
  }
  return NOT_PLAIN;
}
