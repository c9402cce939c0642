import * as z from 'zod';
import { kernelProgram } from '../kernel/declaration.js';
import { SERVER_GENERATORS } from '../kv/server/index.js';
import { choice, type Field, field, section } from '../support/fields.js';
import type { Path } from '../support/values.js';
import type { AccessSource } from '../trace/source.js';
import type { AnyGenerator, GeneratorChoice, GeneratorContext, Settings } from '../workloads/generator.js';
import { SYNTHETIC_GENERATORS } from '../workloads/index.js';
import { respell, vocabularyOf } from './spelling.js';
import { childOf, type Mapping, mappingOf, type Tree } from './tree.js';
import type { Written } from './written.js';

// Only an experiment that names a generator or a kernel loads this file.

export const GENERATORS: readonly AnyGenerator[] = [...SYNTHETIC_GENERATORS, ...SERVER_GENERATORS];
export const KERNEL: AnyGenerator = kernelProgram;

type Keys = Readonly<Record<string, Field<unknown>>>;
type Options = Readonly<Record<string, unknown>>;

/** What a generator may know of the machine. */
export type Site = Pick<Settings, 'cores' | 'cacheBytes' | 'lineBytes'>;

const named = z.looseObject(
  { generator: field(choice(GENERATORS.map(({ name }) => name)), 'What computes the accesses') },
  'found no mapping, expected one with the key generator',
);

/** The experiment with the keys of its generators in their declared letter case. */
export function respellPrograms(root: Tree): Tree {
  const all = [...GENERATORS, KERNEL].flatMap(({ keys }) => Object.entries(keys));
  const vocabulary = vocabularyOf(
    all.map(([key]) => key),
    all.map(([, schema]) => schema),
  );
  const workload = respell(childOf(root, 'workload') as Tree, '', vocabulary);
  return mappingOf(root.origin, [...(root as Mapping).entries, ['workload', workload]]);
}

/** The keys of a program of this kind, with `extra`. */
export function programSchema(generator: AnyGenerator, extra: Keys): Field<Options> {
  const name: Keys =
    generator === KERNEL ? {} : { generator: field(choice([generator.name]), generator.summary) };
  return section({ ...name, ...generator.keys, ...extra }, generator.summary);
}

/** Resolves the generator or kernel at `path`, which may also have the keys in `extra`. */
export async function resolveComputed(
  written: Written,
  path: Path,
  extra: Keys,
  site: Site,
): Promise<Options> {
  const isKernel = !written.has([...path, 'generator']) && written.has([...path, 'kernel']);
  const generator = isKernel ? KERNEL : kindOf(written.parse(named, path));
  if (written.has([...path, 'seed']) && !Object.hasOwn(generator.keys, 'seed')) {
    const expected = "the experiment's seed (--set seed=N), or --seed in an analysis or trace generate";
    throw written.refuse([...path, 'seed'], `found a seed for one program, expected ${expected}`);
  }
  const parsed = written.parse(programSchema(generator, extra), path);
  const pick = (keys: Keys): Options =>
    Object.fromEntries(Object.keys(keys).map((key) => [key, parsed[key]]));
  const within = (key: Path): Path => [...path, ...key];
  const settings: Settings = {
    ...site,
    has: (key) => written.has(within(key)),
    parse: (schema, key) => written.parse(schema, within(key)),
    absolute: (key, file) => written.absolute(within(key), file),
    nested: (key, keys = {}) => resolveComputed(written, within(key), keys, site) as Promise<GeneratorChoice>,
    refuse: (key, problem) => written.refuse(within(key), problem),
    discard: (key, causes, problem) => written.discard(within(key), causes.map(within), problem),
  };
  const own = pick(generator.keys);
  const resolved = (await generator.resolve?.(own, settings)) ?? own;
  return { ...(!isKernel && { generator: generator.name }), ...resolved, ...pick(extra) };
}

export function openComputed(
  options: Options,
  context: Omit<GeneratorContext, 'open'>,
): Promise<AccessSource> {
  return kindOf(options).open(options, {
    ...context,
    open: (inner, seed) => openComputed(inner, { ...context, seed }),
  });
}

function kindOf(options: Options): AnyGenerator {
  return GENERATORS.find(({ name }) => name === options.generator) ?? KERNEL;
}
