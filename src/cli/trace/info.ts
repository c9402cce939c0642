import { type Command, InvalidArgumentError, Option } from 'commander';
import { formatOption, INPUT_HELP, size } from '../options.js';
import { emit, jsonOption } from '../output.js';
import { checkJsonPath } from '../output-paths.js';

const MAX_LINE = 1 << 30;

interface Options {
  readonly format?: string;
  readonly line?: number;
  readonly json?: string;
}

export function addInfoCommand(trace: Command): void {
  trace
    .command('info')
    .description("show a trace's threads, its mix of accesses, its footprint, and how much is shared")
    .argument('<trace>', INPUT_HELP)
    .addOption(formatOption())
    .addOption(
      new Option('--line <bytes>', 'the unit of footprint and sharing (default: 64)').argParser(lineSize),
    )
    .addOption(jsonOption())
    .action(async (input: string, { format, line, json }: Options) => {
      await checkJsonPath(json, [input]);
      const [{ withSource }, { summarize }, { formatTraceSummary }] = await Promise.all([
        import('../../run/input.js'),
        import('../../trace/summary.js'),
        import('../../report/trace-summary.js'),
      ]);
      // The workload is laid out as ever: `line` may as well be a page.
      const summary = await withSource(input, { format }, async (source, files) => {
        await checkJsonPath(json, files);
        return {
          version: 1,
          input: input === '-' ? source.name : input,
          format: 'format' in source ? String(source.format) : 'workload',
          ...(await summarize(source, line)),
        };
      });
      await emit(json, summary, () => formatTraceSummary(summary));
    });
}

function lineSize(text: string): number {
  const bytes = size(text);
  if (bytes >= 2 && bytes <= MAX_LINE && Number.isInteger(Math.log2(bytes))) return bytes;
  throw new InvalidArgumentError('Expected a power of two from 2 to 1GiB, such as 64 or 4KiB.');
}
