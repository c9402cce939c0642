import type { Command } from 'commander';
import { InputError } from '../support/errors.js';

/**
 * The analyses start a refusal with the option's name in the library, as in `sampleRate: found`. If `command` has
 * that option, this gives the same refusal with the flag in its place, and any other error as it is.
 */
export function namingFlag(error: unknown, command: Command): unknown {
  if (!(error instanceof InputError)) return error;
  const [start, name] = new RegExp(`^(?:${command.name()}: )?(\\w+): `).exec(error.message) ?? [];
  const flag = command.options.find((option) => option.attributeName() === name)?.long;
  // An input may be called `size`.
  if (start === undefined || flag === undefined || command.args.includes(name)) return error;
  return new InputError(`${flag}: ${error.message.slice(start.length)}`);
}
