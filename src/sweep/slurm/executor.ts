import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../support/errors.js';
import type { Execution, Executor } from '../execution.js';
import type { SlurmOptions } from '../options.js';
import { failureOf } from '../outcome.js';
import { groupIntoTasks } from '../tasks.js';
import type { Work } from '../work.js';
import { readArrays, submitArray } from './arrays.js';
import { arrayLimit, type QueuedTask, TooManyTasks } from './commands.js';
import { Queue } from './queue.js';
import { resourceFlags } from './resources.js';

const SHORTEST_POLL_MILLISECONDS = 500;
const LONGEST_POLL_MILLISECONDS = 30_000;
/** The pause between two polls, as a share of the time waited so far. */
const POLL_SHARE = 0.05;
/** How long the controller may be out of reach. */
const OUTAGE_MILLISECONDS = 600_000;
/** How long a shared file system may take to show what another host has written. */
const FILE_DELAY_MILLISECONDS = 60_000;
/** Reasons for waiting that time alone does not remove. */
const STUCK =
  /^(Partition(TimeLimit|NodeLimit|Config|Down|Inactive)|JobHeld|BadConstraints|Invalid|\w+PerJob)|requeued.*held/;
/** States in which a task waits until somebody releases it. */
const HELD = /^(REQUEUE_HOLD|RESV_DEL_HOLD|SPECIAL_EXIT)$/;

export interface SlurmConduct {
  /** Return once the points are queued. */
  readonly detach?: boolean;
  readonly onNote?: (note: string) => void;
}

/** Submits the points that are not queued already, and waits for all. Refuses bad options at once. */
export function slurmExecutor(options: SlurmOptions, { detach, onNote }: SlurmConduct = {}): Executor {
  const flags = resourceFlags(options);
  return async (execution) => {
    await submitMissing(execution, flags, onNote);
    if (!detach) await awaitPoints(execution, onNote);
  };
}

async function submitMissing(
  execution: Execution,
  flags: string[],
  onNote: SlurmConduct['onNote'],
): Promise<void> {
  const { folder, missing, share, jobs, signal } = execution;
  if (folder.path.includes('\\')) {
    throw new InputError(
      `${folder.path}: found a backslash, expected a path that Slurm can write its logs to`,
    );
  }
  const queue = await Queue.read(folder);
  const wanted: Work[] = [];
  for (const point of missing.filter(({ key }) => !queue.isQueued(key))) {
    // Its task may have ended between the first look at the folder and the look at the queue.
    if (!(await folder.readPoint(point.key))?.result) wanted.push(point);
  }
  const queued = missing.filter(({ key }) => queue.isQueued(key)).length;
  if (queued > 0) onNote?.(`still in Slurm's queue: ${queued} of the points`);
  if (wanted.length === 0) return;

  await folder.forget(wanted.map(({ key }) => key));
  const tasks = groupIntoTasks(wanted, share);
  let limit = await arrayLimit();
  let earlier = queue.activeArrays;
  for (let first = 0; first < tasks.length; ) {
    signal?.throwIfAborted();
    // Slurm caps each array alone, so under a cap they run one after another.
    const order =
      jobs !== undefined && earlier.length > 0 ? [`--dependency=afterany:${earlier.join(':')}`] : [];
    const next = tasks.slice(first, first + limit);
    try {
      const { id } = await submitArray(folder, next, jobs, [...flags, ...order]);
      onNote?.(`submitted ${next.flat().length} of the points as the Slurm array ${id}`);
      earlier = [id];
      first += next.length;
    } catch (error) {
      if (!(error instanceof TooManyTasks)) throw error;
      if (next.length === 1)
        throw new Error(`${error.message}. The same command submits the rest once queued jobs have ended`);
      // An array that is larger than the limit on queued jobs would never be accepted.
      limit = Math.ceil(next.length / 2);
    }
  }
}

/** Judges by the points' files. The queue only tells when it is no use to wait for one. */
async function awaitPoints(execution: Execution, onNote: SlurmConduct['onNote']): Promise<void> {
  const { folder, missing, signal, onOutcome } = execution;
  const arrays = await readArrays(folder);
  const open = new Set(missing.map(({ key }) => key));
  const completedAt = new Map<string, number>();
  const notedObstacles = new Set<string>();
  const startedAt = Date.now();
  let answeredAt = startedAt;

  const isLate = (key: string, queue: Queue): boolean => {
    if (queue.find(key)?.task?.state !== 'COMPLETED') return false;
    if (!completedAt.has(key)) completedAt.set(key, Date.now());
    return Date.now() - Number(completedAt.get(key)) < FILE_DELAY_MILLISECONDS;
  };

  const settle = async (queue: Queue): Promise<void> => {
    answeredAt = Date.now();
    for (const key of open) {
      const task = queue.find(key)?.task;
      const obstacle = task && obstacleTo(task);
      if (task && obstacle !== undefined && !notedObstacles.has(obstacle)) {
        notedObstacles.add(obstacle);
        onNote?.(`Slurm does not start the array ${task.arrayId}: ${obstacle}`);
      }
      if (queue.isQueued(key)) continue;
      const outcome = await folder.readPoint(key);
      if (outcome === undefined && isLate(key, queue)) continue;
      open.delete(key);
      onOutcome(key, outcome ?? { error: queue.explain(key) });
    }
  };

  const endure = (error: unknown): void => {
    if (Date.now() - answeredAt < OUTAGE_MILLISECONDS) return;
    throw new Error(`${failureOf(error).error}. The tasks stay queued, and the same command resumes`);
  };

  for (;;) {
    await Queue.read(folder, arrays).then(settle, endure);
    if (open.size === 0) return;
    const pause = Math.max(SHORTEST_POLL_MILLISECONDS, (Date.now() - startedAt) * POLL_SHARE);
    await sleep(Math.min(pause, LONGEST_POLL_MILLISECONDS), undefined, { signal }).catch(() =>
      signal?.throwIfAborted(),
    );
  }
}

function obstacleTo({ state, reason }: QueuedTask): string | undefined {
  if (HELD.test(state)) return state;
  return state === 'PENDING' && STUCK.test(reason) ? reason : undefined;
}
