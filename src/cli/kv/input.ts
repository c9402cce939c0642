import { type Command, InvalidArgumentError, Option } from 'commander';
import { canonicalFormat, isParameterFile, KV_FORMATS, TIME_UNITS } from '../../kv/formats/names.js';
import type { OpenOptions } from '../../kv/open.js';
import type { RequestSource } from '../../kv/requests.js';
import type { WorkloadOptions } from '../../library/kv-workload.js';
import { InputError } from '../../support/errors.js';
import { alternatives } from '../../support/nearest.js';
import { countFrom } from '../options.js';
import { checkJsonPath } from '../output-paths.js';
import { withProgress } from '../progress.js';
import { addWorkloadOptions, givenWorkloadFlags, refusePoolName } from './workload-options.js';

export interface InputOptions extends WorkloadOptions, OpenOptions {
  readonly warmup?: number;
  readonly limit?: number;
  readonly json?: string;
}

const TRACE_ENDING = /\.(csv|tsv|txt|bin|oracle-?general)(\.(gz|xz|zst|bz2|zip))?$/i;

/** The argument and the options by which a command takes a trace or a generated workload. */
export function addInput(command: Command): Command {
  command
    .argument('[trace]', "a key-value trace (- is standard input), or a YAML file of a workload's parameters")
    .addOption(
      new Option(
        '--format <name>',
        `the trace's format, where it cannot be detected: ${KV_FORMATS.join(', ')}`,
      ).argParser((text) => choice(canonicalFormat(text), KV_FORMATS)),
    )
    .addOption(
      new Option('--time-unit <unit>', 'of a time column whose name does not say').choices(
        Object.keys(TIME_UNITS),
      ),
    )
    .addOption(
      new Option(
        '--limit <count>',
        'stop after so many requests, not counting a prefill or a warm-up',
      ).argParser(countFrom(1)),
    );
  return addWorkloadOptions(command);
}

export function warmupOption(): Option {
  return new Option('--warmup <count>', 'serve so many requests before counting').argParser(countFrom(0));
}

/** The options that say what a get does. */
export function addFillOptions(command: Command): Command {
  return command
    .option('--fill', 'a get that misses stores its object (default, unless the workload has its own writes)')
    .option('--no-fill', 'only writes store')
    .addOption(
      new Option('--ignore-ops', 'take every request as a get that fills, and ignore TTLs').conflicts('fill'),
    );
}

export function choice<Name extends string>(text: string, names: readonly Name[]): Name {
  const name = names.find((each) => each === text.toLowerCase());
  if (name === undefined) throw new InvalidArgumentError(`Expected ${alternatives(names)}.`);
  return name;
}

/** In `kv simulate --json trace.csv` the option takes for its value what was meant as the input. */
export function refuseTraceName(option: string, path: string | undefined): void {
  if (!TRACE_ENDING.test(path ?? '')) return;
  throw new InputError(`${option}: found ${path}, the name of a trace; expected a file for the result`);
}

/** Opens the input, shows progress while `use` reads it, and prints the warnings of the result. */
export async function withRequests<Result extends { readonly warnings: readonly string[] }>(
  path: string | undefined,
  options: InputOptions,
  use: (source: RequestSource) => Promise<Result>,
): Promise<Result> {
  refusePoolName(path);
  refuseTraceName('--json', options.json);
  await checkJsonPath(options.json, [path]);
  const [{ withProgressReports }, { withLimit }] = await Promise.all([
    import('../../kv/sources.js'),
    import('../../kv/warmup.js'),
  ]);
  const opened = await open(path, options);
  try {
    const source = withLimit(opened, options);
    const result = await withProgress((show) => use(show ? withProgressReports(source, show) : source));
    for (const warning of result.warnings) console.error(`warning: ${warning}`);
    return result;
  } finally {
    await opened.close?.();
  }
}

async function open(
  path: string | undefined,
  options: InputOptions,
): Promise<RequestSource & { close?(): Promise<void> }> {
  const flags = givenWorkloadFlags(options);
  if (path === undefined && flags.length === 0) {
    throw new InputError('found no input, expected a trace, a YAML file of parameters, or --pool');
  }
  if (path === undefined || isParameterFile(path)) {
    const flag = options.format ? '--format' : options.timeUnit && '--time-unit';
    if (flag) throw new InputError(`found ${flag} with a generated workload, expected it only with a trace`);
    return (await import('../../library/kv-workload.js')).openGenerated(path, options);
  }
  if (flags.length > 0) {
    const hint = flags[0] === '--requests' ? '; --limit shortens a trace' : '';
    throw new InputError(
      `found ${flags[0]} with the trace ${path}, expected it only for a generated workload${hint}`,
    );
  }
  const { format, timeUnit } = options;
  return (await import('../../kv/open.js')).openRequests(path, { format, timeUnit });
}
