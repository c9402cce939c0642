import type { Experiment } from '../../experiment/experiment.js';
import type { Machine } from '../../machine/machine.js';
import { sum } from '../../support/collections.js';
import type { Schedule } from '../schedule/schedule.js';
import { cacheResultOf } from './caches.js';
import { coreResultsOf } from './cores.js';
import { programResultsOf } from './programs.js';
import { RESULT_VERSION, type Result } from './result.js';
import { coherenceResultOf, memoryResultOf, networkResultOf, translationResultOf } from './uncore.js';
import { warningsAbout } from './warnings.js';

/** Reads the result off a machine whose run is over. */
export function collectResult(
  experiment: Experiment,
  machine: Machine,
  schedule: Schedule,
): Omit<Result, 'host'> {
  const cycles = schedule.elapsed();
  const cores = coreResultsOf(machine, schedule.threads);
  const instructions = cores.map((core) => core.instructions);
  const caches = Object.fromEntries(
    machine.layout.levels.map((level) => [level.name, cacheResultOf(machine, level, instructions)]),
  );
  const samples = schedule.measurement.sampler?.finish(cycles);
  const network = networkResultOf(machine, cycles);
  const memory = memoryResultOf(machine, cycles);
  const coherence = coherenceResultOf(machine);
  const programs = programResultsOf(machine, schedule.threads, {
    experiment,
    cycles,
    network,
    coherence,
    memory,
  });
  return {
    version: RESULT_VERSION,
    experiment,
    cycles,
    instructions: sum(instructions),
    cores,
    caches,
    coherence,
    ...(machine.spec.translation && { translation: translationResultOf(machine) }),
    network,
    memory,
    ...(programs !== undefined && { programs }),
    ...(samples !== undefined && { samples }),
    warnings: warningsAbout({ experiment, cycles, cores, caches, network, memory }, machine, schedule),
  };
}
