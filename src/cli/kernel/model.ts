import type { Command } from 'commander';
import { splitKernelArgument } from '../../kernel/argument.js';
import { emit, jsonOption } from '../output.js';
import {
  addKernelOptions,
  checkKernelJsonPath,
  KERNEL_HELP,
  type KernelOptions,
  readOptionsOf,
  sizesOption,
} from './options.js';

interface ModelOptions extends KernelOptions {
  readonly sizes?: readonly number[];
  readonly enumerate?: boolean;
  readonly json?: string;
}

export function addModelCommand(kernel: Command): void {
  const command = kernel
    .command('model')
    .description("count each array reference's misses in fully associative LRU caches, exactly")
    .argument('<kernel>', KERNEL_HELP);
  addKernelOptions(command)
    .addOption(sizesOption())
    .option('--enumerate', 'put every access through the caches: the same counts, slowly')
    .addOption(jsonOption())
    .action(model);
}

async function model(input: string, options: ModelOptions): Promise<void> {
  const [{ locateKernel }, { readKernel }, { countMisses }, { formatKernelMisses }] = await Promise.all([
    import('../../kernel/locate.js'),
    import('../../kernel/read.js'),
    import('../../library/kernel-model.js'),
    import('../../report/kernel/model.js'),
  ]);
  const given = readOptionsOf(options);
  const { path, defines } = splitKernelArgument(input, given.defines);
  await checkKernelJsonPath(options.json, [locateKernel(path)]);
  const program = await readKernel(path, { ...given, defines });
  const counts = countMisses(program, options, (line) =>
    console.error(
      `warning: ${program.file}:${line}: much of this loop nest has to be enumerated. ` +
        'The counts will be exact, but may take long',
    ),
  );
  const result = { ...counts, input };
  await emit(options.json, result, () => formatKernelMisses(result, program));
}
