import { type Command, InvalidArgumentError, Option } from 'commander';
import { splitKernelArgument } from '../../kernel/argument.js';
import { DEFAULT_SIZES } from '../../kernel/default-sizes.js';
import type { Candidates } from '../../kernel/optimize/rank.js';
import { writeFileAtomically } from '../../support/atomic-file.js';
import { InputError } from '../../support/errors.js';
import { checkWritable } from '../../support/writable.js';
import { checkDistinct } from '../../trace/distinct-files.js';
import { itemsWithRanges } from '../options.js';
import { emit, jsonOption } from '../output.js';
import {
  addKernelOptions,
  checkKernelJsonPath,
  KERNEL_HELP,
  type KernelOptions,
  readOptionsOf,
  sizesOption,
} from './options.js';

interface Options extends KernelOptions {
  readonly sizes?: readonly number[];
  readonly rank?: Candidates;
  readonly only?: 'fusion' | 'regrouping';
  readonly out?: string;
  readonly json?: string;
}

export function addOptimizeCommand(kernel: Command): void {
  const command = kernel
    .command('optimize')
    .description('fuse loops, regroup arrays, and rank values of a parameter')
    .argument('<kernel>', KERNEL_HELP);
  addKernelOptions(command)
    .addOption(sizesOption())
    .addOption(
      new Option(
        '--rank <name=values>',
        'try these values of a macro, as in TILE=8,16,32 or TILE=8..32',
      ).argParser(candidates),
    )
    .addOption(new Option('--only <step>', 'leave out the other step').choices(['fusion', 'regrouping']))
    .option('--out <file>', 'write the transformed C; - is standard output, in place of the table')
    .addOption(jsonOption())
    .action(optimize);
}

function candidates(text: string, earlier: Candidates = {}): Candidates {
  const [, name, list] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  const values = list === undefined ? undefined : itemsWithRanges(list);
  if (!values || values.includes(''))
    throw new InvalidArgumentError('Expected a name and its values, such as TILE=8,16,32.');
  const typed = values.map((value) => (/^(0|-?[1-9]\d{0,14})$/.test(value) ? Number(value) : value));
  return { ...earlier, [name]: [...(Object.hasOwn(earlier, name) ? earlier[name] : []), ...typed] };
}

async function optimize(input: string, options: Options): Promise<void> {
  const { sizes = DEFAULT_SIZES, rank, only, out, json } = options;
  if (out === '-' && json === '-')
    throw new InputError('--out: found -, where --json also writes; expected a file for one of them');
  const outFile = out === '-' ? undefined : out;
  const { locateKernel } = await import('../../kernel/locate.js');
  const file = locateKernel(splitKernelArgument(input).path);
  await checkKernelJsonPath(json, [file, outFile]);
  if (outFile !== undefined) {
    if (outFile === '' || outFile.endsWith('.h'))
      throw new InputError(`--out: found "${outFile}", expected the name of a C file that is no header`);
    await checkDistinct('--out', outFile, [file]);
    await checkWritable(outFile);
  }
  const { optimizeKernel } = await import('../../kernel/optimize/optimize.js');
  const { formatOptimization } = await import('../../report/kernel/optimization.js');
  const result = await optimizeKernel(input, { ...readOptionsOf(options), sizes, rank, only });
  if (out !== undefined) await writeFileAtomically(outFile ?? '/dev/stdout', result.source);
  const isChanged = result.fusions.length > 0 || result.groups.some(({ name }) => name);
  const advice = out === undefined && isChanged ? '\n\n--out FILE writes the transformed C.' : '';
  if (out !== '-' || json !== undefined) await emit(json, result, () => formatOptimization(result) + advice);
  for (const warning of result.warnings) console.error(`warning: ${warning}`);
}
