import type { Command } from 'commander';
import { INPUT_HELP, size, sizeList } from '../options.js';
import { withProgress } from '../progress.js';
import {
  addCommonOptions,
  type CommonFlags,
  checkOutputs,
  deliver,
  sizeOption,
  waysOf,
  waysOption,
} from './options.js';

interface Flags extends CommonFlags {
  readonly size: number;
  readonly line?: number[];
  readonly word: number;
  readonly ways?: number | 'full';
}

export function addBoundCommand(locality: Command): void {
  const command = locality
    .command('bound')
    .description('misses against traffic: a real cache, Belady, and Belady extended to spatial locality')
    .argument('<input>', INPUT_HELP)
    .addOption(sizeOption())
    .option('--line <sizes>', 'block sizes, such as 32,64 (default: 1 to 64 words)', sizeList)
    .option('--word <bytes>', 'the unit in which extended Belady fetches and keeps', size, 8)
    .addOption(waysOption('of the real cache, which is LRU (default: full)'));
  addCommonOptions(command).action(bound);
}

async function bound(input: string, flags: Flags): Promise<void> {
  const [{ analyseInput }, { measureBound }, { boundPage, boundTable }] = await Promise.all([
    import('../../library/locality-input.js'),
    import('../../locality/bound/bound.js'),
    import('../../report/locality/bound.js'),
  ]);
  const { format, seed, line: lines, word, ways } = flags;
  const result = await withProgress((onProgress) =>
    analyseInput(input, { format, seed, onProgress }, async ({ programs, files }) => {
      await checkOutputs(flags, files);
      return measureBound(programs, { size: flags.size, word, lines, ways: waysOf(ways) });
    }),
  );
  await deliver(
    flags,
    result,
    () => boundTable(result),
    () => boundPage(result),
  );
}
