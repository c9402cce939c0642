import { InputError } from '../../support/errors.js';
import { modelKernel } from '../model/model.js';
import { parseKernel, type ReadOptions } from '../read.js';
import type { RankedValues } from './result.js';

export type Candidates = Readonly<Record<string, readonly (string | number)[]>>;

const MAX_COMBINATIONS = 256;

export function totalMisses({ rows }: Pick<RankedValues, 'rows'>): number {
  return rows.reduce((sum, { misses }) => sum + misses, 0);
}

/** Every combination of the values, by its misses summed over the sizes. Equals stay in the order given. */
export function rankValues(
  text: string,
  file: string,
  options: ReadOptions,
  candidates: Candidates,
  sizes: readonly number[],
): RankedValues[] {
  const axes = Object.entries(candidates).map(([name, values]) => ({ name, values: [...new Set(values)] }));
  if (axes.length === 0) return [];
  const fixed = axes.find(({ name }) => Object.hasOwn(options.defines ?? {}, name));
  if (fixed)
    throw new InputError(`--rank: found ${fixed.name}, which -D also gives; expected one or the other`);
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count < 1 || count > MAX_COMBINATIONS) {
    throw new InputError(`--rank: found ${count} combinations of values, expected 1 to ${MAX_COMBINATIONS}`);
  }
  const combinations = axes.reduce<RankedValues['define'][]>(
    (partial, { name, values }) =>
      partial.flatMap((define) => values.map((value) => ({ ...define, [name]: value }))),
    [{}],
  );
  // All are read first, so that a bad value is refused before any long count.
  const programs = combinations.map((define) =>
    naming(define, () => parseKernel(text, { ...options, defines: { ...options.defines, ...define } }, file)),
  );
  return programs
    .map((program, index) => {
      const { accesses, rows } = modelKernel(program, sizes);
      return {
        define: combinations[index],
        accesses,
        rows: rows.map(({ size, misses, missRate }) => ({ size, misses, missRate })),
      };
    })
    .sort((a, b) => totalMisses(a) - totalMisses(b));
}

function defineText(define: RankedValues['define']): string {
  return Object.entries(define)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}

function naming<Result>(define: RankedValues['define'], read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${error.message} (with ${defineText(define)})`)
      : error;
  }
}
