// The entry point of a sweep's worker thread.
import { runTogether } from '../../run/together.js';
import type { TraceOpener } from '../../run/workload.js';
import { openTrace } from '../../trace/open.js';
import { buildDigest, requireUnchanged } from '../digest.js';
import { kernelDigest } from '../kernel-digest.js';
import { failureOf, type Outcome } from '../outcome.js';
import type { Task } from '../tasks.js';
import { openCopy, openInPlace, type Trace, type TraceCopy } from './trace-copy.js';

export { makeCopy } from './trace-copy.js';

export interface RunOrder {
  readonly task: Task;
  readonly copies: readonly { readonly trace: Trace; readonly copy: TraceCopy }[];
  /** Whether a core is free for a decoder thread. */
  readonly hasSpareCore: boolean;
}

/** An outcome for each point of the task. */
export async function runTask({ task, copies, hasSpareCore }: RunOrder): Promise<Outcome[]> {
  const open: TraceOpener = hasSpareCore ? openTrace : openInPlace;
  const openShared: TraceOpener = (path, options) => {
    const found = copies.find(({ trace }) => trace.path === path && trace.format === options.format);
    return found ? openCopy(found.trace, found.copy, open) : open(path, options);
  };
  try {
    if (task[0].build !== buildDigest()) {
      throw new Error('setway has changed since the sweep began; run the sweep again');
    }
    const experiments = task.map(({ experiment }) => experiment);
    const settled = await runTogether(experiments, { openTrace: openShared });
    // A result must not be filed under the digest of other content.
    for (const file of task[0].files) await requireUnchanged(file);
    if ((await kernelDigest(experiments[0])) !== task[0].kernels)
      throw new Error('a header of a kernel has changed since the sweep began; run the sweep again');
    return settled.map((each) =>
      each.status === 'fulfilled' ? { result: each.value } : failureOf(each.reason),
    );
  } catch (error) {
    return task.map(() => failureOf(error));
  }
}
