import { InputError } from '../../support/errors.js';
import { Batch } from '../batch.js';
import { type Input, openInput } from '../bytes/input.js';
import { ThreadCounter } from '../thread-counter.js';
import { Content } from './content.js';
import { DecodingReader } from './decoding-reader.js';
import { chooseFormat, type Format } from './detect.js';
import { type MemoryBudget, RecordQueue } from './record-queue.js';
import { type RecordReader, WORK_BATCH_RECORDS } from './record-reader.js';
import { Splitter } from './splitter.js';
import { ThreadGuard } from './thread-guard.js';

/** For the records that wait in the queues of all traces on this thread. */
const SHARED_BUDGET: MemoryBudget = { bytes: 32 << 20 };

const PIPE_COUNT_LIMIT = 1 << 24;

/** What is known of a trace once it is open. */
export interface TraceFacts {
  readonly name: string;
  readonly format: string;
  readonly repeatable: boolean;
}

/** The work behind a TraceSource, done on the thread that calls it. */
export interface DecodedTrace {
  readonly facts: TraceFacts;
  threads(room: number): Promise<number[]>;
  inOrder(): RecordReader;
  byThread(): RecordReader[];
  /** Call it once, after closing the readers. */
  close(): void;
}

/** A trace in one file or pipe. */
export class TraceFile implements DecodedTrace {
  readonly facts: TraceFacts;
  /** The records of each thread that has been found, or infinity where the number is unknown. */
  private counts: Map<number, number> | undefined;
  private allThreadsFound = false;
  /** A pass that has been started, and has not handed out any record. */
  private unused: RecordReader | undefined;
  private readonly passes = new Set<RecordReader>();

  private constructor(
    private readonly input: Input,
    private readonly format: Format,
    content: Content,
    private readonly budget: MemoryBudget,
  ) {
    const { reader } = format;
    this.facts = { name: input.name, format: format.name, repeatable: input.file !== undefined };
    this.unused = this.track(new DecodingReader(input, reader, content));
    if (!reader.hasThreads) this.counts = new Map([[0, Number.POSITIVE_INFINITY]]);
    else if (input.file && !content.isCompressed) this.counts = reader.readThreadCounts?.(input.file);
    this.allThreadsFound = this.counts !== undefined;
  }

  static async open(path: string, formatName?: string, budget = SHARED_BUDGET): Promise<TraceFile> {
    const input = await openInput(path);
    const controller = new AbortController();
    let content: Content | undefined;
    try {
      content = await Content.open(input, controller);
      return new TraceFile(input, await chooseFormat(content, formatName), content, budget);
    } catch (error) {
      const reported = content ? await content.diagnose(error) : error;
      controller.abort();
      input.close();
      throw reported;
    }
  }

  async threads(room: number): Promise<number[]> {
    if (!this.counts || (!this.allThreadsFound && this.counts.size < room))
      await this.scan(Math.max(1, room));
    return [...(this.counts?.keys() ?? [])];
  }

  inOrder(): RecordReader {
    const pass = this.startPass();
    if (!this.counts || !this.format.reader.hasThreads) return pass;
    const usualLimit = this.facts.repeatable ? Number.POSITIVE_INFINITY : PIPE_COUNT_LIMIT;
    const countLimit = this.allThreadsFound ? 0 : usualLimit;
    return new ThreadGuard(pass, [...this.counts.keys()], this.facts.name, countLimit);
  }

  byThread(): RecordReader[] {
    if (!this.counts) throw new Error('threads() must be awaited before byThread()');
    if (this.counts.size === 1) return [this.inOrder()];
    return new Splitter(this.inOrder(), this.counts, this.facts.name, this.budget).readers;
  }

  close(): void {
    for (const pass of this.passes) pass.close();
    this.input.close();
  }

  /** Reads until `room` threads or the end. What it reads is kept if it is little, or cannot be read again. */
  private async scan(room: number): Promise<void> {
    const { name, repeatable } = this.facts;
    const pass = this.startPass();
    const kept = room === 1 || !repeatable ? new RecordQueue(name, this.budget) : undefined;
    const resumed = this.track(kept ? replayThen(kept, pass) : pass);
    const counter = new ThreadCounter(name);
    const batch = new Batch(WORK_BATCH_RECORDS);
    try {
      do {
        batch.length = 0;
        await pass.fill(batch);
        counter.add(batch);
        if (kept) for (let index = 0; index < batch.length; index++) kept.push(batch, index);
      } while (batch.length > 0 && counter.threads.length < room);
    } catch (error) {
      resumed.close();
      throw error;
    }
    this.allThreadsFound = batch.length === 0;
    const found = counter.threads.slice(0, room).sort((a, b) => a - b);
    this.counts = this.allThreadsFound
      ? counter.counts()
      : new Map(found.map((thread) => [thread, Number.POSITIVE_INFINITY]));
    if (kept) this.unused = resumed;
    else resumed.close();
  }

  private startPass(): RecordReader {
    const { unused, facts } = this;
    this.unused = undefined;
    if (unused) return unused;
    if (facts.repeatable) return this.track(new DecodingReader(this.input, this.format.reader));
    const error = new InputError(
      `${facts.name}: can be read only once, and this needs a second pass; use a file`,
    );
    return { fill: () => Promise.reject(error), close: () => {} };
  }

  private track(pass: RecordReader): RecordReader {
    this.passes.add(pass);
    return {
      fill: (batch) => pass.fill(batch),
      close: () => {
        this.passes.delete(pass);
        pass.close();
      },
    };
  }
}

function replayThen(queue: RecordQueue, rest: RecordReader): RecordReader {
  return {
    fill: async (batch) => (queue.length > 0 ? queue.shiftInto(batch) : rest.fill(batch)),
    close: () => {
      queue.close();
      rest.close();
    },
  };
}
