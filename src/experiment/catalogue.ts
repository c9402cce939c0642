import * as z from 'zod';
import { kernelSummary, shippedKernels } from '../kernel/locate.js';
import type { OptionDeclaration } from '../policies/part.js';
import { TRACE_FORMATS } from '../trace/formats/index.js';
import type { AnyGenerator } from '../workloads/generator.js';
import { GENERATORS, KERNEL } from './generators.js';
import { PART_KINDS } from './part-kinds.js';
import { presetNames, presetSummary } from './presets.js';

/** A generator's key. Where it has no default and is not required, its summary says what its absence means. */
export interface KeyDescription {
  readonly type?: undefined;
  readonly summary: string;
  readonly default?: unknown;
  readonly choices?: readonly string[];
  readonly required: boolean;
}

export interface CatalogueEntry {
  readonly name: string;
  readonly summary: string;
  readonly citation?: string;
  readonly options: Readonly<Record<string, OptionDeclaration | KeyDescription>>;
  readonly counters?: Readonly<Record<string, string>>;
  readonly state?: Readonly<Record<string, string>>;
}

export type Catalogue = Readonly<Record<string, readonly CatalogueEntry[]>>;

/** Everything that an experiment can name, by kind. */
export function catalogue(): Catalogue {
  const entry = (
    declared: Partial<CatalogueEntry> & Pick<CatalogueEntry, 'name' | 'summary'>,
  ): CatalogueEntry => {
    const { name, summary, citation, options = {}, counters, state } = declared;
    return { name, summary, citation, options, counters, state };
  };
  return {
    presets: presetNames().map((name) => entry({ name, summary: presetSummary(name) })),
    ...Object.fromEntries(Object.values(PART_KINDS).map(({ plural, parts }) => [plural, parts.map(entry)])),
    formats: TRACE_FORMATS.map(entry),
    kernels: shippedKernels().map((name) => entry({ name, summary: kernelSummary(name) })),
    generators: [...GENERATORS, KERNEL].map((each) => entry({ ...each, options: describeKeys(each) })),
  };
}

function describeKeys({ keys }: AnyGenerator): Record<string, KeyDescription> {
  const described = Object.entries(keys).map(([key, schema]): [string, KeyDescription] => {
    const { description = '', enum: choices } = z.toJSONSchema(schema, { io: 'input' });
    const hasDefault = schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault;
    const byDefault = hasDefault ? schema.def.defaultValue : undefined;
    const required = !schema.safeParse(undefined).success;
    return [key, { summary: description, default: byDefault, choices: choices?.map(String), required }];
  });
  return Object.fromEntries(described);
}
