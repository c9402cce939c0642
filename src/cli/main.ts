import { Command, CommanderError, Help } from 'commander';
import { InputError } from '../support/errors.js';
import { VERSION } from '../support/version.js';
import { addDescribeCommand } from './describe.js';
import { addKernelCommands } from './kernel/index.js';
import { addKvCommands } from './kv/index.js';
import { addListCommand } from './list.js';
import { addLocalityCommands } from './locality/index.js';
import { namingFlag } from './naming-flags.js';
import { addReportCommand } from './report.js';
import { addRunCommand } from './run.js';
import { addSweepCommand } from './sweep.js';
import { addTraceCommands } from './trace/index.js';

const FAILURE = 1;
const BAD_INPUT = 2;

function createProgram(): Command {
  // Commands inherit these settings, so they come first.
  const program = new Command('setway')
    .description('A cycle-level simulator of multi-core cache hierarchies')
    .version(VERSION)
    .exitOverride()
    .configureHelp({
      // An option's description says what it means without a value.
      optionDescription: (option) => new Help().optionDescription(option).replace(/ \(preset: .*\)$/, ''),
    })
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'setway:')) });
  addRunCommand(program);
  addDescribeCommand(program);
  addListCommand(program);
  addSweepCommand(program);
  addReportCommand(program);
  addTraceCommands(program);
  addKvCommands(program);
  addLocalityCommands(program);
  addKernelCommands(program);
  return program;
}

/** Prints the failure and returns the exit status. */
function reportFailure(error: unknown): number {
  // Commander has printed its message, the help or the version already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (process.env.SETWAY_DEBUG) console.error(error);
  else console.error(`setway: ${error instanceof Error ? error.message : String(error)}`);
  return error instanceof InputError ? BAD_INPUT : FAILURE;
}

process.on('uncaughtException', (error) => process.exit(reportFailure(error)));
// A reader such as `head` may leave early; that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? undefined : reportFailure(error));
});
// With nobody left to read the warnings, the result is still wanted.
process.stderr.on('error', () => undefined);

const program = createProgram();
if (process.argv.length <= 2) program.outputHelp();
else {
  let chosen = program;
  program.hook('preAction', (_, command) => {
    chosen = command;
  });
  program.parseAsync().catch((error) => {
    process.exitCode = reportFailure(namingFlag(error, chosen));
  });
}
