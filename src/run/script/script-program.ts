import type { Experiment, ScriptProgram } from '../../experiment/experiment.js';
import { suppliedAt } from '../../experiment/locate.js';
import type { Accesses } from '../../experiment/script-access.js';
import { FileSource } from '../../trace/trace-source.js';
import { refusal } from '../refusal.js';
import type { Program } from '../workload.js';
import { ScriptBackend } from './script-backend.js';

/** The program at this place in the workload. It holds nothing until it is read. */
export function scriptProgram(
  experiment: Experiment,
  index: number,
  signal: AbortSignal | undefined,
): Program {
  const { threads, replay } = experiment.workload[index] as ScriptProgram;
  const path = ['workload', index, 'accesses'];
  const accesses = suppliedAt(experiment, path) as Accesses | undefined;
  if (accesses === undefined)
    throw refusal(experiment, path, 'only the script that supplied them can run them');
  const backend = new ScriptBackend(accesses, path.join('.'), threads, signal);
  return { sources: [new FileSource(backend)], replay, warnings: () => backend.warnings() };
}
