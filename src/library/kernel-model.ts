import { splitKernelArgument } from '../kernel/argument.js';
import { defines } from '../kernel/declaration.js';
import { DEFAULT_SIZES } from '../kernel/default-sizes.js';
import { enumerateKernel } from '../kernel/model/enumerate.js';
import { modelKernel } from '../kernel/model/model.js';
import type { KernelMisses } from '../kernel/model/result.js';
import type { Program } from '../kernel/program.js';
import { readKernel } from '../kernel/read.js';
import { InputError } from '../support/errors.js';
import { filePath, flag, listOf, section } from '../support/fields.js';
import { readOptions } from '../support/options.js';
import { quote } from '../support/values.js';
import type { Size } from './common-options.js';
import { MAX_LIST, optional, size } from './locality-options.js';

/** Each has the meaning of the command's flag of that name. */
export interface KernelModelOptions {
  readonly define?: Readonly<Record<string, string | number>>;
  readonly include?: readonly string[];
  readonly line?: Size;
  readonly sizes?: readonly Size[];
  readonly enumerate?: boolean;
}

/** What `setway kernel model --json` writes. `kernel` is a C file, or the name of a kernel that ships with setway. */
export async function kernelModel(kernel: string, options: KernelModelOptions = {}): Promise<KernelMisses> {
  const keys = {
    define: optional(defines),
    include: optional(listOf(filePath, 'folders', MAX_LIST)),
    line: optional(size),
    sizes: optional(listOf(size, 'sizes', MAX_LIST)),
    enumerate: optional(flag),
  };
  const { define, include, line, ...settings } = readOptions('kernelModel', section(keys, ''), options);
  if (typeof kernel !== 'string') {
    throw new InputError(`kernelModel: found ${quote(kernel)}, expected the path of a C file`);
  }
  const named = splitKernelArgument(kernel, define);
  const program = await readKernel(named.path, {
    defines: named.defines,
    includeDirs: include,
    lineBytes: line,
  });
  return { ...countMisses(program, settings), input: kernel };
}

/** `onSlow` is told the line of a loop nest that takes the model long. */
export function countMisses(
  program: Program,
  { sizes = DEFAULT_SIZES, enumerate }: { readonly sizes?: readonly number[]; readonly enumerate?: boolean },
  onSlow?: (line: number) => void,
): KernelMisses {
  return enumerate ? enumerateKernel(program, sizes) : modelKernel(program, sizes, { onSlow });
}
