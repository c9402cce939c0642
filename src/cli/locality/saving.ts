// What the commands that can save their measurements share.
import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { writeFileAtomically } from '../../support/atomic-file.js';
import { InputError } from '../../support/errors.js';
import { isPlainObject } from '../../support/values.js';
import { checkWritable } from '../../support/writable.js';
import { checkDistinct } from '../../trace/distinct-files.js';
import { size } from '../options.js';
import { addCommonOptions, type CommonFlags, checkOutputs } from './options.js';

export interface SavingFlags extends CommonFlags {
  readonly save?: string;
}

export function addSavingOptions(command: Command, saved: string): Command {
  command
    .option('--line <bytes>', `the line size (default: that of ${saved} or experiment given, or 64)`, size)
    .option('--save <file.json>', `also write ${saved}, to give as an input later`);
  return addCommonOptions(command);
}

/** Refuses outputs that cannot be written, or that would replace each other or one of `inputs`. */
export async function checkSaving(flags: SavingFlags, inputs: readonly string[]): Promise<void> {
  const { save, json, html } = flags;
  await checkOutputs(flags, inputs);
  const jsonFile = json === '-' ? undefined : json;
  // In `corun --json a.json b.json` the option takes for its value what was meant as an input.
  if (jsonFile !== undefined && (await holdsInput(jsonFile)))
    throw new InputError(`--json: found ${json}, which holds an input; expected a file for the result`);
  if (save === undefined) return;
  if (!/\.json$/i.test(save))
    throw new InputError(`--save: found "${save}", expected a name that ends in .json`);
  await checkDistinct('--save', save, [...inputs, jsonFile, html]);
  await checkWritable(save);
}

async function holdsInput(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  const { readJson } = await import('../../support/stored.js');
  const content = await readJson(path).catch(() => undefined);
  return isPlainObject(content) && ['kind', 'machine', 'extends', 'workload'].some((key) => key in content);
}

export async function writeSaved(path: string | undefined, saved: object): Promise<void> {
  if (path !== undefined) await writeFileAtomically(path, `${JSON.stringify(saved)}\n`);
}
