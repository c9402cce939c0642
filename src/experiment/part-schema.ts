import * as z from 'zod';
import type { OptionDeclaration, OptionValue, Part } from '../policies/part.js';
import {
  choice,
  either,
  type Field,
  field,
  flag,
  listOf,
  real,
  section,
  type ValueKind,
  whole,
} from '../support/fields.js';
import { isPlainObject } from '../support/values.js';
import { FROM_A_SCRIPT } from './experiment.js';
import { isPartObject, isPlugInPath, NO_PART, PART_KINDS, type PartKey, takesPlugIns } from './part-kinds.js';

export const MAX_CORES = 256;

export function optionKind(option: OptionDeclaration): ValueKind<OptionValue> {
  if (option.type === 'boolean') return flag;
  if (option.type === 'choice') return choice(option.choices);
  if (option.type === 'integers') return listOf(whole(option.min, option.max), 'whole numbers', MAX_CORES);
  return (option.type === 'integer' ? whole : real)(option.min, option.max);
}

/** A part's name with its options. */
export function partSchema(part: Part<unknown>): Field<{ name: string } & Record<string, OptionValue>> {
  return optionsSchema(part, field(choice([part.name]), part.summary).prefault(part.name));
}

/** As `partSchema`, for the user's own part: whatever named it, it resolves to `name`. */
export function ownPartSchema(part: Part<unknown>, name: string): ReturnType<typeof partSchema> {
  return optionsSchema(
    part,
    z.unknown().transform(() => name),
  );
}

function optionsSchema(part: Part<unknown>, name: Field<string>): ReturnType<typeof partSchema> {
  const options = Object.entries(part.options ?? {}).map(([key, option]) => {
    const value = field(optionKind(option), option.summary);
    return [key, option.default === undefined ? value : value.prefault(option.default)];
  });
  return section({ name, ...Object.fromEntries(options) }, part.summary) as ReturnType<typeof partSchema>;
}

/** A saved experiment only mentions what a script supplied. */
export function mentionOfScript(written: unknown): string | undefined {
  const isMention = typeof written === 'string' && written.endsWith(FROM_A_SCRIPT);
  return isMention ? `"${written}", which only that script can supply again` : undefined;
}

/** What a cache's key parses to where it names the user's own part. */
const OWN_PART = 'a plug-in';

const ownPart: ValueKind<string> = {
  expected: 'the path of a .ts, .mts, .js or .mjs file',
  jsonSchema: {},
  read: (written) => (isPlugInPath(written) || isPartObject(written) ? OWN_PART : undefined),
  found: mentionOfScript,
};

/** Reads only the name: which options there are depends on it. */
export function partField(key: PartKey, description: string): Field<string> {
  const { parts, defaultName } = PART_KINDS[key];
  const names = parts.map((part) => part.name);
  const builtIn = choice(defaultName === NO_PART ? [...names, NO_PART] : names);
  const name = field(takesPlugIns(key) ? either(builtIn, ownPart) : builtIn, description);
  const nameOf = (written: unknown): unknown => (isPlainObject(written) && written.name) ?? defaultName;
  return z.preprocess(nameOf, name).meta({ description }).prefault({});
}
