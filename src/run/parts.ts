import type { Experiment } from '../experiment/experiment.js';
import { partNameKey } from '../experiment/keys.js';
import { suppliedAt } from '../experiment/locate.js';
import {
  isPartObject,
  isPlugInPath,
  PART_KINDS,
  PLUG_IN_KEYS,
  type PlugInKey,
} from '../experiment/part-kinds.js';
import { plugInModules } from '../experiment/plug-ins/files.js';
import type { MachineOptions } from '../machine/machine.js';
import type { AnyPart } from '../policies/part.js';
import { InputError } from '../support/errors.js';
import { refusal } from './refusal.js';
import type { Result } from './result/result.js';

export type PartLookup = MachineOptions['partFor'];

export const builtInPart: PartLookup = ({ spec }, key) =>
  PART_KINDS[key].parts.find(({ name }) => name === spec[key]?.name) as AnyPart<unknown>;

/** Finds the parts that the experiment names: ours, the user's files as they now stand, and a script's. */
export async function partLookupOf(experiment: Experiment): Promise<PartLookup> {
  const own = new Map<string, AnyPart<unknown> | undefined>();
  for (const cache of Object.keys(experiment.machine.caches)) {
    for (const key of PLUG_IN_KEYS) own.set(`${key} ${cache}`, await ownPart(experiment, cache, key));
  }
  return (level, key) => own.get(`${key} ${level.name}`) ?? builtInPart(level, key);
}

async function ownPart(
  experiment: Experiment,
  cache: string,
  key: PlugInKey,
): Promise<AnyPart<unknown> | undefined> {
  const choice = experiment.machine.caches[cache][key];
  if (choice === undefined || PART_KINDS[key].parts.some(({ name }) => name === choice.name))
    return undefined;
  const { partFromFile, partFromScript } = await import('../experiment/plug-ins/own-part.js');
  const path = ['machine', 'caches', cache, key];
  if (!isPlugInPath(choice.name)) {
    const supplied = suppliedAt(experiment, partNameKey(cache, key));
    if (isPartObject(supplied)) return partFromScript(key, supplied, path.join('.'));
    throw refusal(
      experiment,
      path,
      `found ${choice.name}, expected the part itself, or the path of its file`,
    );
  }
  const part = await partFromFile(key, choice.name);
  const unset = Object.keys(part.options ?? {}).find((option) => choice[option] === undefined);
  if (unset === undefined) return part;
  throw refusal(
    experiment,
    path,
    `${choice.name} has gained the option ${unset} since it was loaded; run again`,
  );
}

/**
 * What to throw for a failure of the run: one message with the line, if it came from a plug-in's hook. Catching it
 * here leaves the hooks with nothing around them.
 */
export async function blamePlugIn(experiment: Experiment, thrown: unknown): Promise<unknown> {
  const modules = await plugInModules(experiment).catch(() => []);
  const culprit = modules.find((module) => module.placeOf(thrown) !== undefined);
  if (thrown instanceof InputError) {
    const isPlaced = culprit === undefined || thrown.message.startsWith(culprit.name) || 'cause' in thrown;
    return isPlaced ? thrown : new InputError(`${culprit.placeOf(thrown)}: ${thrown.message}`);
  }
  // We throw only errors, so anything else is a plug-in's, though it has no stack to say whose.
  if (!(thrown instanceof Error) && modules.length > 0) return modules[0].blame(thrown, modules.slice(1));
  return culprit?.blame(thrown) ?? thrown;
}

/** A counter that is not a number would go into the JSON as null. */
export function checkCounters({ experiment, caches }: Pick<Result, 'experiment' | 'caches'>): void {
  for (const [name, cache] of Object.entries(caches)) {
    for (const key of PLUG_IN_KEYS) {
      const bad = Object.entries(cache[key]?.counters ?? {}).find(([, count]) => !Number.isFinite(count));
      if (bad === undefined) continue;
      const part = `${key} ${experiment.machine.caches[name][key]?.name} of ${name}`;
      throw new InputError(`${part}: found ${bad[1]} in the counter ${bad[0]}, expected a number`);
    }
  }
}
