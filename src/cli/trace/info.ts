import type { Command } from 'commander';
import { formatTable } from '../../report/table.js';
import { formatOption, INPUT_HELP } from '../options.js';
import { emit, jsonOption } from '../output.js';
import { checkJsonPath } from '../output-paths.js';

export function addInfoCommand(trace: Command): void {
  trace
    .command('info')
    .description('count the threads, instructions and accesses of a trace')
    .argument('<trace>', INPUT_HELP)
    .addOption(formatOption())
    .addOption(jsonOption())
    .action(async (input: string, { format, json }: { format?: string; json?: string }) => {
      await checkJsonPath(json, [input]);
      const [{ withSource }, { summarize }] = await Promise.all([
        import('../../run/input.js'),
        import('../../trace/summary.js'),
      ]);
      const summary = await withSource(input, { format }, async (source, files) => {
        await checkJsonPath(json, files);
        return {
          format: 'format' in source ? String(source.format) : 'workload',
          ...(await summarize(source)),
        };
      });
      await emit(json, summary, () => formatTable([], Object.entries(summary)));
    });
}
