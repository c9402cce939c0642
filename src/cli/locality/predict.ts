import { type Command, Option } from 'commander';
import type { PredictOptions } from '../../library/predict.js';
import { countFrom, INPUT_HELP, sizeList } from '../options.js';
import { withProgress } from '../progress.js';
import { deliver } from './options.js';
import { addSavingOptions, checkSaving, type SavingFlags, writeSaved } from './saving.js';

export function addPredictCommand(locality: Command): void {
  const command = locality
    .command('predict')
    .description(
      "predict a program's miss ratio on any input and in any cache, from runs on two or more inputs",
    )
    .argument('<run...>', `${INPUT_HELP}; or a saved model`)
    .option('--sizes <list>', 'cache sizes (default: 32KiB,256KiB,1MiB,8MiB,32MiB)', sizeList)
    .option(
      '--data-sizes <list>',
      "inputs, by the data that they touch (default: 1 to 256 times the largest run's)",
      sizeList,
    )
    .addOption(
      new Option(
        '--method <name>',
        'one pattern for each group of reuses, or a mixture (default: single)',
      ).choices(['single', 'multi']),
    )
    .option(
      '--dimensions <count>',
      "of the program's data, 1 to 3 (default: what fits better)",
      countFrom(1, 3),
    );
  addSavingOptions(command, 'the model').action(
    async (inputs: string[], flags: PredictOptions & SavingFlags) => {
      await checkSaving(flags, inputs);
      const { save, json, html, ...options } = flags;
      const [{ predictInputs }, { predictionText }, { predictionPage }] = await Promise.all([
        import('../../library/predict.js'),
        import('../../report/locality/predict-text.js'),
        import('../../report/locality/predict-page.js'),
      ]);
      const { model, ...result } = await withProgress((onProgress) =>
        predictInputs('predict', inputs, { ...options, onProgress }, (files) => checkSaving(flags, files)),
      );
      await writeSaved(save, model);
      await deliver(
        { json, html },
        result,
        () => predictionText(result),
        () => predictionPage(result, model),
      );
    },
  );
}
