import { bySize, fitModel } from '../locality/predict/fit.js';
import { type Dimensions, PREDICT_METHODS, type PredictMethod } from '../locality/predict/model.js';
import { answer, checkQuestions } from '../locality/predict/predict.js';
import type { PredictResult } from '../locality/predict/result.js';
import { measureRun } from '../locality/predict/run.js';
import { checkModel, type FittedModel, type SavedModel, savedModel } from '../locality/predict/stored.js';
import type { Input } from '../run/input.js';
import { choice, section, whole } from '../support/fields.js';
import type { CommonOptions, Size } from './common-options.js';
import { checked, optional } from './locality-options.js';
import { type CheckFiles, MEASURING_KEYS, measureInputs } from './measure-inputs.js';

/** Each has the meaning of the command's flag of that name. */
export interface PredictOptions extends Omit<CommonOptions, 'ways'> {
  readonly line?: Size;
  readonly sizes?: readonly Size[];
  readonly dataSizes?: readonly Size[];
  readonly method?: PredictMethod;
  readonly dimensions?: Dimensions;
}

type Inputs = readonly (Input | SavedModel)[];

/** What `setway locality predict --json` writes, and as `model` what `--save` does, which can be an input later. */
export function localityPredict(
  inputs: Inputs,
  options?: PredictOptions,
): Promise<PredictResult & { readonly model: SavedModel }> {
  return predictInputs('localityPredict', inputs, options);
}

/** @internal `caller` names the function or the command in a refusal. */
export async function predictInputs(
  caller: string,
  inputs: Inputs,
  options?: PredictOptions,
  checkFiles?: CheckFiles,
): Promise<PredictResult & { readonly model: FittedModel }> {
  const keys = {
    ...MEASURING_KEYS,
    dataSizes: MEASURING_KEYS.sizes,
    method: optional(choice(PREDICT_METHODS)),
    dimensions: optional(whole(1, 3)).transform((count) => count as Dimensions | undefined),
  };
  const settings = checked(caller, section(keys, ''), options);
  const { line, items, saved, warnings } = await measureInputs(inputs, settings, {
    checkFiles,
    what: 'a saved model',
    read: checkModel,
    itemsOf: ({ runs }) => runs,
    check: (line, runs) => checkQuestions(settings, line, runs),
    measure: measureRun,
  });
  const earlier = saved.find(Boolean);
  const { method = earlier?.method, dimensions } = settings;
  // A saved model answers as it did, whatever a later release would fit to its runs.
  const stands =
    earlier !== undefined &&
    inputs.length === 1 &&
    method === earlier.method &&
    (dimensions ?? earlier.dimensions) === earlier.dimensions;
  const runs = bySize(items);
  const model = stands ? earlier : savedModel(fitModel(runs, { method, dimensions }), runs, line);
  const prediction = answer(model, settings);
  return { ...prediction, warnings: [...warnings, ...prediction.warnings], model };
}
