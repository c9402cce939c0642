import { Batch, Head, Op } from './batch.js';
import { copyRecord } from './records.js';
import type { AccessSource, BatchStream } from './source.js';

/** Programs, each with its own address space and one or more sources. */
export type Programs = readonly { readonly sources: readonly AccessSource[] }[];

export interface ThreadOrigin {
  readonly program: number;
  /** The trace's own number, or the rank within the program where that has several sources. */
  readonly thread: number;
}

/** The records of a workload in one order. */
export interface MergedStream extends BatchStream {
  /** Whose thread a number in the `threads` column is. */
  originOf(thread: number): ThreadOrigin;
}

const ALL_THREADS = 2 ** 31 - 1;
const BATCH_RECORDS = 8192;

export function nameOf(programs: Programs): string {
  return programs.flatMap(({ sources }) => sources.map(({ name }) => name)).join(', ');
}

/** The order is that of a functional run: sources take turns, of one record for each of their threads. */
export async function mergePrograms(programs: Programs): Promise<MergedStream> {
  if (programs.length > 1 || programs[0].sources.length > 1) return new Turns(await numberThreads(programs));
  const stream = programs[0].sources[0].inOrder();
  return {
    next: () => stream.next(),
    close: () => stream.close(),
    originOf: (thread) => ({ program: 0, thread }),
  };
}

/** The files of one program as one source in that order, with its threads numbered from 0. */
export async function mergeSources(sources: readonly AccessSource[]): Promise<AccessSource> {
  if (sources.length === 1) return sources[0];
  const numbered = await numberThreads([{ sources }]);
  const { origins, parts } = numbered;
  const alone = (part: Part, stream: BatchStream): BatchStream =>
    new Turns({ origins, parts: [{ ...part, open: () => stream }] });
  return {
    name: nameOf([{ sources }]),
    repeatable: sources.every(({ repeatable }) => repeatable),
    threads: async () => origins.map((_, thread) => thread),
    inOrder: () => new Turns(numbered),
    byThread: () =>
      sources.flatMap((source, index) => source.byThread().map((stream) => alone(parts[index], stream))),
    close: async () => void (await Promise.all(sources.map((source) => source.close()))),
  };
}

/** One source among several. */
interface Part {
  readonly program: number;
  /** The merged number of each of its threads. */
  readonly numbers: ReadonlyMap<number, number>;
  open(): BatchStream;
}

interface Numbered {
  readonly parts: readonly Part[];
  /** By merged number. */
  readonly origins: readonly ThreadOrigin[];
}

async function numberThreads(programs: Programs): Promise<Numbered> {
  const origins: ThreadOrigin[] = [];
  const parts: Part[] = [];
  for (const [program, { sources }] of programs.entries()) {
    const first = origins.length;
    for (const source of sources) {
      const threads = await source.threads(ALL_THREADS);
      const numbers = new Map(threads.map((thread, rank) => [thread, origins.length + rank]));
      parts.push({ program, numbers, open: () => source.inOrder() });
      for (const thread of threads)
        origins.push({ program, thread: sources.length === 1 ? thread : origins.length - first });
    }
  }
  return { parts, origins };
}

class Cursor {
  readonly stream: BatchStream;
  batch = new Batch(0);
  index = 0;
  isWaiting = false;
  hasEnded = false;
  /** Those that meet at a barrier, this one included. */
  peers: readonly Cursor[] = [];

  constructor(readonly part: Part) {
    this.stream = part.open();
  }

  async refill(): Promise<void> {
    const batch = await this.stream.next();
    this.batch = batch ?? new Batch(0);
    this.index = 0;
    this.hasEnded = batch === undefined;
    if (this.hasEnded) this.releasePeers();
  }

  releasePeers(): void {
    if (this.peers.some(({ isWaiting, hasEnded }) => !isWaiting && !hasEnded)) return;
    for (const peer of this.peers) peer.isWaiting = false;
  }
}

class Turns implements MergedStream {
  private readonly batch = new Batch(BATCH_RECORDS);
  private turn = -1;
  private recordsLeft = 0;
  private readonly cursors: readonly Cursor[];
  private readonly origins: readonly ThreadOrigin[];

  constructor({ parts, origins }: Numbered) {
    this.origins = origins;
    this.cursors = parts.map((part) => new Cursor(part));
    for (const cursor of this.cursors) {
      const own = this.cursors.filter(({ part }) => part.program === cursor.part.program);
      // Within a file the order of the records decides, so only a file for each thread waits at barriers.
      if (own.every(({ part }) => part.numbers.size === 1)) cursor.peers = own;
    }
  }

  originOf(thread: number): ThreadOrigin {
    return this.origins[thread];
  }

  async next(): Promise<Batch | undefined> {
    this.batch.length = 0;
    while (this.batch.length < BATCH_RECORDS && this.cursors.some(({ hasEnded }) => !hasEnded))
      await this.fill()?.refill();
    return this.batch.length > 0 ? this.batch : undefined;
  }

  async close(): Promise<void> {
    await Promise.all(this.cursors.map(({ stream }) => stream.close()));
  }

  /** Copies records until the batch is full, or returns the cursor that has run out. */
  private fill(): Cursor | undefined {
    const { batch, cursors } = this;
    while (batch.length < BATCH_RECORDS) {
      while (this.recordsLeft === 0 || cursors[this.turn].isWaiting || cursors[this.turn].hasEnded) {
        this.turn = (this.turn + 1) % cursors.length;
        this.recordsLeft = Math.max(1, cursors[this.turn].part.numbers.size);
      }
      const cursor = cursors[this.turn];
      if (cursor.index === cursor.batch.length) return cursor;
      const copy = batch.length;
      copyRecord(cursor.batch, cursor.index++, batch);
      batch.threads[copy] = cursor.part.numbers.get(batch.threads[copy]) as number;
      this.recordsLeft--;
      if ((batch.heads[copy] & Head.OpMask) === Op.Barrier && cursor.peers.length > 0) {
        cursor.isWaiting = true;
        cursor.releasePeers();
      }
    }
    return undefined;
  }
}
