import type { Command } from 'commander';
import { checkDistinct } from '../../trace/distinct-files.js';
import type { WrittenFormat } from '../../trace/writers/index.js';
import { formatOption, INPUT_HELP } from '../options.js';
import { outFormatOption, saveTrace, TRACE_OUTPUT_HELP } from './trace-output.js';

interface Options {
  readonly format?: string;
  readonly outFormat?: WrittenFormat;
}

export function addConvertCommand(trace: Command): void {
  trace
    .command('convert')
    .description('write a trace in the native format, as text, or for Dinero IV or ChampSim')
    .argument('<in>', INPUT_HELP)
    .argument('<out>', TRACE_OUTPUT_HELP)
    .addOption(formatOption())
    .addOption(outFormatOption())
    .action(async (from: string, to: string, { format, outFormat }: Options) => {
      const { withSource } = await import('../../run/input.js');
      await withSource(from, { format }, async (source, files) => {
        if (to !== '-') await checkDistinct('the output', to, files);
        await saveTrace(to, source.inOrder(), outFormat);
      });
    });
}
