import { type Command, Option } from 'commander';
import { MAX_KEYS, MAX_REQUESTS, POOL_NAMES } from '../../kv/generate/limits.js';
import type { RequestSource } from '../../kv/requests.js';
import { alternatives } from '../../support/nearest.js';
import { countFrom, repeatableOption, seedOption } from '../options.js';

/** The options that describe a generated workload. Each is undefined unless it was given. */
export interface WorkloadOptions {
  readonly pool?: string;
  readonly requests?: number;
  readonly keys?: number;
  readonly prefill?: boolean;
  readonly startHour?: number;
  readonly seed?: number;
  readonly set?: readonly string[];
}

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

/** The flags among them that were given, such as `--pool`, to refuse beside a trace. */
export function givenWorkloadFlags(options: WorkloadOptions): string[] {
  return workloadOptions()
    .filter((option) => options[option.attributeName() as keyof WorkloadOptions] !== undefined)
    .map((option) => `--${option.name()}`);
}

/** The requests of a YAML file of parameters, if there is one, with the options over it. */
export async function openGenerated(
  file: string | undefined,
  options: WorkloadOptions,
): Promise<RequestSource> {
  const [{ readWorkload }, { generateRequests }] = await Promise.all([
    import('./read-workload.js'),
    import('../../kv/generate/generate.js'),
  ]);
  const { seed, ...workload } = await readWorkload(file, options);
  return generateRequests(workload, seed);
}
