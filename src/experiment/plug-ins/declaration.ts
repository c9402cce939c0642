import * as z from 'zod';
import type { OptionDeclaration } from '../../policies/part.js';
import { expecting } from '../../support/fields.js';
import { isPlainObject, quote } from '../../support/values.js';
import { optionKind } from '../part-schema.js';

const text = z.string(expecting('text')).min(1, expecting('text'));
const method = z.custom((value) => typeof value === 'function', expecting('a function'));
const flag = z.boolean(expecting('true or false')).optional();
const meanings = z.record(z.string(), text, expecting('a mapping from names to what they mean')).optional();
const bound = z.custom((value) => typeof value === 'number' && !Number.isNaN(value), expecting('a number'));

const option = z.discriminatedUnion(
  'type',
  [
    z.object({ type: z.enum(['integer', 'integers', 'number']), min: bound, max: bound }),
    z.object({ type: z.literal('boolean') }),
    z.object({ type: z.literal('choice'), choices: z.array(text, expecting('a list of names')) }),
  ],
  { error: 'expected an option whose type is integer, integers, number, boolean or choice' },
);

const declaration = z.object({
  name: text,
  create: method,
  refuse: method.optional(),
  options: z.record(z.string(), option, expecting('a mapping from names to options')).optional(),
  counters: meanings,
  state: meanings,
  needsPc: flag,
  replacesPolicy: flag,
  choosesSets: flag,
});

/** Why the value is no Part, if it is none. Nothing has checked the types of a user's code. */
export function faultInDeclaration(value: unknown): string | undefined {
  if (!isPlainObject(value))
    return `found ${quote(value)}, expected a part: an object with name, summary and create`;
  const [issue] = declaration.safeParse(value).error?.issues ?? [];
  if (issue !== undefined) return `${issue.path.join('.')}: ${issue.message}`;
  for (const [key, declared] of Object.entries((value.options ?? {}) as Record<string, OptionDeclaration>)) {
    if (key === 'name') return 'options: found an option called name, which is the key that names the part';
    const kind = optionKind(declared);
    if (declared.default !== undefined && kind.read(declared.default) === undefined) {
      return `options.${key}.default: found ${quote(declared.default)}, expected ${kind.expected}`;
    }
  }
  return undefined;
}
