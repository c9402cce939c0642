import { type Command, InvalidArgumentError, Option } from 'commander';
import { formatDuration } from '../../kv/analyze/span.js';
import { canonicalFormat, WRITTEN_FORMATS, type WrittenFormat } from '../../kv/formats/names.js';
import type { WorkloadOptions } from '../../library/kv-workload.js';
import { formatPercent, formatTable } from '../../report/table.js';
import { InputError } from '../../support/errors.js';
import { alternatives } from '../../support/nearest.js';
import { checkDistinct } from '../../trace/distinct-files.js';
import { emit, jsonOption } from '../output.js';
import { checkJsonPath } from '../output-paths.js';
import { addWorkloadOptions, refusePoolName } from './workload-options.js';

interface Options extends WorkloadOptions {
  readonly out: string;
  readonly outFormat?: WrittenFormat;
  readonly json?: string;
}

export function addGenerateCommand(kv: Command): void {
  const command = kv
    .command('generate')
    .description("write requests like those of Facebook's memcached pools; etc by default")
    .argument('[parameters]', 'a YAML file of parameters, which the options override')
    .requiredOption('--out <file>', 'add .gz, .xz or .zst to compress; - is standard output')
    .addOption(
      new Option(
        '--out-format <name>',
        `${alternatives(WRITTEN_FORMATS)}; by default the ending decides`,
      ).argParser(writtenFormat),
    );
  addWorkloadOptions(command).addOption(jsonOption()).action(generate);
}

function writtenFormat(text: string): WrittenFormat {
  const format = WRITTEN_FORMATS.find((name) => name === canonicalFormat(text));
  if (format === undefined) throw new InvalidArgumentError(`Expected ${alternatives(WRITTEN_FORMATS)}.`);
  return format;
}

async function generate(file: string | undefined, options: Options): Promise<void> {
  const { out, outFormat, json } = options;
  refusePoolName(file);
  await checkOutputs(file, options);
  const { readWorkload, writeWorkload } = await import('../../library/kv-workload.js');
  const summary = await writeWorkload(out, await readWorkload(file, options), outFormat);
  if (isStandardOutput(out) && json === undefined) return;

  const { requests, operations, microseconds } = summary;
  await emit(json, summary, () =>
    formatTable(
      [],
      [
        ['requests', requests],
        ...Object.entries(operations).map(([op, count]) => [op, count, formatPercent(count / requests)]),
        ['trace time', formatDuration(microseconds)],
      ],
    ),
  );
}

function isStandardOutput(path: string): boolean {
  return /^(-|\/dev\/(stdout|fd\/1))$/.test(path);
}

async function checkOutputs(file: string | undefined, { out, json }: Options): Promise<void> {
  if (out === '' || /\.(ya?ml|json)$/i.test(out)) {
    throw new InputError(`--out: found "${out}", expected a file for requests, such as etc.csv`);
  }
  if (isStandardOutput(out) && json !== undefined && isStandardOutput(json)) {
    throw new InputError('--json: found standard output, where the requests go; expected a file');
  }
  if (out !== '-') await checkDistinct('--out', out, [file]);
  await checkJsonPath(json, [file, out === '-' ? undefined : out]);
}
