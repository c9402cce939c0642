import type { Batch } from '../../trace/batch.js';
import type { AccessSource, Annotations, BatchStream } from '../../trace/source.js';
import type { GeneratorContext } from '../generator.js';
import { Emitter } from './emitter.js';
import { Lockstep } from './lockstep.js';

/**
 * A thread's code. It yields to hand over what it has emitted, and goes on when the reader asks for more. A timed
 * core asks in the cycle in which it has issued the last record, before any other core moves.
 */
export type Body = Generator<void, void, void>;

export interface GeneratedProgram extends Annotations {
  readonly name: string;
  readonly threads: number;
  /** Begins a pass with fresh state, and returns what starts each of its threads. */
  start(): (out: Emitter) => Body;
}

export function sourceOf(program: GeneratedProgram, { takesMarks }: GeneratorContext): AccessSource {
  const { name, threads: count, start, figures, warnings, ...annotations } = program;
  const numbers = Array.from({ length: count }, (_, thread) => thread);
  let latest: Pass | undefined;
  const begin = (): Pass => {
    const body = start();
    latest = new Pass(
      numbers.map((thread) => new RunningThread(new Emitter(thread, takesMarks), body)),
      program.followsTime === true,
    );
    return latest;
  };
  return {
    ...annotations,
    name,
    repeatable: true,
    threads: async () => numbers,
    inOrder: () => begin().inOrder(),
    byThread: () => begin().byThread(),
    figures:
      figures &&
      ((run) => {
        if (latest && run.cycles === 0) latest.isUntimed = true;
        return figures(run);
      }),
    warnings: () => [...(warnings?.() ?? []), ...(latest?.warnings(name) ?? [])],
    close: async () => {},
  };
}

class RunningThread {
  hasEnded = false;
  private readonly body: Body;

  constructor(
    private readonly out: Emitter,
    start: (out: Emitter) => Body,
  ) {
    this.body = start(out);
  }

  next(): Batch | undefined {
    const { batch } = this.out;
    batch.length = 0;
    while (batch.length === 0 && !this.hasEnded) this.hasEnded = this.body.next().done === true;
    return batch.length > 0 ? batch : undefined;
  }
}

class Pass {
  isUntimed = false;
  private isCutShort = false;

  constructor(
    private readonly threads: readonly RunningThread[],
    private readonly spins: boolean,
  ) {}

  byThread(): BatchStream[] {
    return this.threads.map((thread) => ({
      next: async () => thread.next(),
      close: async () => {
        if (thread.hasEnded) return;
        // The others might spin for ever on a thread that has been stopped, so they stop with it.
        for (const each of this.spins ? this.threads : [thread]) each.hasEnded = true;
        this.isCutShort = true;
      },
    }));
  }

  inOrder(): BatchStream {
    if (this.threads.length === 1) return this.byThread()[0];
    this.isUntimed = true;
    let lockstep: Lockstep | undefined = new Lockstep(this.threads);
    return {
      next: async () => lockstep?.next(),
      close: async () => {
        lockstep = undefined;
      },
    };
  }

  warnings(name: string): string[] {
    if (!this.spins || this.threads.length === 1) return [];
    if (this.isUntimed) {
      return [
        `without simulated time, the threads of ${name} spin as if every instruction took one cycle; ` +
          'run the generator itself in timing mode for the contention of a machine',
      ];
    }
    return this.isCutShort
      ? [`all threads of ${name} stopped with the first that did, as they wait for each other`]
      : [];
  }
}
