import type { Command } from 'commander';
import { INPUT_HELP } from '../options.js';
import { withProgress } from '../progress.js';
import {
  addCommonOptions,
  type CommonFlags,
  checkOutputs,
  deliver,
  lineOption,
  share,
  sizeOption,
  waysOf,
  waysOption,
} from './options.js';

interface Flags extends CommonFlags {
  readonly size: number;
  readonly line?: number;
  readonly ways?: number | 'full';
  readonly out?: string;
  readonly rules?: string;
  readonly threshold?: number;
}

export function addHintsCommand(locality: Command): void {
  const command = locality
    .command('hints')
    .description('find the evict-me hints under which LRU misses as OPT does')
    .argument('<input>', INPUT_HELP)
    .addOption(sizeOption())
    .addOption(lineOption())
    .addOption(waysOption('of the cache (default: full)'))
    .option(
      '--out <file>',
      'write the trace with the optimal hints: text if it ends in .trace or .txt, else native',
    )
    .option('--rules <file>', 'write rules by PC, as an experiment that another can extend')
    .option('--threshold <share>', 'the least MRU ratio for which a PC gets a rule (default: 0.5)', share());
  addCommonOptions(command).action(hints);
}

async function hints(input: string, flags: Flags): Promise<void> {
  const [{ analyseInput }, { checkHintFiles, writeHints }, { hintsPage, hintsTable }] = await Promise.all([
    import('../../library/locality-input.js'),
    import('../../library/hint-files.js'),
    import('../../report/locality/hints.js'),
  ]);
  const { size, ways, threshold, out, rules } = flags;
  const result = await withProgress((onProgress) =>
    analyseInput(input, { ...flags, onProgress }, async ({ programs, line, files }) => {
      await checkHintFiles(flags, files);
      await checkOutputs(flags, [out, rules, ...files]);
      return writeHints(programs, { size, line, ways: waysOf(ways), threshold }, flags);
    }),
  );
  await deliver(
    flags,
    result,
    () => hintsTable(result),
    () => hintsPage(result),
  );
}
