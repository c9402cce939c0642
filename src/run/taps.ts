import type { Experiment, TapSpec } from '../experiment/experiment.js';
import { parseSpan } from '../experiment/span.js';
import { Tap } from '../machine/cache/tap.js';
import { pathsIn } from '../support/values.js';
import type { Batch } from '../trace/batch.js';
import { checkDistinct } from '../trace/distinct-files.js';
import type { BatchStream } from '../trace/source.js';
import { writeTrace } from '../trace/write.js';
import type { Result } from './result/result.js';

/** The taps of one pass. */
export interface Tapping {
  readonly taps: readonly Tap[];
  /** Waits until the files have taken what the taps hold. */
  flush(): Promise<void>;
}

/** Writes the experiment's taps while `work` runs. If it fails, no file is changed. */
export async function withTaps(
  experiment: Experiment,
  work: (tapping: Tapping) => Promise<Result>,
): Promise<Result> {
  const specs = experiment.taps ?? [];
  await refuseLinksToInputs(experiment, specs);
  const isCold = parseSpan(experiment.warmup).count > 0;
  const taps = specs.map(
    ({ cache, stream }) => new Tap(cache, stream === 'misses', experiment.machine.line, !isCold),
  );
  const pipes = specs.map(({ out }) => new Pipe(out));
  const flush = async (isEnd = false): Promise<void> => {
    for (const [index, pipe] of pipes.entries())
      for (const batch of taps[index].take(isEnd)) await pipe.send(batch);
  };
  try {
    await Promise.all(pipes.map((pipe) => pipe.whenWanted()));
    const result = await work({ taps, flush });
    await flush(true);
    for (const pipe of pipes) await pipe.end();
    return { ...result, warnings: [...result.warnings, ...pipes.flatMap(({ losses }) => losses)] };
  } catch (error) {
    await Promise.all(pipes.map((pipe) => pipe.abandon(error)));
    throw error;
  }
}

/** Hands batches to a writer, each when it asks for one. */
class Pipe implements BatchStream {
  /** What the file's format could not hold. */
  readonly losses: string[] = [];
  private readonly written: Promise<void>;
  private wanted = pending<void>();
  private answer = pending<Batch | undefined>();

  constructor(path: string) {
    this.written = writeTrace(path, this, { warn: (loss) => this.losses.push(loss) });
    // Its failure is met at the next wait.
    this.written.catch(() => undefined);
  }

  next(): Promise<Batch | undefined> {
    this.wanted.resolve();
    return this.answer.promise;
  }

  async close(): Promise<void> {}

  whenWanted(): Promise<void> {
    return Promise.race([this.wanted.promise, this.written]);
  }

  async send(batch: Batch | undefined): Promise<void> {
    await this.whenWanted();
    const { answer } = this;
    this.wanted = pending();
    this.answer = pending();
    answer.resolve(batch);
  }

  async end(): Promise<void> {
    await this.send(undefined);
    await this.written;
  }

  async abandon(reason: unknown): Promise<void> {
    this.answer.reject(reason);
    await this.written.catch(() => undefined);
  }
}

function pending<T>(): { promise: Promise<T>; resolve(value: T): void; reject(reason: unknown): void } {
  let settlers = { resolve: (_: T): void => {}, reject: (_: unknown): void => {} };
  const promise = new Promise<T>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  promise.catch(() => undefined);
  return { promise, ...settlers };
}

async function refuseLinksToInputs(experiment: Experiment, specs: readonly TapSpec[]): Promise<void> {
  const inputs = pathsIn({ ...experiment, taps: [] });
  for (const [index, { out }] of specs.entries()) await checkDistinct(`taps.${index}.out`, out, inputs);
}
