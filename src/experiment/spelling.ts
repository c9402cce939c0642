import * as z from 'zod';
import { isPlugInPath, PART_KINDS } from './part-kinds.js';
import { experimentSchema, scriptProgramSchema, traceProgramSchema } from './schema.js';
import { childOf, mappingOf, plainFromTree, refusal, type Tree } from './tree.js';

/** Keys as they are declared, by their lower case. */
export type Vocabulary = ReadonlyMap<string, string>;

/** Under these, the keys are the user's own names. */
const NAMING_KEYS = ['caches', 'define'];

export function vocabularyOf(keys: readonly string[], schemas: readonly z.core.$ZodType[]): Vocabulary {
  return new Map([...keys, ...schemas.flatMap(keysIn)].map((key) => [key.toLowerCase(), key]));
}

const EXPERIMENT_KEYS = vocabularyOf(
  [
    ...['name', 'generator', 'kernel', 'together', 'exclude', 'baseline'],
    ...Object.values(PART_KINDS).flatMap(({ parts }) =>
      parts.flatMap(({ options = {} }) => Object.keys(options)),
    ),
  ],
  [experimentSchema, traceProgramSchema, scriptProgramSchema],
);

/** The tree with every known key in its declared letter case, dotted ones too. */
export function respell(tree: Tree, parent = '', vocabulary = EXPERIMENT_KEYS): Tree {
  if (tree.kind === 'scalar') return tree;
  if (tree.kind === 'list')
    return { ...tree, items: tree.items.map((item) => respell(item, parent, vocabulary)) };
  if (isPlugInPath(plainFromTree(childOf(tree, 'name')))) return tree;
  const entries = new Map<string, Tree>();
  for (const [written, item] of tree.entries) {
    const steps = respellPath(written.split('.'), parent, vocabulary);
    const key = steps.join('.');
    if (entries.has(key))
      throw refusal(item.origin, [], `found the key ${key} in two spellings, expected it once`);
    // A cache that is called `define` names nothing.
    const isName = NAMING_KEYS.includes(steps.at(-2) ?? parent);
    entries.set(key, respell(item, isName ? '' : steps.at(-1), vocabulary));
  }
  return mappingOf(tree.origin, entries);
}

export function respellPath(steps: readonly string[], parent = '', vocabulary = EXPERIMENT_KEYS): string[] {
  let previous = parent;
  return steps.map((step) => {
    const isName = NAMING_KEYS.includes(previous);
    const key = isName ? step : (vocabulary.get(step.toLowerCase()) ?? step);
    previous = isName ? '' : key;
    return key;
  });
}

function keysIn(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodObject)
    return Object.entries(schema.shape).flatMap(([key, inner]) => [key, ...keysIn(inner)]);
  if (schema instanceof z.ZodPipe) return keysIn(schema.out);
  if (schema instanceof z.ZodRecord) return keysIn(schema.valueType);
  if (schema instanceof z.ZodArray) return keysIn(schema.element);
  const { innerType } = schema._zod.def as { innerType?: z.core.$ZodType };
  return innerType === undefined ? [] : keysIn(innerType);
}
