import { InputError } from '../../support/errors.js';
import { quote } from '../../trace/quote.js';
import {
  columnName,
  isComment,
  type Layout,
  OPERATIONS,
  Role,
  roleOf,
  splitFields,
  trimBlanks,
} from './columns.js';
import { KV_FORMATS, type KvFormat, TIME_UNITS, type TimeUnit } from './names.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** How many lines with text a title may take. */
const MAX_TITLE_LINES = 20;
const TWITTER_COLUMNS = ['time', 'key', 'key_size', 'value_size', 'client', 'op', 'ttl'];
const META_COLUMNS = ['op_time', 'op_count', 'cache_hits'];
const UNITS_BY_COLUMN: Readonly<Record<string, TimeUnit>> = { time_us: 'us', time_ms: 'ms', time_s: 's' };

export interface LayoutOptions {
  readonly name: string;
  readonly format?: KvFormat;
  readonly timeUnit?: TimeUnit;
  warn(warning: string): void;
}

interface Line {
  readonly text: string;
  /** From 0. */
  readonly index: number;
}

/** Works out the format, the delimiter and the columns from the first lines of a text trace. */
export function findLayout(texts: readonly string[], options: LayoutOptions): Layout {
  const { name, format } = options;
  const lines = texts
    .map((text, index) => ({ text, index }))
    .filter(({ text }) => /[^ \t,;|]/.test(text) && (!isComment(trimBlanks(text)) || isHeader(text)));
  if (lines.length === 0) throw noRequests(name);
  if (format === 'keys') return keysLayout(options);
  const top = lines.slice(0, MAX_TITLE_LINES + 1);
  for (const [place, line] of top.entries()) {
    for (const delimiter of DELIMITERS) {
      const fields = splitFields(line.text.replace(/^\s*#/, ''), delimiter) ?? [];
      if (format !== 'twitter' && namesColumns(fields)) return headedLayout(fields, delimiter, line, options);
      if (!isTwitterRow(fields) || (format ?? 'twitter') !== 'twitter') continue;
      // A damaged row is no title: start at it, so that it is refused with its reason.
      const first = top.slice(0, place).find(({ text }) => resemblesRow(text, delimiter)) ?? line;
      return twitterLayout(delimiter, first, options);
    }
  }
  if (format === 'twitter') return twitterLayout(',', lines[0], options);
  const odd = lines.find(({ text }) => /[ \t,;]/.test(trimBlanks(text)));
  if (!odd && columnName(trimBlanks(lines[0].text).replaceAll('"', '')) === 'key') {
    return headedLayout(['key'], ',', lines[0], options);
  }
  if (!odd && format === undefined) return keysLayout(options);
  const { text, index } = odd ?? lines[0];
  const expected =
    format === undefined
      ? `a header with a column "key", a row of Twitter's 7 columns, or one key a line; ` +
        `if keys hold blanks or commas, say --format keys (the formats are ${KV_FORMATS.join(', ')})`
      : 'a header with a column "key" and others such as "op" and "value_size"';
  throw new InputError(`${name}, line ${index + 1}: found ${quote(text)}, expected ${expected}`);
}

export function noRequests(name: string): InputError {
  return new InputError(`${name}: found no requests before its end, expected at least one`);
}

/** Refuses `--time-unit` where the trace leaves no choice. */
export function refuseTimeUnit({ name, timeUnit }: LayoutOptions, reason: string): void {
  if (timeUnit) throw new InputError(`${name}: found --time-unit ${timeUnit}, expected none: ${reason}`);
}

function isHeader(comment: string): boolean {
  return DELIMITERS.some((delimiter) => namesColumns(comment.replace('#', '').split(delimiter)));
}

function namesColumns(fields: readonly string[]): boolean {
  const names = fields.map(columnName);
  return names.includes('key') && names.length > 1 && names.every((name) => !/^\d+$/.test(name));
}

function resemblesRow(text: string, delimiter: string): boolean {
  const fields = splitFields(text, delimiter) ?? [];
  return (
    /^[\s"]*\d+[\s"]*[,;\t|]/.test(text) ||
    (fields.length >= TWITTER_COLUMNS.length && fields.some((field) => OPERATIONS.has(field.toLowerCase())))
  );
}

function isTwitterRow(all: readonly string[]): boolean {
  const fields = all.slice(0, all.findLastIndex((field) => field !== '') + 1);
  const [keySize, valueSize, client, op, ttl] = fields.slice(-5);
  return (
    fields.length >= TWITTER_COLUMNS.length &&
    OPERATIONS.has(op.toLowerCase()) &&
    [fields[0], keySize, valueSize, client, ttl].every((field) => /^\d[\d.eE+]*$/.test(field))
  );
}

function keysLayout(options: LayoutOptions): Layout {
  refuseTimeUnit(options, 'a list of keys has no times');
  const layout = { delimiter: undefined, roles: [Role.Key], names: ['key'], timeUnit: 0, skippedLines: 0 };
  return { format: 'keys', ...layout };
}

function twitterLayout(delimiter: string, first: Line, { timeUnit = 's' }: LayoutOptions): Layout {
  return {
    format: 'twitter',
    delimiter,
    roles: TWITTER_COLUMNS.map((name) => roleOf(name) ?? Role.Ignored),
    names: TWITTER_COLUMNS,
    timeUnit: TIME_UNITS[timeUnit],
    skippedLines: first.index,
  };
}

function headedLayout(fields: string[], delimiter: string, header: Line, options: LayoutOptions): Layout {
  const place = `${options.name}, line ${header.index + 1}`;
  const names = fields.map(columnName);
  const roles = names.map((name) => roleOf(name) ?? Role.Ignored);
  const twin = roles.findIndex((role, column) => role !== Role.Ignored && roles.indexOf(role) < column);
  if (twin >= 0) {
    const both = `${quote(fields[roles.indexOf(roles[twin])])} and ${quote(fields[twin])}`;
    throw new InputError(`${place}: found the columns ${both}, which mean the same; expected one of them`);
  }
  const format = options.format ?? (names.some((name) => META_COLUMNS.includes(name)) ? 'meta' : 'csv');
  if (format === 'meta' && !(roles.includes(Role.Op) && roles.includes(Role.ValueSize))) {
    throw new InputError(`${place}: found ${quote(header.text)}, expected Meta's columns key, op and size`);
  }
  const unknown = names.filter((name) => name !== '' && roleOf(name) === undefined);
  if (unknown.length > 0) {
    options.warn(`${place}: these columns are not read: ${unknown.slice(0, 8).map(quote).join(', ')}`);
  }
  const timeUnit = timeUnitOf(names[roles.indexOf(Role.Time)], place, options);
  return { format, delimiter, roles, names, timeUnit, skippedLines: header.index + 1 };
}

function timeUnitOf(column: string | undefined, place: string, options: LayoutOptions): number {
  if (column === undefined) {
    refuseTimeUnit(options, 'the header names no time');
    return 0;
  }
  const stated = UNITS_BY_COLUMN[column];
  if (stated && stated !== options.timeUnit) refuseTimeUnit(options, `the column is called ${column}`);
  // Meta's published traces count seconds, although CacheLib can be set to another unit.
  const unit = stated ?? options.timeUnit ?? (column === 'op_time' ? 's' : undefined);
  if (unit) return TIME_UNITS[unit];
  throw new InputError(
    `${place}: found the column ${quote(column)}, which does not say its unit; ` +
      'expected time_s, time_ms or time_us, or --time-unit',
  );
}
