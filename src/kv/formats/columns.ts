import { KvOp } from '../requests.js';
import type { KvFormat } from './names.js';

/** What a column of a text trace holds. */
export const enum Role {
  Ignored,
  Key,
  Op,
  Time,
  KeySize,
  ValueSize,
  Ttl,
  Client,
  /** How many requests in a row the line stands for. */
  Count,
}

export const MAX_COUNT = 10_000_000;

/** How to read the rows of a text trace. */
export interface Layout {
  readonly format: KvFormat;
  /** Undefined where the whole line is the key. */
  readonly delimiter: string | undefined;
  readonly roles: readonly Role[];
  /** What messages call each column. */
  readonly names: readonly string[];
  /** The microseconds in one unit of the time column. */
  readonly timeUnit: number;
  /** The lines above the first row. */
  readonly skippedLines: number;
}

const ROLES: ReadonlyMap<string, Role> = new Map(
  (
    [
      [Role.Key, 'key'],
      [Role.Op, 'op operation'],
      [Role.Time, 'time_us time_ms time_s op_time time timestamp'],
      [Role.KeySize, 'key_size'],
      [Role.ValueSize, 'value_size size'],
      [Role.Ttl, 'ttl'],
      [Role.Client, 'client client_id'],
      [Role.Count, 'op_count'],
      [Role.Ignored, 'cache_hits usecase sub_usecase'],
    ] as const
  ).flatMap(([role, names]) => names.split(' ').map((name) => [name, role] as const)),
);

/** `Key Size`, `key-size` and `keySize` are all `key_size`. */
export function columnName(field: string): string {
  const letters = (name: string): string => name.toLowerCase().replace(/[\s_()-]/g, '');
  return [...ROLES.keys()].find((name) => letters(name) === letters(field)) ?? field;
}

/** Undefined for a name that no format has. */
export function roleOf(name: string): Role | undefined {
  return ROLES.get(name);
}

/** The operations of all formats, in lower case. */
export const OPERATIONS: ReadonlyMap<string, KvOp> = new Map([
  ['get', KvOp.Get],
  ['set', KvOp.Set],
  ['delete', KvOp.Delete],
  ['gets', KvOp.Get],
  ['add', KvOp.Add],
  ['replace', KvOp.Replace],
  ['cas', KvOp.Replace],
  ['append', KvOp.Append],
  ['prepend', KvOp.Append],
  ['incr', KvOp.Increment],
  ['decr', KvOp.Increment],
  ['get_lease', KvOp.Get],
  ['set_lease', KvOp.Set],
]);

/** Without the blanks around it. `trim` would also take bytes of UTF-8 characters, read as Latin-1. */
export function trimBlanks(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && ' \t'.includes(text[start])) start++;
  while (end > start && ' \t'.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

/** Of a trimmed line. One that starts with a spreadsheet's error, such as `#VALUE!,`, is a damaged row. */
export function isComment(text: string): boolean {
  return text.startsWith('#') && !/^#(N\/A|[A-Z/0]+[!?])[,;\t|]/.test(text);
}

/** The fields of one line, trimmed and unquoted; undefined if a quote is left open or text follows it. */
export function splitFields(line: string, delimiter: string): string[] | undefined {
  const pieces = line.split(delimiter);
  const fields: string[] = [];
  for (let index = 0; index < pieces.length; index++) {
    if (!trimBlanks(pieces[index]).startsWith('"')) {
      fields.push(trimBlanks(pieces[index]));
      continue;
    }
    const first = index;
    for (let quotes = quotesIn(pieces[index]); quotes % 2 === 1; quotes += quotesIn(pieces[index])) {
      if (++index === pieces.length) return undefined;
    }
    const quoted = trimBlanks(pieces.slice(first, index + 1).join(delimiter));
    if (!quoted.endsWith('"')) return undefined;
    fields.push(trimBlanks(quoted.slice(1, -1).replaceAll('""', '"')));
  }
  return fields;
}

function quotesIn(text: string): number {
  return text.split('"').length - 1;
}
