import { access, constants, stat } from 'node:fs/promises';
import { type Experiment, isComputed } from '../experiment/experiment.js';
import { refusal as refusalAt, type Tree } from '../experiment/tree.js';
import { refusal } from '../run/refusal.js';
import { placeThreads } from '../run/seating.js';
import { describeSystemError } from '../support/system-error.js';
import type { Path } from '../support/values.js';
import { isStandardInput } from '../trace/bytes/input.js';
import type { AccessSource } from '../trace/source.js';

/** The paths of a program's traces. */
export function tracesOf(program: Experiment['workload'][number]): string[] {
  return isComputed(program) ? [] : [program.trace ?? []].flat();
}

/** Code from a script can neither go to a worker, nor be checked for changes when a sweep resumes. */
export function refuseCode(tree: Tree, path: Path = []): void {
  if (tree.kind !== 'scalar') {
    const children = tree.kind === 'list' ? tree.items.entries() : tree.entries;
    for (const [key, child] of children) refuseCode(child, [...path, key]);
  } else if (typeof tree.value === 'function' || (typeof tree.value === 'object' && tree.value !== null)) {
    const problem =
      'found code or an object from a script, which cannot go to a worker thread; ' +
      'expected the path of a plug-in or of a trace. Call simulate to run it in this thread';
    throw refusalAt(tree.origin, path, problem);
  }
}

/** Refuses what a run would refuse before it reads a trace. `found` remembers the traces that are in order. */
export async function checkRunnable(experiment: Experiment, found: Set<string>): Promise<void> {
  if (experiment.taps !== undefined) {
    const problem = 'found this key in a sweep, whose points would all write the same files; use setway run';
    throw refusal(experiment, ['taps'], problem);
  }
  for (const [index, program] of experiment.workload.entries()) {
    for (const path of tracesOf(program).filter((each) => !found.has(each))) {
      const problem = await problemWith(path);
      if (problem) throw refusal(experiment, ['workload', index, 'trace'], problem);
      found.add(path);
    }
  }
  const oneThread = { name: '', repeatable: true, threads: async () => [0] } as unknown as AccessSource;
  const programs = experiment.workload.map((program) => ({
    sources: Array.from({ length: tracesOf(program).length || 1 }, () => oneThread),
    replay: program.replay,
  }));
  await placeThreads(experiment, programs);
}

async function problemWith(path: string): Promise<string | undefined> {
  const expected = 'expected a file, since a sweep reads it many times';
  if (isStandardInput(path)) return `found standard input, ${expected}; setway trace convert - FILE saves it`;
  try {
    await access(path, constants.R_OK);
    const status = await stat(path);
    if (status.isFile() || status.isDirectory()) return undefined;
    return `found a pipe or a device at ${path}, ${expected}`;
  } catch (error) {
    return `${path} cannot be read: ${describeSystemError(error)}`;
  }
}
