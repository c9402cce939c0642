import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CorunOptions } from '../../library/corun.js';
import { countFrom, INPUT_HELP, listOf, sizeList } from '../options.js';
import { withProgress } from '../progress.js';
import { deliver } from './options.js';
import { addSavingOptions, checkSaving, type SavingFlags, writeSaved } from './saving.js';

export function addCorunCommand(locality: Command): void {
  const command = locality
    .command('corun')
    .description('predict how programs miss in a shared cache; find the best partition and grouping')
    .argument('<program...>', `${INPUT_HELP}; or saved profiles`)
    .option('--sizes <list>', 'cache sizes (default: powers of two from 16KiB until all data fits)', sizeList)
    .option(
      '--rates <list>',
      "each program's accesses in a unit of time (default: as in a functional run)",
      listOf(rate),
    )
    .option(
      '--parts <count>',
      'the equal parts that a partition deals out, such as ways (default: 64)',
      countFrom(1),
    )
    .option('--caches <count>', 'also group the programs onto this many caches of each size', countFrom(2))
    .addOption(
      new Option(
        '--model <name>',
        "where a reuse's own distance comes from (default: reuse-distance)",
      ).choices(['reuse-distance', 'footprint']),
    );
  addSavingOptions(command, 'the profiles').action(
    async (inputs: string[], flags: CorunOptions & SavingFlags) => {
      await checkSaving(flags, inputs);
      const { save, json, html, ...options } = flags;
      const [{ corunInputs }, { corunText }, { corunPage }] = await Promise.all([
        import('../../library/corun.js'),
        import('../../report/locality/corun-text.js'),
        import('../../report/locality/corun-page.js'),
      ]);
      const { profiles, ...result } = await withProgress((onProgress) =>
        corunInputs('corun', inputs, { ...options, onProgress }, (files) => checkSaving(flags, files)),
      );
      await writeSaved(save, profiles);
      await deliver(
        { json, html },
        result,
        () => corunText(result),
        () => corunPage(result, profiles.programs, options.parts),
      );
    },
  );
}

function rate(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text))
    throw new InvalidArgumentError('Expected numbers, such as 1,0.5.');
  return Number(text);
}
