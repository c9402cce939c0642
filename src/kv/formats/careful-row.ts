import { alternatives } from '../../support/nearest.js';
import { quote } from '../../trace/quote.js';
import { KvOp, MAX_FIELD, type RequestBatch } from '../requests.js';
import {
  columnName,
  isComment,
  type Layout,
  MAX_COUNT,
  OPERATIONS,
  Role,
  splitFields,
  trimBlanks,
} from './columns.js';
import { identifyKey } from './key-identity.js';
import { measuresKeys } from './plain-rows.js';

/** What is wrong with a row. The caller adds the file and the line. */
export class BadRow extends Error {}

/** As it reads in Latin-1. Files that were joined have one in the middle. */
const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;
/** What the traces of the LIRS paper hold between their phases. */
const CHECKPOINT = '*';
/** R writes 100000 as 1e+05. A capital E is a spreadsheet's, and comes after rounding. */
const EXPONENT = /^\d(\.\d+)?e\+?\d+$/;
const TWITTER_COLUMNS_AFTER_KEY = 5;

/**
 * Reads any line, given as Latin-1, into place `index` of the batch. Returns how many requests it stands for:
 * 0 for a blank line, a comment or the header again.
 */
export function readRow(line: string, layout: Layout, batch: RequestBatch, index: number): number {
  const fields = fieldsOf(line.replace(BYTE_ORDER_MARK, ''), layout);
  if (!fields) return 0;
  const op = layout.roles.includes(Role.Op) ? operation(fields[layout.roles.indexOf(Role.Op)]) : KvOp.Get;
  batch.ops[index] = op;
  let count = 1;
  for (const [column, role] of layout.roles.entries()) {
    const field = fields[column];
    const name = layout.names[column];
    // Only a write must say how large it is.
    const size = field === '' && (op === KvOp.Get || op === KvOp.Delete) ? '0' : field;
    if (role === Role.Key) readKey(field, layout, batch, index);
    else if (role === Role.Time) batch.times[index] = time(field, name, layout);
    else if (role === Role.KeySize) batch.keySizes[index] = whole(size, name, 0, MAX_FIELD);
    else if (role === Role.ValueSize) batch.valueSizes[index] = whole(size, name, 0, MAX_FIELD);
    else if (role === Role.Ttl) batch.ttls[index] = whole(field || '0', name, 0, MAX_FIELD);
    else if (role === Role.Client) batch.clients[index] = whole(field || '0', name, 0, MAX_FIELD);
    else if (role === Role.Count) count = whole(field, name, 1, MAX_COUNT);
  }
  return count;
}

function fieldsOf(line: string, { delimiter, roles, names, format }: Layout): string[] | undefined {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  if (/[\0-\x08\x0b-\x1f]/.test(line)) throw new BadRow(`found ${quote(line)}, expected text`);
  const text = trimBlanks(line);
  // In a table that starts with its keys, a key may start with #.
  if (isComment(text) && (roles[0] !== Role.Key || !text.includes(delimiter ?? '\n'))) return undefined;
  const fields = splitFields(line, delimiter ?? '\n');
  if (!fields) throw new BadRow(`found ${quote(line)}, expected each quoted field to end with a quote`);
  if (fields.every((field) => field === '') || (format === 'keys' && text === CHECKPOINT)) return undefined;
  while (fields.length > roles.length && fields.at(-1) === '') fields.pop();
  // Twitter does not quote a key that holds commas.
  if (format === 'twitter' && fields.length > roles.length) {
    const parts = fields.length - TWITTER_COLUMNS_AFTER_KEY - 1;
    fields.splice(1, parts, fields.slice(1, 1 + parts).join(delimiter));
  }
  const needed = names.findLastIndex((name) => name !== '') + 1;
  if (fields.length < needed || fields.length > roles.length) {
    const found = `${fields.length} ${fields.length === 1 ? 'field' : 'fields'} in ${quote(line)}`;
    throw new BadRow(`found ${found}, expected ${needed}: ${quote(names.join(delimiter))}`);
  }
  const isHeader =
    roles.length > 1 &&
    /^key$/i.test(fields[roles.indexOf(Role.Key)]) &&
    fields.every((field, column) => columnName(field) === names[column]);
  return isHeader ? undefined : fields;
}

function readKey(field: string, layout: Layout, batch: RequestBatch, index: number): void {
  if (field === '') throw new BadRow('found an empty field, expected a key');
  if (/^\d[.,]\d+E\+\d+$/i.test(field)) {
    throw new BadRow(
      `found the key ${quote(field)}, a number that a spreadsheet has rounded; expected all of its digits`,
    );
  }
  identifyKey(Buffer.from(field, 'latin1'), 0, field.length, batch, index);
  if (measuresKeys(layout)) batch.keySizes[index] = field.length;
}

function operation(field: string): KvOp {
  const op = OPERATIONS.get(field.toLowerCase());
  if (op !== undefined) return op;
  throw new BadRow(`found the operation ${quote(field)}, expected ${alternatives([...OPERATIONS.keys()])}`);
}

function whole(field: string, column: string, least: number, most: number): number {
  refuseGrouping(field, column);
  const value = /^\+?\d+([.,]0+)?$/.test(field) ? Number.parseInt(field, 10) : withExponent(field);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new BadRow(`found ${quote(field)} for ${column}, expected a whole number from ${least} to ${most}`);
}

function time(field: string, column: string, { timeUnit, delimiter }: Layout): number {
  // Where commas part the fields, a point is a decimal point.
  if (delimiter !== ',' || field.includes(',')) refuseGrouping(field, column);
  const units = /^\+?\d+([.,]\d+)?$/.test(field) ? Number(field.replace(',', '.')) : withExponent(field);
  const microseconds = Math.round(units * timeUnit);
  if (microseconds <= Number.MAX_SAFE_INTEGER) return microseconds;
  throw new BadRow(
    `found ${quote(field)} for ${column}, expected a time from 0 to 2^53 microseconds, in digits`,
  );
}

function withExponent(field: string): number {
  return EXPONENT.test(field) ? Number(field) : Number.NaN;
}

function refuseGrouping(field: string, column: string): void {
  if (!/^[1-9]\d{0,2}[.,]\d{3}$/.test(field)) return;
  throw new BadRow(
    `found ${quote(field)} for ${column}, which could be thousands or a fraction; expected digits alone`,
  );
}
