import type { Command } from 'commander';
import { InputError } from '../support/errors.js';
import { htmlOption, repeatableOption, setOption } from './options.js';
import { emit, jsonOption } from './output.js';
import { checkHtmlPath, checkJsonPath } from './output-paths.js';
import { withProgress } from './progress.js';
import { writeRunReport } from './report.js';

interface RunFlags {
  trace?: string[];
  format?: string;
  set?: string[];
  json?: string;
  html?: string;
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('simulate a workload on a machine')
    .argument('[experiment]', 'a YAML file or the name of a preset (default: desktop)')
    .addOption(
      repeatableOption(
        '--trace <file>',
        'replace the workload, one program a use: a trace (- is standard input), a kernel (my.c, gemm:N=512) or a generator (zipf:size=1MiB)',
      ),
    )
    .option('--format <name>', 'the format of the traces, where it cannot be detected')
    .addOption(setOption())
    .addOption(jsonOption())
    .addOption(htmlOption())
    .action(async (fileOrPreset: string | undefined, { trace, format, set, json, html }: RunFlags) => {
      await (await import('../trace/open.js')).prepareFor(trace ?? []);
      const [{ hadSweep, loadExperiment }, { runExperiment }, { formatResult }] = await Promise.all([
        import('../experiment/load.js'),
        import('../run/run.js'),
        import('../report/result.js'),
      ]);
      const experiment = await loadExperiment(fileOrPreset, { set, traces: trace, format }).catch(
        async (error) => {
          const { isWorkload } = await import('./inputs.js');
          if (
            !(error instanceof InputError) ||
            fileOrPreset === undefined ||
            !(await isWorkload(fileOrPreset))
          )
            throw error;
          throw new InputError(`${error.message}. To run it as a workload, write --trace ${fileOrPreset}`);
        },
      );
      if ((json ?? '-') !== '-' || html !== undefined) {
        const { holdsExperiment, inputsOf } = await import('./inputs.js');
        // In `setway run --json my.json` the option takes the experiment for its value.
        if (fileOrPreset === undefined && json !== undefined && (await holdsExperiment(json))) {
          throw new InputError(`--json: found ${json}, which holds an experiment; expected it before --json`);
        }
        const inputs = await inputsOf(fileOrPreset, [experiment]);
        await checkJsonPath(json, inputs);
        await checkHtmlPath(html, [json, ...inputs]);
      }
      if (hadSweep(experiment)) {
        console.error('note: running the base point alone; setway sweep runs every point of the sweep');
      }
      const result = await withProgress((onProgress) => runExperiment(experiment, { onProgress }));
      await emit(json, result, () => formatResult(result));
      for (const warning of result.warnings) console.error(`warning: ${warning}`);
      if (html !== undefined) await writeRunReport(html, result);
    });
}
