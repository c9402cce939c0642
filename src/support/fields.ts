import * as z from 'zod';
import { alternatives, nearestName, oneOf, suggestion } from './nearest.js';
import { formatSize, parseCount, parseSize } from './units.js';
import { isPlainObject, quote } from './values.js';

/** A kind of value: how it is read, and how messages and editors describe it. */
export interface ValueKind<Value> {
  readonly expected: string;
  readonly jsonSchema: Record<string, unknown>;
  /** Undefined for a value that is not of this kind. */
  read(written: unknown): Value | undefined;
  nearest?(written: unknown): string | number | undefined;
  /** Says what is wrong inside a value, where quoting it would not. */
  found?(written: unknown): string | undefined;
}

export type Field<Value> = z.ZodType<Value, unknown>;

export function field<Value>(kind: ValueKind<Value>, description: string): Field<Value> {
  const reader = z.unknown().transform((written, context) => {
    const value = kind.read(written);
    if (value !== undefined) return value;
    const found = kind.found?.(written) ?? quote(written);
    context.addIssue(`found ${found}, expected ${kind.expected}${suggestion(kind.nearest?.(written))}`);
    return z.NEVER;
  });
  return reader.meta({ description, ...kind.jsonSchema });
}

/** A mapping with these keys and no others. A key set to null counts as absent. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
  description: string,
): Field<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  const withoutRemoved = (written: unknown): unknown => {
    if (!isPlainObject(written)) return written;
    const kept = Object.entries(written).filter(([key, value]) => value !== null || !keys.includes(key));
    return Object.fromEntries(kept);
  };
  const strict = z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `found the unknown key ${quote(issue.keys[0])}, expected ${oneOf(issue.keys[0], keys)}`
        : `found ${quote(issue.input)}, expected a mapping with ${alternatives(keys)}`,
  });
  return z.preprocess(withoutRemoved, strict).meta({ description });
}

export function expecting(expected: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => `found ${quote(input)}, expected ${expected}` };
}

export const AMOUNT_PATTERN = String.raw`^\s*\d[\d_.eE+]*\s*`;
const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

function amount(
  parse: (written: unknown) => number | undefined,
  [min, max]: readonly [number, number],
  expected: string,
  unitPattern: string,
): ValueKind<number> {
  return {
    expected,
    jsonSchema: {
      anyOf: [
        { type: 'integer', minimum: min, maximum: max },
        { type: 'string', pattern: AMOUNT_PATTERN + unitPattern },
      ],
    },
    read(written) {
      const value = parse(written);
      return value !== undefined && value >= min && value <= max ? value : undefined;
    },
    nearest(written) {
      const value = typeof written === 'number' ? written : parse(written);
      return value === undefined || Number.isNaN(value) ? undefined : clamp(Math.round(value), min, max);
    },
  };
}

export function whole(min: number, max: number): ValueKind<number> {
  const expected = `a whole number from ${min} to ${max}`;
  const parse = (written: unknown): number | undefined =>
    Number.isSafeInteger(written) && (written as number) < 0 ? (written as number) : parseCount(written);
  return amount(parse, [min, max], expected, '[kKmMgGtT]?$');
}

export function bytes(min: number, max: number): ValueKind<number> {
  const expected = `a whole number of bytes from ${min} to ${formatSize(max)}, such as 64 or 32KiB`;
  return amount(parseSize, [min, max], expected, '[a-zA-Z]*$');
}

export function powerOfTwoBytes(min: number, max: number): ValueKind<number> {
  const size = bytes(min, max);
  const nearest = (written: unknown): number | undefined => {
    const value = size.nearest?.(written);
    return value === undefined ? undefined : 2 ** Math.round(Math.log2(Number(value)));
  };
  return {
    ...size,
    expected: `a power of two from ${min} to ${max}`,
    read: (written) => (size.read(written) === nearest(written) ? size.read(written) : undefined),
    nearest,
  };
}

const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

/** Like a whole number, it may stand in quotes. */
export function real(min: number, max: number): ValueKind<number> {
  const parse = (written: unknown): number => {
    if (typeof written === 'number') return written;
    return typeof written === 'string' && DECIMAL.test(written) ? Number(written) : Number.NaN;
  };
  return {
    expected: `a number from ${min} to ${max}`,
    jsonSchema: { type: 'number', minimum: min, maximum: max },
    read: (written) => (parse(written) >= min && parse(written) <= max ? parse(written) : undefined),
    nearest: (written) => (Number.isFinite(parse(written)) ? clamp(parse(written), min, max) : undefined),
  };
}

export const flag: ValueKind<boolean> = {
  expected: 'true or false',
  jsonSchema: { type: 'boolean' },
  read(written) {
    if (typeof written === 'boolean') return written;
    return typeof written === 'string' && /^(true|false)$/i.test(written) ? /^t/i.test(written) : undefined;
  },
};

export function choice<const Name extends string>(names: readonly Name[]): ValueKind<Name> {
  return {
    expected: alternatives(names),
    jsonSchema: { enum: names },
    read: (written) =>
      names.find((name) => typeof written === 'string' && name.toLowerCase() === written.toLowerCase()),
    nearest: (written) => (typeof written === 'string' ? nearestName(written, names) : undefined),
  };
}

/** Also takes other spellings, which messages leave unsaid. */
export function withSynonyms<Name extends string>(
  kind: ValueKind<Name>,
  synonyms: Readonly<Record<string, Name>>,
): ValueKind<Name> {
  const others = choice(Object.keys(synonyms));
  return {
    ...kind,
    jsonSchema: { anyOf: [kind.jsonSchema, others.jsonSchema] },
    read(written) {
      const other = others.read(written);
      return other === undefined ? kind.read(written) : synonyms[other];
    },
  };
}

export const filePath: ValueKind<string> = {
  expected: 'a path',
  jsonSchema: { type: 'string', minLength: 1 },
  read: (written) => (typeof written === 'string' && /^[^\0]+$/.test(written) ? written : undefined),
};

export function either<First, Second>(
  first: ValueKind<First>,
  second: ValueKind<Second>,
): ValueKind<First | Second> {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    jsonSchema: { anyOf: [first.jsonSchema, second.jsonSchema] },
    read: (written) => first.read(written) ?? second.read(written),
    nearest: (written) => first.nearest?.(written) ?? second.nearest?.(written),
    found: (written) => first.found?.(written) ?? second.found?.(written),
  };
}

export function listOf<Item>(item: ValueKind<Item>, expected: string, maxItems: number): ValueKind<Item[]> {
  return {
    expected: `a list of 1 to ${maxItems} ${expected}`,
    jsonSchema: { type: 'array', items: item.jsonSchema, minItems: 1, maxItems },
    read(written) {
      if (!Array.isArray(written) || written.length === 0 || written.length > maxItems) return undefined;
      const items = written.map((each) => item.read(each));
      return items.every((each) => each !== undefined) ? items : undefined;
    },
    found(written) {
      if (!Array.isArray(written) || written.length === 0) return undefined;
      const stray = written.findIndex((each) => item.read(each) === undefined);
      return stray < 0 ? `a list of ${written.length}` : `${quote(written[stray])} in the list`;
    },
  };
}
