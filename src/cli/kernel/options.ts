import { type Command, Option } from 'commander';
import type { ReadOptions } from '../../kernel/read.js';
import { InputError } from '../../support/errors.js';
import { repeatableOption, size, sizeList } from '../options.js';
import { checkJsonPath } from '../output-paths.js';

export const KERNEL_HELP =
  'a C file with #pragma scop, or the name of a kernel that ships with setway, such as gemm; gemm:N=32 is gemm -D N=32';

/** The values of the options that `addKernelOptions` adds. */
export interface KernelOptions {
  readonly define?: readonly string[];
  readonly include?: readonly string[];
  readonly line?: number;
}

export function addKernelOptions(command: Command): Command {
  return command
    .addOption(
      repeatableOption(
        '-D, --define <name[=value]>',
        'define a macro, or give an integer variable its value',
      ),
    )
    .addOption(repeatableOption('-I, --include <folder>', 'look for headers in this folder too'))
    .addOption(new Option('--line <bytes>', 'the size of a cache line (default: 64)').argParser(size));
}

export function readOptionsOf({ define = [], include, line }: KernelOptions): ReadOptions {
  const defines = define.map((text) => /^([^=]*)=(.*)$/s.exec(text)?.slice(1) ?? [text, '1']);
  return { defines: Object.fromEntries(defines), includeDirs: include, lineBytes: line };
}

export function sizesOption(): Option {
  return new Option(
    '--sizes <sizes>',
    'cache sizes, such as 4KiB..64KiB,1MiB (default: 32KiB,1MiB)',
  ).argParser(sizeList);
}

/** As `checkJsonPath`. In `--json gemm.c` the option takes for its value what was meant as the kernel. */
export async function checkKernelJsonPath(
  path: string | undefined,
  others: readonly (string | undefined)[],
): Promise<void> {
  if (path !== undefined && /\.[ch]$/i.test(path)) {
    throw new InputError(`--json: found ${path}, the name of a C file; expected a file for JSON`);
  }
  await checkJsonPath(path, others);
}
