import { InputError } from '../../support/errors.js';
import { Batch, Head, Op } from '../../trace/batch.js';
import { copyRecord } from '../../trace/records.js';
import type { AccessSource, BatchStream } from '../../trace/source.js';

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

const MAX_PROGRAMS = 256;
const MAX_THREADS = 2 ** 16;
const BATCH_RECORDS = 8192;

export function nameOf(programs: Programs): string {
  return programs.flatMap(({ sources }) => sources.map(({ name }) => name)).join(', ');
}

/** The order is that of a functional run: sources take turns, of one record for each of their threads. */
export async function mergePrograms(programs: Programs): Promise<MergedStream> {
  if (programs.length === 0 || programs.length > MAX_PROGRAMS)
    throw new InputError(`found ${programs.length} programs, expected 1 to ${MAX_PROGRAMS}`);
  if (programs.length === 1 && programs[0].sources.length === 1) {
    const stream = programs[0].sources[0].inOrder();
    return {
      next: () => stream.next(),
      close: () => stream.close(),
      originOf: (thread) => ({ program: 0, thread }),
    };
  }
  const origins: ThreadOrigin[] = [];
  const cursors: Cursor[] = [];
  for (const [program, { sources }] of programs.entries()) {
    const first = origins.length;
    const own: Cursor[] = [];
    for (const source of sources) {
      const threads = await source.threads(MAX_THREADS);
      own.push(new Cursor(source, new Map(threads.map((thread, rank) => [thread, origins.length + rank]))));
      for (const thread of threads)
        origins.push({ program, thread: sources.length === 1 ? thread : origins.length - first });
    }
    // Within a file the order of the records decides, so only a file for each thread waits at barriers.
    if (own.every(({ numbers }) => numbers.size === 1)) for (const cursor of own) cursor.peers = own;
    cursors.push(...own);
  }
  return new Turns(cursors, origins);
}

class Cursor {
  stream: BatchStream | undefined;
  batch = new Batch(0);
  index = 0;
  isWaiting = false;
  hasEnded = false;
  /** Those that meet at a barrier, this one included. */
  peers: readonly Cursor[] = [];

  constructor(
    readonly source: AccessSource,
    /** The merged number of each of the source's threads. */
    readonly numbers: ReadonlyMap<number, number>,
  ) {}

  async refill(): Promise<void> {
    this.stream ??= this.source.inOrder();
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

  constructor(
    private readonly cursors: readonly Cursor[],
    private readonly origins: readonly ThreadOrigin[],
  ) {}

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
    await Promise.all(this.cursors.map(({ stream }) => stream?.close()));
  }

  /** Copies records until the batch is full, or returns the cursor that has run out. */
  private fill(): Cursor | undefined {
    const { batch, cursors } = this;
    while (batch.length < BATCH_RECORDS) {
      while (this.recordsLeft === 0 || cursors[this.turn].isWaiting || cursors[this.turn].hasEnded) {
        this.turn = (this.turn + 1) % cursors.length;
        this.recordsLeft = Math.max(1, cursors[this.turn].numbers.size);
      }
      const cursor = cursors[this.turn];
      if (cursor.index === cursor.batch.length) return cursor;
      const copy = batch.length;
      copyRecord(cursor.batch, cursor.index++, batch);
      batch.threads[copy] = cursor.numbers.get(batch.threads[copy]) as number;
      this.recordsLeft--;
      if ((batch.heads[copy] & Head.OpMask) === Op.Barrier && cursor.peers.length > 0) {
        cursor.isWaiting = true;
        cursor.releasePeers();
      }
    }
    return undefined;
  }
}
