// The options that scripts give to the library's functions.
import { InputError } from './errors.js';
import { type Field, field, type ValueKind } from './fields.js';

const callback: ValueKind<unknown> = {
  expected: 'a function',
  jsonSchema: {},
  read: (written) => (typeof written === 'function' ? written : undefined),
};

const abortSignal: ValueKind<AbortSignal> = {
  expected: 'an AbortSignal',
  jsonSchema: {},
  read: (written) => (written instanceof AbortSignal ? written : undefined),
};

/** The options of every function that can be watched and stopped. */
export const RUN_KEYS = {
  onProgress: field(callback, '').optional(),
  signal: field(abortSignal, '').optional(),
};

/** The options given to the function `name`, read as `keys` says. A refusal names the function and the option. */
export function readOptions<Value>(name: string, keys: Field<Value>, options: unknown): Value {
  const { data, error } = keys.safeParse(options ?? {});
  if (error === undefined) return data as Value;
  const [{ path, message }] = error.issues;
  throw new InputError([name, ...path, message].join(': '));
}
