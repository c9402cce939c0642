import { type ExperimentInput, loadExperiment, resolveExperiment } from '../experiment/load.js';
import { section } from '../support/fields.js';
import { RUN_KEYS, readOptions } from '../support/options.js';
import type { Result } from './result/result.js';
import { type RunOptions, runExperiment } from './run.js';

/**
 * Runs an experiment: a YAML file, the name of a preset, or an object with the same keys as the file, such as one
 * from `loadExperiment`. Rejects with an `InputError` if the experiment, a trace or a plug-in is at fault.
 */
export async function simulate(
  experiment: string | ExperimentInput,
  options: RunOptions = {},
): Promise<Result> {
  readOptions('simulate', section(RUN_KEYS, ''), options);
  const resolved = await (typeof experiment === 'string'
    ? loadExperiment(experiment)
    : resolveExperiment(experiment));
  return runExperiment(resolved, options);
}
