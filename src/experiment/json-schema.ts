import * as z from 'zod';
import { GENERATORS, KERNEL, programSchema } from './generators.js';
import { NO_PART, PART_KINDS, type PartKind, PLUG_IN_PATTERN, takesPlugIns } from './part-kinds.js';
import { partSchema } from './part-schema.js';
import { experimentSchema, PROGRAM_KEYS, traceProgramSchema } from './schema.js';

type Schema = z.core.JSONSchema.JSONSchema;

const NULL: Schema = { type: 'null' };
const NAMED_PROGRAM: Schema = { type: 'string', description: 'A trace, kernel or generator, as for --trace' };
const PLUG_IN_PATH: Schema = { type: 'string', pattern: PLUG_IN_PATTERN, description: 'Your own file' };
const PLUG_IN_FORMS: Schema[] = [PLUG_IN_PATH, { type: 'object', properties: { name: PLUG_IN_PATH } }];

/**
 * The experiment file for editors. It sees one file and not what that extends, so every key is optional and may
 * be null.
 */
export function experimentJsonSchema(): Schema {
  const root = convert(experimentSchema);
  const machine = property(root, 'machine');
  const coherence = property(machine, 'coherence');
  replace(coherence, [{ ...coherence }, property(coherence, 'protocol')]);
  const [cache] = (property(machine, 'caches').additionalProperties as Schema).anyOf as Schema[];
  for (const [key, kind] of Object.entries(PART_KINDS)) {
    replace(property(cache, key), [...partForms(kind), ...(takesPlugIns(key) ? PLUG_IN_FORMS : [])]);
  }
  const computed = [KERNEL, ...GENERATORS].map((generator) => programSchema(generator, PROGRAM_KEYS));
  const workload = property(root, 'workload');
  const items = { anyOf: [...[traceProgramSchema, ...computed].map(convert), NAMED_PROGRAM] };
  replace(workload, [{ type: 'array', items }, NAMED_PROGRAM]);
  loosen(root);
  return { $schema: 'http://json-schema.org/draft-07/schema#', ...root };
}

function convert(schema: z.ZodType): Schema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  // A copy, because zod hands out the same object for a kind of value used twice.
  return JSON.parse(JSON.stringify(converted));
}

function property(schema: Schema, key: string): Schema {
  return schema.properties?.[key] as Schema;
}

function replace(schema: Schema, forms: Schema[]): void {
  for (const key of Object.keys(schema)) if (key !== 'description') delete schema[key];
  schema.anyOf = JSON.parse(JSON.stringify(forms));
}

/** Each part by its name alone, and as a mapping with its options. */
function partForms({ parts, defaultName }: PartKind): Schema[] {
  const forms = parts.flatMap((part) => [
    { const: part.name, description: part.summary },
    convert(partSchema(part)),
  ]);
  return defaultName === NO_PART ? [...forms, { const: NO_PART }] : forms;
}

function loosen(schema: Schema): void {
  delete schema.required;
  const properties = (schema.properties ?? {}) as Record<string, Schema>;
  const nested = [
    ...Object.values(properties),
    ...(schema.anyOf ?? []),
    schema.additionalProperties,
    schema.items,
  ];
  for (const inner of nested) if (typeof inner === 'object') loosen(inner as Schema);
  for (const [key, { description, default: byDefault, ...forms }] of Object.entries(properties)) {
    properties[key] = { description, default: byDefault, anyOf: [...(forms.anyOf ?? byType(forms)), NULL] };
  }
}

/** Strict validators refuse a list of types. Where there is one, the other keywords describe the mapping. */
function byType(schema: Schema): Schema[] {
  if (!Array.isArray(schema.type)) return [schema];
  return schema.type.map((type) => (type === 'object' ? { ...schema, type } : { type }));
}
