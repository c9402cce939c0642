// For the analyses that measure programs one by one, and can take saved measurements in their place.
import { existsSync } from 'node:fs';
import { shiftOf } from '../locality/lines/geometry.js';
import { LineReader } from '../locality/lines/reader.js';
import { type Input, type InputOptions, isSurelyTrace, type OpenInput, openInput } from '../run/input.js';
import type { RunOptions } from '../run/run.js';
import { InputError } from '../support/errors.js';
import { listOf } from '../support/fields.js';
import { describe, readJson } from '../support/stored.js';
import { observed, observerFor } from './locality-input.js';
import { COMMON, optional, size } from './locality-options.js';

/** Is told the files that will be read, before any is measured. */
export type CheckFiles = (files: readonly string[]) => Promise<void>;

interface Measuring<Saved, Item> {
  readonly what: string;
  readonly checkFiles?: CheckFiles;
  read(value: unknown, place: string): Saved;
  itemsOf(saved: Saved): readonly Item[];
  /** Refuses options before the time to measure is spent. */
  check(line: number, items: number): void;
  measure(reader: LineReader, name: string): Promise<Item>;
}

const MAX_INPUTS = 64;
const MAX_SIZES = 256;

export const MEASURING_KEYS = {
  format: COMMON.format,
  seed: COMMON.seed,
  line: optional(size),
  sizes: optional(listOf(size, 'sizes', MAX_SIZES)),
};

/** An item for each program, in the order of the inputs. The line size is by default the first one known. */
export async function measureInputs<Saved extends { readonly line: number }, Item>(
  inputs: readonly (Input | { readonly kind: string })[],
  options: InputOptions & RunOptions,
  measuring: Measuring<Saved, Item>,
): Promise<{ line: number; items: Item[]; saved: (Saved | undefined)[]; warnings: string[] }> {
  if (!Array.isArray(inputs) || inputs.length === 0 || inputs.length > MAX_INPUTS)
    throw new InputError(
      `inputs: found ${Array.isArray(inputs) ? inputs.length : describe(inputs)}, expected a list of 1 to ${MAX_INPUTS}`,
    );
  options.signal?.throwIfAborted();
  const placeOf = (at: number): string => (typeof inputs[at] === 'string' ? inputs[at] : `inputs.${at}`);
  const saved: (Saved | undefined)[] = [];
  for (const [at, input] of inputs.entries()) {
    const content = await savedContent(input, measuring.what);
    saved.push(content === undefined ? undefined : measuring.read(content, placeOf(at)));
  }
  if (options.line !== undefined) shiftOf('line', options.line);
  let line = options.line ?? saved.find(Boolean)?.line;
  const odd = saved.findIndex((each) => each !== undefined && each.line !== line);
  if (odd >= 0)
    throw new InputError(`${placeOf(odd)}: found lines of ${saved[odd]?.line} bytes, expected ${line}`);
  const idle = (['format', 'seed'] as const).find((option) => options[option] !== undefined);
  if (idle !== undefined && saved.every(Boolean))
    throw new InputError(`${idle}: found only saved inputs, expected one that it applies to`);
  if (options.seed !== undefined && inputs.every((input, at) => saved[at] || isSurelyTrace(input)))
    throw new InputError('seed: found only traces to measure, expected an input that it applies to');

  const opened = new Map<number, OpenInput>();
  try {
    for (const [at, input] of inputs.entries()) {
      if (saved[at]) continue;
      const own = await openInput(input as Input, { format: options.format, seed: options.seed, line });
      opened.set(at, own);
      line = own.line;
    }
    const lineOptions = { line: line as number };
    const known = saved.map((each) => (each ? measuring.itemsOf(each) : []));
    const all = [...opened.values()];
    measuring.check(lineOptions.line, known.flat().length + all.flatMap(({ sources }) => sources).length);
    await measuring.checkFiles?.(all.flatMap(({ files }) => files));
    const items: Item[] = [];
    const warnings: string[] = [];
    const observe = observerFor(options) ?? (async () => {});
    for (const [at, input] of inputs.entries()) {
      items.push(...known[at]);
      const { sources = [], warnings: ofInput } = opened.get(at) ?? {};
      for (const source of sources) {
        // As typed, a kernel or a generator has the keys that tell it from its fellows.
        const name = typeof input === 'string' && input !== '-' && sources.length === 1 ? input : source.name;
        const reader = new LineReader([{ sources: [observed(source, observe)] }], lineOptions);
        items.push(await measuring.measure(reader, name));
        warnings.push(...reader.warnings().map((warning) => `${name}: ${warning}`));
      }
      warnings.push(...(ofInput?.() ?? []).map((warning) => `${placeOf(at)}: ${warning}`));
    }
    return { ...lineOptions, items, saved, warnings: [...new Set(warnings)] };
  } finally {
    await Promise.all([...opened.values()].map(({ close }) => close()));
  }
}

/** Undefined for anything else, which includes an experiment written as JSON. */
async function savedContent(input: unknown, what: string): Promise<unknown> {
  const isFile = typeof input === 'string' && /\.json$/i.test(input) && existsSync(input);
  const content = isFile ? await readJson(input, `${what} or an experiment`) : input;
  if (typeof content !== 'object' || content === null) return undefined;
  return (isFile ? 'kind' in content || 'version' in content : 'kind' in content && 'version' in content)
    ? content
    : undefined;
}
