import type { Experiment } from '../experiment/experiment.js';
import { locate } from '../experiment/locate.js';
import { InputError } from '../support/errors.js';

/** An InputError about a key of the experiment, with the line where it was written. */
export function refusal(experiment: Experiment, path: (string | number)[], problem: string): InputError {
  const place = locate(experiment, path);
  return new InputError(`${place === undefined ? '' : `${place}: `}${path.join('.')}: ${problem}`);
}
