import { resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { quote } from '../support/values.js';
import { assign } from './assignment.js';
import type { Experiment } from './experiment.js';
import { inherit, readExperimentFile } from './inheritance.js';
import { inheritSource } from './locate.js';
import { applyOverrides, type Overrides, readOverrides } from './overrides.js';
import { DEFAULT_PRESET, presetFile } from './presets.js';
import { computedProgramOf } from './program-argument.js';
import { resolveTree } from './resolve.js';
import { type Origin, type Tree, treeFromPlain } from './tree.js';

export type { ExperimentInput } from './input.js';
export { hadSweep } from './locate.js';
export type { Overrides } from './overrides.js';

/** Loads a YAML or JSON file, or a preset; by default `desktop`. Rejects with an `InputError`. */
export async function loadExperiment(
  fileOrPreset: string | undefined,
  overrides: Overrides = {},
): Promise<Experiment> {
  if (typeof (fileOrPreset ?? '') !== 'string')
    throw new InputError(`loadExperiment: found ${quote(fileOrPreset)}, expected a file or a preset`);
  return resolveTree(await loadTree(fileOrPreset, readOverrides('loadExperiment', overrides)));
}

/** The experiment as written, merged and with its `sweep`, for `assign` to change and `resolveTree` to check. */
export async function loadTree(fileOrPreset: string | undefined, overrides: Overrides = {}): Promise<Tree> {
  const commandLine: Origin = { directory: process.cwd(), layer: 0 };
  const tree = await readExperimentFile(fileOrPreset ?? presetFile(DEFAULT_PRESET), commandLine);
  return applyOverrides(tree, overrides, commandLine);
}

/**
 * Resolves an `ExperimentInput` from a script. Its paths are relative to `baseDirectory`, by default the current
 * directory. Rejects with an `InputError`.
 */
export async function resolveExperiment(
  input: unknown,
  options: { readonly baseDirectory?: string } = {},
): Promise<Experiment> {
  const experiment = await resolveTree(await treeFromInput(input, options.baseDirectory));
  inheritSource(experiment, input as object);
  return experiment;
}

/** One program, named as by `--trace` or written as in `workload`, on a machine that is only there for its line size. */
export async function loadProgram(
  program: unknown,
  { format, line = 64, seed }: { format?: string; line?: number; seed?: number },
): Promise<Experiment> {
  const origin: Origin = { directory: process.cwd(), layer: 0 };
  const machine = { line, caches: { only: { size: line, ways: 1 } } };
  const named =
    typeof program === 'string' && (await computedProgramOf(program, { ...origin, place: program }));
  const item = named || treeFromPlain(typeof program === 'string' ? { trace: program } : program, origin);
  const tree = assign(treeFromPlain({ seed, machine }, origin), ['workload'], {
    kind: 'list',
    origin,
    items: [item],
  });
  return resolveTree(await applyOverrides(tree, { format }, origin), { hasMachine: false });
}

/** As `loadTree`, for an `ExperimentInput` from a script. */
export async function treeFromInput(input: unknown, baseDirectory = '.'): Promise<Tree> {
  const script: Origin = { directory: resolve(baseDirectory), layer: 0 };
  return inherit(treeFromPlain(input, script));
}
