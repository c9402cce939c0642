import { Batch, Head, Op } from '../../trace/batch.js';
import { TRACE_FORMATS } from '../../trace/formats/index.js';
import { decodeInPlace } from '../../trace/reading/in-place.js';
import { openHere } from '../../trace/reading/open-here.js';
import { copyRecord, joinHalves } from '../../trace/records.js';
import type { AccessSource, BatchStream } from '../../trace/source.js';
import { FileSource } from '../../trace/trace-source.js';
import { writeTrace } from '../../trace/write.js';

export interface Trace {
  readonly path: string;
  readonly format?: string;
}

/** How far runs are expected to read. */
export interface Reach {
  readonly accesses: number;
  readonly instructions: number;
}

export interface CopyOrder {
  readonly trace: Trace;
  readonly destination: string;
  /** Absent where some run has no limit. */
  readonly reach?: Reach;
  /** Whether a run has room for further threads, and so looks for them in the whole trace. */
  readonly seeksThreads: boolean;
}

/** A trace in the native format. */
export interface TraceCopy {
  readonly path: string;
  /** Where the copy holds only the start of the trace, the number of its records. */
  readonly cutAt?: number;
}

/** Decodes on the caller's thread: in a sweep, the other cores have jobs of their own. */
export async function openInPlace(path: string, { format }: { format?: string } = {}): Promise<FileSource> {
  return new FileSource(decodeInPlace(await openHere(path, format)));
}

export async function makeCopy({ trace, destination, reach, seeksThreads }: CopyOrder): Promise<TraceCopy> {
  const source = await openInPlace(trace.path, trace);
  try {
    const format = await TRACE_FORMATS.find(({ name }) => name === source.format)?.load();
    const enough = seeksThreads && format?.reader.hasThreads !== false ? undefined : reach;
    const stream = source.inOrder();
    const tally = new Tally();
    let cutAt: number | undefined;
    const next = async (): Promise<Batch | undefined> => {
      if (enough && tally.covers(enough)) cutAt = tally.records;
      const batch = cutAt === undefined ? await stream.next() : undefined;
      if (batch && enough) tally.add(batch);
      return batch;
    };
    await writeTrace(destination, { next, close: () => stream.close() });
    return { path: destination, cutAt };
  } finally {
    await source.close();
  }
}

/** The same records under the same name. A run that reads past a cut copy goes on in the trace itself. */
export async function openCopy(
  trace: Trace,
  { path, cutAt }: TraceCopy,
  open: (path: string, options: { format?: string }) => Promise<AccessSource>,
): Promise<AccessSource> {
  const copy = await open(path, { format: 'native' });
  if (cutAt === undefined) return Object.assign(copy, { name: trace.path });
  const originals: AccessSource[] = [];
  const inOrder = (): BatchStream => {
    const start = copy.inOrder();
    let rest: BatchStream | undefined;
    return {
      next: async () => {
        const batch = rest ? undefined : await start.next();
        if (batch) return batch;
        if (rest) return rest.next();
        const original = await open(trace.path, trace);
        originals.push(original);
        await original.threads(1);
        rest = original.inOrder();
        return batchAfter(cutAt, rest);
      },
      close: async () => {
        await Promise.all([start.close(), rest?.close()]);
      },
    };
  };
  return {
    name: trace.path,
    repeatable: true,
    threads: (room) => copy.threads(room),
    inOrder,
    // A copy is cut only where the trace runs as one thread.
    byThread: () => [inOrder()],
    close: async () => {
      await Promise.all([copy, ...originals].map((source) => source.close()));
    },
  };
}

async function batchAfter(records: number, stream: BatchStream): Promise<Batch | undefined> {
  for (let left = records; ; ) {
    const batch = await stream.next();
    if (batch === undefined) return undefined;
    if (left < batch.length) {
      const tail = new Batch(batch.length - left);
      for (let index = left; index < batch.length; index++) copyRecord(batch, index, tail);
      return tail;
    }
    left -= batch.length;
  }
}

class Tally {
  records = 0;
  private accesses = 0;
  private fetches = 0;
  private computed = 0;

  add({ length, heads, low, high }: Batch): void {
    this.records += length;
    for (let index = 0; index < length; index++) {
      const op = heads[index] & Head.OpMask;
      if (op <= Op.Atomic) this.accesses++;
      if (op === Op.Fetch) this.fetches++;
      else if (op === Op.Compute) this.computed += joinHalves(low[index], high[index]);
    }
  }

  covers({ accesses, instructions }: Reach): boolean {
    return this.accesses >= accesses && (this.fetches || this.accesses) + this.computed >= instructions;
  }
}
