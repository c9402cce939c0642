import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { InputError } from '../../support/errors.js';

const DEFAULT_ARRAY_LIMIT = 1001;
const NAMES_A_QUERY = 1000;
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;
/** What `sbatch` says of a request that the cluster can never grant. */
const BAD_REQUEST = /invalid|can not be satisfied|configuration is not available|PerJob/i;
/** A limit on the jobs that a user or an account has queued. Each task of an array counts. */
const SUBMIT_LIMIT = /(Max|Grp)SubmitJob/;
/** These would hide queued tasks, make `sbatch` wait for its array, or keep errors out of the logs. */
const HARMFUL_VARIABLE = /^(SQUEUE_.*|SBATCH_WAIT|SBATCH_ERROR)$/;

/** `sbatch` has queued nothing, and might accept fewer tasks. */
export class TooManyTasks extends Error {}

/** A task that the controller still knows of. It forgets ended ones after a few minutes. */
export interface QueuedTask {
  readonly name: string;
  readonly arrayId: string;
  readonly index: number;
  readonly state: string;
  readonly reason: string;
  readonly hasEnded: boolean;
}

/** By name and not by number, so that an array is found even if its submitter was killed before it heard back. */
export async function queuedTasks(names: readonly string[]): Promise<QueuedTask[]> {
  const tasks: QueuedTask[] = [];
  for (let first = 0; first < names.length; first += NAMES_A_QUERY) {
    const wanted = `--name=${names.slice(first, first + NAMES_A_QUERY).join(',')}`;
    const flags = ['--noheader', '--all', '--array', '--states=all', '--format=%j|%F|%K|%T|%r', wanted];
    // With SLURM_CLUSTERS, a line with the cluster's name can come first.
    for (const line of (await call('squeue', flags)).split('\n').filter((each) => each.includes('|'))) {
      const [name, arrayId, index, state, reason] = line.trim().split('|');
      tasks.push({ name, arrayId, index: Number(index), state, reason, hasEnded: ENDED.test(state) });
    }
  }
  return tasks;
}

/** The most tasks in one array. */
export async function arrayLimit(): Promise<number> {
  const config = await call('scontrol', ['show', 'config']).catch(() => '');
  const indices = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_ARRAY_LIMIT);
  if (indices === 0) throw new InputError('Slurm: found MaxArraySize=0, expected a cluster with job arrays');
  return Math.min(indices, Number(/max_array_tasks=(\d+)/.exec(config)?.[1] ?? indices));
}

/** Returns the array's number. */
export async function submit(flags: readonly string[], script: string): Promise<string> {
  const output = await call('sbatch', ['--parsable', ...flags, script]);
  const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
  if (id === undefined) throw new Error(`sbatch: found the answer "${output.trim()}", expected a job number`);
  return id;
}

async function call(program: string, args: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { env: environment(), maxBuffer: 256 << 20 })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === 'ENOENT')
      throw new InputError(`found no ${program} on PATH, expected a host with Slurm's commands`);
    const complaint = (stderr?.trim() || message).replaceAll(`${program}: `, '').replaceAll('error: ', '');
    const text = `${program}: ${complaint.split('\n').join('; ')}`;
    if (program === 'sbatch' && SUBMIT_LIMIT.test(text)) throw new TooManyTasks(text);
    throw program === 'sbatch' && BAD_REQUEST.test(text) ? new InputError(text) : new Error(text);
  }
}

function environment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !HARMFUL_VARIABLE.test(name));
  // Only `sbatch` reads SBATCH_CLUSTERS, so the others would ask a cluster that has none of the tasks.
  const clusters = process.env.SLURM_CLUSTERS ?? process.env.SBATCH_CLUSTERS;
  return { ...Object.fromEntries(kept), SLURM_CLUSTERS: clusters };
}
