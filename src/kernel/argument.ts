import { existsSync } from 'node:fs';
import { InputError } from '../support/errors.js';

type Defines = Readonly<Record<string, string | number>>;

const WITH_VALUES = /^(.+?):(\s*\w+=.*)$/s;
const BETWEEN_VALUES = /,(?=\s*\w+=)/;

/**
 * The kernel that an argument such as `gemm:N=32,TILE=8` names, and its values together with the `given` ones. A file
 * of exactly that name comes first.
 */
export function splitKernelArgument(
  argument: string,
  given: Defines = {},
): { path: string; defines: Defines } {
  const match = existsSync(argument) ? null : WITH_VALUES.exec(argument);
  if (!match) return { path: argument, defines: given };
  const values = match[2].split(BETWEEN_VALUES).map((setting) => setting.trim().split(/=(.*)/s, 2));
  const twice = values.find(([name]) => Object.hasOwn(given, name));
  if (twice)
    throw new InputError(`${argument}: found ${twice[0]}, which -D also gives; expected one or the other`);
  return { path: match[1], defines: { ...given, ...Object.fromEntries(values) } };
}
