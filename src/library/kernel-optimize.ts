import { defines } from '../kernel/declaration.js';
import { DEFAULT_SIZES } from '../kernel/default-sizes.js';
import { optimizeKernel } from '../kernel/optimize/optimize.js';
import type { KernelOptimization } from '../kernel/optimize/result.js';
import { InputError } from '../support/errors.js';
import { choice, filePath, listOf, section, type ValueKind } from '../support/fields.js';
import { readOptions } from '../support/options.js';
import { isPlainObject, quote } from '../support/values.js';
import type { KernelModelOptions } from './kernel-model.js';
import { MAX_LIST, optional, size } from './locality-options.js';

/** Each has the meaning of the command's flag of that name. */
export interface KernelOptimizeOptions extends Omit<KernelModelOptions, 'enumerate'> {
  readonly rank?: Readonly<Record<string, readonly (string | number)[]>>;
  readonly only?: 'fusion' | 'regrouping';
}

const candidates: ValueKind<KernelOptimizeOptions['rank']> = {
  expected: 'names with lists of values, such as { TILE: [8, 16] }',
  jsonSchema: { type: 'object' },
  read(written) {
    const isValue = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';
    const isList = (values: unknown): boolean => Array.isArray(values) && values.every(isValue);
    return isPlainObject(written) && Object.values(written).every(isList)
      ? (written as KernelOptimizeOptions['rank'])
      : undefined;
  },
};

/** What `setway kernel optimize --json` writes. The transformed C is in `source`; no file is written. */
export async function kernelOptimize(
  kernel: string,
  options: KernelOptimizeOptions = {},
): Promise<KernelOptimization> {
  const keys = {
    define: optional(defines),
    include: optional(listOf(filePath, 'folders', MAX_LIST)),
    line: optional(size),
    sizes: optional(listOf(size, 'sizes', MAX_LIST)),
    rank: optional(candidates),
    only: optional(choice(['fusion', 'regrouping'])),
  };
  const {
    define,
    include,
    line,
    sizes = DEFAULT_SIZES,
    rank,
    only,
  } = readOptions('kernelOptimize', section(keys, ''), options);
  if (typeof kernel !== 'string')
    throw new InputError(`kernelOptimize: found ${quote(kernel)}, expected the path of a C file`);
  return optimizeKernel(kernel, {
    defines: define,
    includeDirs: include,
    lineBytes: line,
    sizes,
    rank,
    only,
  });
}
