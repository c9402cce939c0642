import { stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Experiment } from '../experiment/experiment.js';
import { plugInFiles } from '../experiment/plug-ins/files.js';
import { DEFAULT_PRESET, presetFile, presetNames } from '../experiment/presets.js';
import { computedProgramOf } from '../experiment/program-argument.js';
import { childOf, plainFromTree } from '../experiment/tree.js';
import { treeFromYaml } from '../experiment/yaml-tree.js';
import { readTextFile } from '../support/text-file.js';
import { pathsIn } from '../support/values.js';

const MAX_FILE_BYTES = 1024 * 1024;

/** The files that a command reads for these experiments, which it has loaded from `fileOrPreset`. */
export async function inputsOf(
  fileOrPreset: string | undefined,
  experiments: readonly Experiment[],
): Promise<string[]> {
  const files = new Set(await chainOf(fileOrPreset ?? presetFile(DEFAULT_PRESET), '.'));
  for (const experiment of experiments) {
    for (const file of [...pathsIn(experiment), ...(await plugInFiles(experiment))]) files.add(file);
  }
  return [...files];
}

/** Whether a file is JSON with the keys of an experiment, which no result has at its top. */
export async function holdsExperiment(path: string): Promise<boolean> {
  try {
    if (!(await stat(path)).isFile()) return false;
    const content = JSON.parse(await readTextFile(path, path, MAX_FILE_BYTES));
    return Object.hasOwn(content, 'machine') || Object.hasOwn(content, 'extends');
  } catch {
    return false;
  }
}

/** Whether an argument that should name an experiment looks like a value for `--trace`. */
export async function isWorkload(argument: string): Promise<boolean> {
  if (/\.(ya?ml|json)$/i.test(argument) || presetNames().includes(argument.toLowerCase())) return false;
  const status = await stat(argument).catch(() => undefined);
  if (status === undefined)
    return computedProgramOf(argument, { directory: process.cwd(), layer: 0 }).then(Boolean, () => true);
  if (!status.isFile()) return status.isDirectory();
  const text = await readTextFile(argument, argument, MAX_FILE_BYTES).catch(() => '');
  return !/\b(machine|extends)"?\s*:/i.test(text);
}

/** A file and all that it extends. Loading has shown that the chain ends. */
async function chainOf(fileOrPreset: string, directory: string): Promise<string[]> {
  const named = resolve(directory, fileOrPreset);
  const status = await stat(named).catch(() => undefined);
  const isPreset = status === undefined || status.isDirectory();
  // A pipe cannot be read again.
  if (!isPreset && !status.isFile()) return [];
  const path = isPreset ? presetFile(fileOrPreset.toLowerCase()) : named;
  const text = await readTextFile(path, path, MAX_FILE_BYTES).catch(() => '');
  const tree = treeFromYaml(text, () => ({ directory, layer: 0 }));
  const parent = tree && plainFromTree(childOf(tree, 'extends'));
  return [path, ...(typeof parent === 'string' ? await chainOf(parent, dirname(path)) : [])];
}
