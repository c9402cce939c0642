import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CurveSettings } from '../locality/curve/settings.js';
import { isDataAccess } from '../locality/lines/reader.js';
import { type Input, type InputOptions, isSurelyTrace, type OpenInput, openInput } from '../run/input.js';
import type { RunOptions } from '../run/run.js';
import { InputError } from '../support/errors.js';
import type { Batch } from '../trace/batch.js';
import type { AccessSource } from '../trace/source.js';

const REPORT_EVERY_MS = 50;

interface Analysis {
  readonly input: string;
  readonly warnings: readonly string[];
}

/** Opens any input for one analysis, and closes it afterwards. */
export async function analyseInput<Result extends Analysis>(
  input: Input,
  options: InputOptions & RunOptions & Pick<CurveSettings, 'sampleLines' | 'sampleRate'>,
  analyse: (workload: Pick<OpenInput, 'programs' | 'line' | 'files'>) => Promise<Result>,
): Promise<Result> {
  const { format, line, seed, sampleLines, sampleRate } = options;
  if (seed !== undefined && (sampleLines ?? sampleRate) === undefined && isSurelyTrace(input))
    throw new InputError('seed: found a trace and no sampling, expected something random for it to apply to');
  options.signal?.throwIfAborted();
  const opened = await openInput(input, { format, line, seed });
  try {
    const observe = observerFor(options);
    const programs = opened.programs.map(({ sources }) => ({
      sources: observe ? sources.map((source) => observed(source, observe)) : sources,
    }));
    const result = await analyse({ ...opened, programs });
    // As typed, a kernel or a generator has the keys that it takes to repeat the analysis.
    const name = typeof input === 'string' && input !== '-' ? input : result.input;
    return { ...result, input: name, warnings: [...opened.warnings(), ...result.warnings] };
  } finally {
    await opened.close();
  }
}

export type Observer = (batch: Batch) => Promise<void>;

export function observerFor({ onProgress, signal }: RunOptions): Observer | undefined {
  if (onProgress === undefined && signal === undefined) return undefined;
  const start = performance.now();
  let reported = start;
  let accesses = 0;
  return async ({ heads, length }) => {
    for (let i = 0; i < length; i++) if (isDataAccess(heads[i])) accesses++;
    if (performance.now() - reported < REPORT_EVERY_MS) return;
    reported = performance.now();
    onProgress?.({ accesses, seconds: (reported - start) / 1000 });
    // A generator never waits, so nothing else would let an abort arrive.
    await nextTurn();
    signal?.throwIfAborted();
  };
}

export function observed(source: AccessSource, observe: Observer): AccessSource {
  return {
    name: source.name,
    repeatable: source.repeatable,
    sites: source.sites,
    threads: (room) => source.threads(room),
    byThread: () => source.byThread(),
    close: () => source.close(),
    inOrder() {
      const stream = source.inOrder();
      return {
        async next() {
          const batch = await stream.next();
          if (batch !== undefined) await observe(batch);
          return batch;
        },
        close: () => stream.close(),
      };
    },
  };
}
