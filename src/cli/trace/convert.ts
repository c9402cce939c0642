import type { Command } from 'commander';
import { formatOption, INPUT_HELP } from '../options.js';
import { checkDistinct, checkTracePath } from '../output-paths.js';

export function addConvertCommand(trace: Command): void {
  trace
    .command('convert')
    .description('write a trace in the native format, or as text')
    .argument('<in>', INPUT_HELP)
    .argument('<out>', 'text if it ends in .trace, else native (.swt); add .gz, .xz or .zst to compress')
    .addOption(formatOption())
    .action(async (from: string, to: string, { format }: { format?: string }) => {
      await checkTracePath(to, from);
      const [{ withSource }, { writeTrace }] = await Promise.all([
        import('../../run/input.js'),
        import('../../trace/write.js'),
      ]);
      await withSource(from, { format }, async (source, files) => {
        if (to !== '-') await checkDistinct('trace convert', to, files);
        await writeTrace(to === '-' ? '/dev/stdout' : to, source.inOrder());
      });
    });
}
