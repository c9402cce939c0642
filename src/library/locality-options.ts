import type { RunOptions } from '../run/run.js';
import {
  bytes,
  choice,
  either,
  type Field,
  field,
  listOf,
  real,
  section,
  type ValueKind,
  whole,
} from '../support/fields.js';
import { RUN_KEYS, readOptions } from '../support/options.js';
import { TRACE_FORMATS } from '../trace/formats/index.js';

export const MAX_LIST = 10_000;
export const size = bytes(1, 2 ** 50);
export const optional = <Value>(kind: ValueKind<Value>): Field<Value | undefined> =>
  field(kind, '').optional();

export function oneOrMore<Item>(kind: ValueKind<Item>): Field<Item[] | undefined> {
  const list = listOf(kind, 'of these', MAX_LIST);
  return optional({ ...either(kind, list), read: (written) => list.read([written].flat()) });
}

export function shareWithout(...ends: (0 | 1)[]): ValueKind<number> {
  const { jsonSchema, read } = real(0, 1);
  const expected = `a number from 0 to 1, but not ${ends.join(' or ')}`;
  return {
    expected,
    jsonSchema,
    read: (written) => (ends.some((end) => end === written) ? undefined : read(written)),
  };
}

export const COMMON = {
  format: optional(choice(TRACE_FORMATS.map(({ name }) => name))),
  seed: optional(whole(0, 2 ** 32 - 1)),
  ways: optional(either(whole(1, 2 ** 26), choice(['full']))).transform((ways) =>
    ways === 'full' ? undefined : ways,
  ),
};

/** As `readOptions`, for a function that also takes `onProgress` and `signal`. */
export function checked<Value>(
  name: string,
  keys: Field<Value>,
  options: RunOptions | undefined,
): Value & RunOptions {
  const { onProgress, signal, ...written } = options ?? {};
  readOptions(name, section(RUN_KEYS, ''), { onProgress, signal });
  return { ...readOptions(name, keys, written), onProgress, signal };
}
