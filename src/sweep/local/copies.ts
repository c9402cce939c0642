import { randomUUID } from 'node:crypto';
import { mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { TraceProgram } from '../../experiment/experiment.js';
import { parseSpan } from '../../experiment/span.js';
import { isFolder } from '../../trace/bytes/input.js';
import { fileHeader } from '../../trace/native/container.js';
import { tracesOf } from '../runnable.js';
import type { Task } from '../tasks.js';
import type { CopyOrder, Reach, Trace, TraceCopy } from './trace-copy.js';

/** A copy costs about one and a half readings. */
const FEWEST_READERS = 3;
/** A run reads a little ahead, and a program of a mix runs on while the others warm up. */
const REACH_FACTOR = 1.25;
const REACH_MARGIN = 16_384;

interface Entry {
  readonly trace: Trace;
  /** The tasks that have not finished. */
  readonly readers: Set<Task>;
  state: 'wanted' | 'making' | 'settled';
  copy?: TraceCopy;
}

/** Decodes each slow trace into the native format once, and removes the copy after its last reader. */
export class Copies {
  private readonly entries = new Map<Task, Entry[]>();

  constructor(private readonly folder: string) {}

  /** Chooses the traces that are worth a copy. */
  async plan(tasks: readonly Task[]): Promise<void> {
    const byTrace = new Map<string, Entry>();
    for (const task of tasks) {
      for (const program of task[0].experiment.workload) {
        for (const path of tracesOf(program)) {
          const trace = { path, format: (program as TraceProgram).format };
          const identity = JSON.stringify(trace);
          if (!byTrace.has(identity)) byTrace.set(identity, { trace, readers: new Set(), state: 'wanted' });
          byTrace.get(identity)?.readers.add(task);
        }
      }
    }
    for (const entry of byTrace.values()) {
      const { path } = entry.trace;
      // The threads of a folder are read each from its own file, which a copy in one file could not match.
      if (entry.readers.size < FEWEST_READERS || isFolder(path) || (await isPlainNative(path))) continue;
      for (const task of entry.readers) this.entries.set(task, [...this.of(task), entry]);
    }
  }

  /** Whether another job is making a copy that the task could use later. */
  isAwaited(task: Task): boolean {
    return this.of(task).some(({ state }) => state === 'making');
  }

  /** Makes the task's copies that nobody has begun. A failure leaves the runs to read the trace itself. */
  async make(task: Task, decode: (order: CopyOrder) => Promise<TraceCopy>): Promise<void> {
    for (const entry of this.of(task)) {
      if (entry.state !== 'wanted') continue;
      entry.state = 'making';
      entry.copy = await mkdir(this.folder, { recursive: true })
        .then(() => decode(this.orderFor(entry)))
        .catch(() => undefined);
      entry.state = 'settled';
    }
  }

  readyFor(task: Task): { trace: Trace; copy: TraceCopy }[] {
    return this.of(task).flatMap(({ trace, copy }) => (copy ? [{ trace, copy }] : []));
  }

  async release(task: Task): Promise<void> {
    for (const { readers, copy } of this.of(task)) {
      readers.delete(task);
      if (copy && readers.size === 0) await rm(copy.path, { force: true });
    }
  }

  private of(task: Task): Entry[] {
    return this.entries.get(task) ?? [];
  }

  private orderFor({ trace, readers }: Entry): CopyOrder {
    const tasks = [...readers];
    return {
      trace,
      destination: join(this.folder, `setway-${randomUUID()}.swt`),
      reach: reachOf(tasks),
      seeksThreads: tasks.some(
        ([{ experiment }]) =>
          experiment.alone ||
          experiment.timeSlice !== undefined ||
          experiment.machine.cores > experiment.workload.flatMap(tracesOf).length,
      ),
    };
  }
}

function reachOf(tasks: readonly Task[]): Reach | undefined {
  const reach = { accesses: 0, instructions: 0 };
  for (const [{ experiment }] of tasks) {
    if (experiment.limit === undefined) return undefined;
    const spans = [experiment.warmup, experiment.limit].map((span) => parseSpan(span));
    // Where the two units differ, the sum in each of them is enough.
    const count = (spans[0].count + spans[1].count) * REACH_FACTOR + REACH_MARGIN;
    for (const span of spans.filter((each) => each.count > 0)) {
      const unit = span.unit === 'instructions' ? 'instructions' : 'accesses';
      reach[unit] = Math.max(reach[unit], count);
    }
  }
  return reach;
}

async function isPlainNative(path: string): Promise<boolean> {
  const header = Buffer.from(fileHeader());
  const file = await open(path).catch(() => undefined);
  try {
    const head = await file?.read(Buffer.alloc(header.length), 0, header.length, 0);
    return head?.buffer.equals(header) ?? false;
  } finally {
    await file?.close();
  }
}
