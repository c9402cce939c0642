import { Command } from 'commander';
import { expect, vi } from 'vitest';
import { addDescribeCommand } from '../../src/cli/describe.js';
import { addListCommand } from '../../src/cli/list.js';
import { addLocalityCommands } from '../../src/cli/locality/index.js';
import { addRunCommand } from '../../src/cli/run.js';
import { addSweepCommand } from '../../src/cli/sweep.js';
import { addTraceCommands } from '../../src/cli/trace/index.js';
import { InputError } from '../../src/support/errors.js';

const COMMANDS = [
  addRunCommand,
  addDescribeCommand,
  addListCommand,
  addSweepCommand,
  addTraceCommands,
  addLocalityCommands,
];

/** Runs a command without the cost of a process. `refusal` is the message of an InputError. */
export async function setwayHere(args, cwd = '.') {
  const outcome = { refusal: undefined, stdout: '', stderr: '' };
  const into = (stream) => (text) => {
    outcome[stream] += text;
    return true;
  };
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation(into('stdout')),
    vi.spyOn(console, 'error').mockImplementation((line) => into('stderr')(`${line}\n`)),
  ];
  const before = process.cwd();
  process.chdir(cwd);
  try {
    const program = new Command().exitOverride();
    for (const add of COMMANDS) add(program);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    outcome.refusal = error.message;
  } finally {
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
  return outcome;
}

export const refused = (message) => ({
  refusal: expect.stringMatching(message),
  stdout: '',
  stderr: expect.any(String),
});
