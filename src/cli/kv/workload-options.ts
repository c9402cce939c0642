import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { MAX_KEYS, MAX_REQUESTS, POOL_NAMES } from '../../kv/generate/limits.js';
import type { WorkloadOptions } from '../../library/kv-workload.js';
import { InputError } from '../../support/errors.js';
import { alternatives } from '../../support/nearest.js';
import { countFrom, repeatableOption, seedOption } from '../options.js';

function workloadOptions(): Option[] {
  return [
    new Option('--pool <name>', `generate the requests of this pool: ${alternatives(POOL_NAMES)}`),
    new Option('--requests <count>', 'how many to generate (default: 1M)').argParser(
      countFrom(1, MAX_REQUESTS),
    ),
    new Option('--keys <count>', 'how many stored keys are live at a time').argParser(countFrom(2, MAX_KEYS)),
    new Option('--prefill', 'first set every key that is live at the start'),
    new Option('--start-hour <hour>', 'follow the daily cycle from this hour, in UTC').argParser(
      countFrom(0, 23),
    ),
    seedOption(),
    repeatableOption('--set <key=value>', 'change a parameter of the workload, as in popular.skew=1.1'),
  ];
}

export function addWorkloadOptions(command: Command): Command {
  for (const option of workloadOptions()) command.addOption(option);
  return command;
}

/** In `kv simulate etc` the name of a pool stands where a file belongs. */
export function refusePoolName(path: string | undefined): void {
  const pool = POOL_NAMES.find((name) => name === path?.toLowerCase());
  if (path === undefined || pool === undefined || existsSync(path)) return;
  throw new InputError(`${path}: found no such file; --pool ${pool} generates that pool's requests`);
}

/** The flags among them that were given, such as `--pool`, to refuse beside a trace. */
export function givenWorkloadFlags(options: WorkloadOptions): string[] {
  return workloadOptions()
    .filter((option) => options[option.attributeName() as keyof WorkloadOptions] !== undefined)
    .map((option) => `--${option.name()}`);
}
