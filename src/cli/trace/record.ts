import { existsSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import type { Command } from 'commander';
import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { checkDistinct } from '../../trace/distinct-files.js';
import type { Length } from '../../trace/record/excerpt.js';
import type { Written } from '../../trace/record/record.js';
import { withProgress } from '../progress.js';

interface Options {
  readonly out: string;
  readonly skip?: string;
  readonly limit?: string;
  readonly finish?: boolean;
}

const PROGRAM_STREAMS = /^(-|\/dev\/std(out|err)|\/(dev|proc\/self)\/fd\/[12])$/;

export function addRecordCommand(trace: Command): void {
  trace
    .command('record')
    .description('record a Linux program, with its threads, through Valgrind')
    .usage('--out <file> [options] -- <program> [arguments...]')
    .argument('<command...>', 'the program and its arguments, after --')
    .requiredOption(
      '--out <file>',
      'the trace to write, such as program.swt; add .gz, .xz or .zst to compress',
    )
    .option('--skip <length>', 'leave out the first accesses (10M), or instructions ("5M instructions")')
    .option('--limit <length>', 'record no more than this after the skip, and then stop the program')
    .option('--finish', 'after the limit, let the program run to its end')
    .action(record);
}

async function record(command: string[], options: Options): Promise<void> {
  const { out, finish } = options;
  const [skip, limit] = [
    await lengthOf('--skip', options.skip, 0),
    await lengthOf('--limit', options.limit, 1),
  ];
  if (finish && !limit) throw new InputError('--finish: found it without --limit, expected both or neither');
  if (PROGRAM_STREAMS.test(out)) {
    throw new InputError(`--out: found ${out}, where the program's own output goes; expected a file`);
  }
  await checkDistinct('--out', out, [...command.filter((word) => !isFolder(word)), '-']);
  const { recordProgram } = await import('../../trace/record/record.js');
  const { ending, warnings } = await withProgress((onProgress) =>
    recordProgram(command, out, {
      skip,
      limit,
      finish,
      onProgress,
      onWritten: (written) => announce(out, written, finish),
    }),
  );
  for (const warning of warnings) console.error(`warning: ${warning}`);
  if (ending === undefined) return;
  if ('status' in ending) process.exitCode = ending.status;
  else {
    console.error(
      `warning: ${command[0]} was ended by ${ending.signal}; the trace has what it did until then`,
    );
    process.exitCode = 128 + constants.signals[ending.signal];
  }
}

/** The trace may well lie in a folder that the program is given. */
function isFolder(word: string): boolean {
  return existsSync(word) && statSync(word).isDirectory();
}

async function lengthOf(
  option: string,
  text: string | undefined,
  least: number,
): Promise<Length | undefined> {
  if (text === undefined) return undefined;
  const [{ span }, { parseSpan }] = await Promise.all([
    import('../../experiment/span-field.js'),
    import('../../experiment/span.js'),
  ]);
  const kind = span(least, ['instructions']);
  const value = kind.read(text);
  if (value === undefined) throw new InputError(`${option}: found "${text}", expected ${kind.expected}`);
  return parseSpan(value) as Length;
}

function announce(path: string, written: Written, finish: boolean | undefined): void {
  const { instructions, accesses, threads, reachedLimit } = written;
  const counts =
    `${formatNumber(instructions)} instructions and ${formatNumber(accesses - instructions)} data accesses ` +
    `of ${threads} ${threads === 1 ? 'thread' : 'threads'}`;
  const next = finish ? 'the program runs on' : 'stopping the program';
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  console.error(`${path}: ${counts}${reachedLimit ? `; that is the limit, ${next}` : ''}`);
}
