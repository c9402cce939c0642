import { InputError } from '../../support/errors.js';
import { formatNumber } from '../../support/units.js';
import { checkWritable } from '../../support/writable.js';
import { Batch } from '../batch.js';
import { ByteWindow } from '../bytes/window.js';
import { reader as lackey } from '../formats/lackey.js';
import type { BatchStream } from '../source.js';
import { writeTrace } from '../write.js';
import { type Counts, Excerpt, type Length } from './excerpt.js';
import { LogSieve } from './log-sieve.js';
import { checkCommand, type Ending, Valgrind } from './valgrind.js';

const BATCH_RECORDS = 4096;
const PROGRESS_MS = 200;

export interface RecordOptions {
  readonly skip?: Length;
  readonly limit?: Length;
  /** After the limit, let the program run to its end. */
  readonly finish?: boolean;
  /** Hears how many accesses the program has made, skipped ones included. */
  onProgress?(progress: { accesses: number; seconds: number }): void;
  /** Called when the file is complete, which with `finish` can be long before the program's end. */
  onWritten?(written: Written): void;
}

export interface Written extends Counts {
  readonly threads: number;
  readonly reachedLimit: boolean;
}

export interface Recorded {
  /** Undefined if the program was stopped at the limit. */
  readonly ending: Ending | undefined;
  readonly warnings: readonly string[];
}

/** Runs a program under Valgrind, and writes its accesses to `path` as they come. */
export async function recordProgram(
  command: readonly string[],
  path: string,
  options: RecordOptions = {},
): Promise<Recorded> {
  checkCommand(command);
  await checkWritable(path);
  const recording = new Recording(command, options);
  try {
    const losses: string[] = [];
    await writeTrace(path, recording, { warn: (message) => losses.push(message) });
    const { ending, warnings } = await recording.end();
    return { ending, warnings: [...warnings, ...losses] };
  } finally {
    await recording.release();
  }
}

class Recording implements BatchStream {
  private valgrind: Valgrind | undefined;
  private readonly sieve = new LogSieve();
  private readonly window = new ByteWindow();
  private readonly decoder = lackey.createDecoder(this.window, "Valgrind's log");
  private readonly batch = new Batch(BATCH_RECORDS);
  private readonly excerpt: Excerpt;
  private readonly startedAt = performance.now();
  private reportedAt = this.startedAt;

  constructor(
    private readonly command: readonly string[],
    private readonly options: RecordOptions,
  ) {
    this.excerpt = new Excerpt(options.skip, options.limit);
  }

  async next(): Promise<Batch | undefined> {
    // Only now is the output known to be sound: a program is not run for nothing.
    this.valgrind ??= new Valgrind(this.command);
    const { batch, excerpt, sieve, window } = this;
    while (!excerpt.isFull) {
      if (window.length === 0) {
        const chunk = await this.valgrind.read();
        if (chunk === undefined) {
          sieve.finish();
          break;
        }
        window.append(sieve.sift(chunk));
      }
      batch.length = 0;
      this.decoder.decode(batch);
      excerpt.cut(batch);
      this.reportProgress();
      if (batch.length > 0) return batch;
    }
    if (excerpt.kept.accesses === 0) throw this.nothingRecorded();
    return undefined;
  }

  /** The program outlives the stream of its records: see `end` and `release`. */
  async close(): Promise<void> {}

  /** Called when the trace is written. Waits for the program's end, or brings it about. */
  async end(): Promise<Recorded> {
    const { excerpt, options } = this;
    const valgrind = this.valgrind as Valgrind;
    options.onWritten?.({ ...excerpt.kept, threads: excerpt.threads.size, reachedLimit: excerpt.isFull });
    const isStopped = excerpt.isFull && !options.finish;
    if (isStopped) valgrind.stop();
    while (await valgrind.read());
    return { ending: isStopped ? undefined : valgrind.ending, warnings: this.warnings() };
  }

  async release(): Promise<void> {
    await this.valgrind?.close();
  }

  private reportProgress(): void {
    const now = performance.now();
    if (now - this.reportedAt < PROGRESS_MS) return;
    this.reportedAt = now;
    const { skipped, kept } = this.excerpt;
    const seconds = (now - this.startedAt) / 1000;
    this.options.onProgress?.({ accesses: skipped.accesses + kept.accesses, seconds });
  }

  private warnings(): string[] {
    const { forks, replacedBy, messages } = this.sieve;
    const [program] = this.command;
    const warnings = messages.length > 0 ? [`Valgrind says:\n  ${messages.join('\n  ')}`] : [];
    const advice = 'record the program that does the work, and put any wrapper before setway';
    if (replacedBy !== undefined && !this.excerpt.isFull) {
      warnings.push(`${program} replaced itself with ${replacedBy}, which is not in the trace; ${advice}`);
    }
    if (forks > 0) {
      const children = forks === 1 ? 'a process, which is' : `${formatNumber(forks)} processes, which are`;
      warnings.push(`${program} started ${children} not in the trace; ${advice}`);
    }
    return warnings;
  }

  private nothingRecorded(): InputError {
    const { skip } = this.options;
    const { skipped } = this.excerpt;
    const [program] = this.command;
    const problem =
      skip && skipped.accesses > 0
        ? `--skip: found ${formatNumber(skip.count)} ${skip.unit}, expected fewer than the ` +
          `${formatNumber(skipped[skip.unit])} that ${program} ran for`
        : `${program}: Valgrind could not run it, so nothing was recorded`;
    return new InputError([problem, ...this.warnings()].join('\n'));
  }
}
