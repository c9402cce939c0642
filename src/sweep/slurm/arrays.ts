import { randomBytes } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { join as shellWords } from 'shlex';
import { InputError } from '../../support/errors.js';
import { packagePath } from '../../support/package-path.js';
import { readIntactJson, type SweepFolder } from '../folder.js';
import type { Task } from '../tasks.js';
import { submit, TooManyTasks } from './commands.js';

const SLURM = 'slurm';
const TASKS = 'tasks.json';
const SCRIPT = 'job.sh';
/** The time comes first, so that names sort by age. */
const ARRAY_NAME = /^setway-\d{8}T\d{9}-[0-9a-f]{6}$/;

/** A submission. Its name is that of the job, and of its folder with the script, the tasks and their logs. */
export interface JobArray {
  readonly name: string;
  readonly tasks: readonly Task[];
}

/** Oldest first. */
export async function readArrays(folder: SweepFolder): Promise<JobArray[]> {
  const names = await readdir(join(folder.path, SLURM)).catch(() => []);
  const arrays: JobArray[] = [];
  for (const name of names.filter((each) => ARRAY_NAME.test(each)).sort()) {
    arrays.push({ name, tasks: await readTasks(folder, name) });
  }
  return arrays;
}

/** None where the file is missing or damaged. */
export async function readTasks(folder: SweepFolder, name: string): Promise<Task[]> {
  const tasks = await readIntactJson(join(folder.path, SLURM, name, TASKS));
  return Array.isArray(tasks) ? tasks : [];
}

export function logOf(folder: SweepFolder, name: string, index: number): string {
  return join(folder.name, SLURM, name, `${index}.log`);
}

/** The files come first, so that whatever is queued can be found from the folder. */
export async function submitArray(
  folder: SweepFolder,
  tasks: readonly Task[],
  mostRunning: number | undefined,
  flags: readonly string[],
): Promise<JobArray & { readonly id: string }> {
  const name = `setway-${new Date().toISOString().replace(/[-:.Z]/g, '')}-${randomBytes(3).toString('hex')}`;
  const home = join(folder.path, SLURM, name);
  await mkdir(home, { recursive: true });
  await folder.write(join(SLURM, name, TASKS), [JSON.stringify(tasks)]);
  await folder.write(join(SLURM, name, SCRIPT), [batchScript(folder, name)]);
  const array = `--array=0-${tasks.length - 1}${mostRunning === undefined ? '' : `%${mostRunning}`}`;
  const logs = `--output=${home.replaceAll('%', '%%')}/%a.log`;
  const own = [`--job-name=${name}`, array, '--ntasks=1', `--chdir=${home}`, logs];
  try {
    return { name, tasks, id: await submit([...own, ...flags], join(home, SCRIPT)) };
  } catch (error) {
    // After any other failure, such as a time-out, the array may have been queued all the same.
    if (error instanceof InputError || error instanceof TooManyTasks) await rm(home, { recursive: true });
    throw error;
  }
}

/** The folder's path is the only text of the user's in it. */
function batchScript(folder: SweepFolder, name: string): string {
  const command = shellWords([process.execPath, packagePath('dist/sweep/slurm/task.js'), folder.path, name]);
  return `#!/bin/sh\nexec ${command} "$SLURM_ARRAY_TASK_ID"\n`;
}
