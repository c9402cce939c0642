import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { parseCount } from '../../src/support/units.js';

export interface Options {
  readonly dinero?: string;
  readonly champsim?: string;
  readonly champsim4?: string;
  readonly libcachesim?: string;
  readonly polybench?: string;
  readonly rows?: readonly string[];
  readonly list?: boolean;
  readonly accesses: number;
  readonly runs: number;
  readonly cache: string;
  readonly recording?: string;
  readonly champsimTrace?: string;
  readonly prepare?: boolean;
}

export function parseOptions(): Options {
  return new Command('npm run bench --')
    .description('time whole setway processes beside other simulators')
    .option('--dinero <path>', 'the program dineroIV', existingPath)
    .option('--champsim <path>', 'the program champsim, in its default configuration', existingPath)
    .option('--champsim4 <path>', 'the same with num_cores 4', existingPath)
    .option('--libcachesim <folder>', "the folder of libCacheSim's programs", existingPath)
    .option('--polybench <folder>', 'PolyBench/C 4.2.1', existingPath)
    .option('--rows <words>', 'only rows whose names contain one of these, comma-separated', words)
    .option('--list', 'print the names of the rows, and stop')
    .option('--accesses <count>', 'the length of each trace, such as 2M', count, 40_000_000)
    .option('--runs <count>', 'how many runs a time is the best of', count, 3)
    .option('--cache <folder>', 'where inputs are made and reused', path, join(tmpdir(), 'setway-bench'))
    .option('--recording <file>', 'a plain lackey trace to use in place of recording gzip', existingPath)
    .option('--champsim-trace <file>', 'an xz-compressed ChampSim trace for the ChampSim rows', existingPath)
    .option('--prepare', 'make the inputs, and stop')
    .parse()
    .opts<Options>();
}

/** npm runs a script in the package's folder, wherever the user typed the path. */
function path(text: string): string {
  return resolve(process.env.INIT_CWD ?? '.', text);
}

function existingPath(text: string): string {
  if (!existsSync(path(text))) throw new InvalidArgumentError('There is no such file.');
  return path(text);
}

function count(text: string): number {
  const value = parseCount(text);
  if (!value) throw new InvalidArgumentError('Expected a count of at least 1.');
  return value;
}

function words(text: string): string[] {
  return text.split(',');
}
