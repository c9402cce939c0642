import { checkSharing, MAX_PARTS, predictCorun } from '../locality/corun/corun.js';
import { MAX_PROGRAMS, measureProfile } from '../locality/corun/profile.js';
import type { CorunResult } from '../locality/corun/result.js';
import { CORUN_MODELS, type CorunModel } from '../locality/corun/shared-cache.js';
import { checkProfiles, type SavedProfiles, savedProfiles } from '../locality/corun/stored.js';
import type { Input } from '../run/input.js';
import { choice, listOf, real, section, whole } from '../support/fields.js';
import type { CommonOptions, Size } from './common-options.js';
import { checked, optional } from './locality-options.js';
import { type CheckFiles, MEASURING_KEYS, measureInputs } from './measure-inputs.js';

/** Each has the meaning of the command's flag of that name. */
export interface CorunOptions extends Omit<CommonOptions, 'ways'> {
  readonly line?: Size;
  readonly sizes?: readonly Size[];
  readonly rates?: readonly number[];
  readonly parts?: number;
  readonly caches?: number;
  readonly model?: CorunModel;
}

type Inputs = readonly (Input | SavedProfiles)[];
type Outcome = CorunResult & { readonly profiles: SavedProfiles };

/** What `setway locality corun --json` writes, and as `profiles` what `--save` does, which can be an input later. */
export function localityCorun(inputs: Inputs, options?: CorunOptions): Promise<Outcome> {
  return corunInputs('localityCorun', inputs, options);
}

/** @internal `caller` names the function or the command in a refusal. */
export async function corunInputs(
  caller: string,
  inputs: Inputs,
  options?: CorunOptions,
  checkFiles?: CheckFiles,
): Promise<Outcome> {
  const keys = {
    ...MEASURING_KEYS,
    rates: optional(listOf(real(1e-6, 1e6), 'numbers from 1e-6 to 1e6', MAX_PROGRAMS)),
    parts: optional(whole(1, MAX_PARTS)),
    caches: optional(whole(2, MAX_PROGRAMS)),
    model: optional(choice(CORUN_MODELS)),
  };
  const settings = checked(caller, section(keys, ''), options);
  const { line, items, warnings } = await measureInputs(inputs, settings, {
    what: 'saved profiles',
    checkFiles,
    read: checkProfiles,
    itemsOf: ({ programs }) => programs,
    check: (line, programs) => checkSharing(settings, line, programs),
    measure: measureProfile,
  });
  return { ...predictCorun(items, line, settings), warnings, profiles: savedProfiles(items, line) };
}
