import type { AccessSource, RunFacts } from '../../trace/source.js';
import type { GeneratorContext } from '../generator.js';
import { USUAL_LINE } from '../keys.js';
import { below, type Random, randomStream } from '../random.js';
import { sourceOf } from '../threads/source.js';
import { Backoff } from './backoff.js';
import { BARRIERS } from './barriers.js';
import { LOCKS } from './locks.js';
import { Heap, Processor, SITES, type Step, Use, type Word } from './shared-memory.js';

export interface LockOptions {
  readonly kind: keyof typeof LOCKS;
  readonly threads: number;
  readonly acquisitions: number;
  readonly lines: number;
  readonly hold: number;
  readonly compute: number;
  readonly backoff?: number;
  readonly spacing: number;
}

export interface BarrierOptions {
  readonly kind: keyof typeof BARRIERS;
  readonly threads: number;
  readonly rounds: number;
  readonly spacing: number;
  readonly compute: number;
}

export interface CounterOptions {
  readonly threads: number;
  readonly increments: number;
  readonly compute: number;
  readonly backoff: number;
}

type Figures = Record<string, number>;

interface SpinningProgram {
  readonly name: string;
  readonly threads: number;
  readonly spacing: number;
  /** The one kind of operation that its threads mark. */
  readonly operation: string;
  /** Lays out a pass's shared words, and returns the code of its threads. */
  start(heap: Heap): (cpu: Processor, random: Random) => Step;
  figures(operations: number, run: RunFacts): Figures;
}

const THE_OPERATION = 0;

function spinningSource(program: SpinningProgram, context: GeneratorContext): AccessSource {
  const { name, threads, operation } = program;
  return sourceOf(
    {
      name,
      threads,
      followsTime: true,
      sites: SITES,
      operations: [operation],
      start() {
        const heap = new Heap(program.spacing);
        const code = program.start(heap);
        return (out) => code(new Processor(out, heap), randomStream(context.seed, out.thread));
      },
      figures: (run) => program.figures(run.operations[operation] ?? 0, run),
    },
    context,
  );
}

/** The machine's time and traffic for each of `count` things, if no other program had a share in them. */
function costPer(thing: string, count: number, { isAlone, cycles, coherence, network }: RunFacts): Figures {
  if (!isAlone || count === 0) return {};
  return {
    ...(cycles > 0 && { [`cyclesPer${thing}`]: cycles / count }),
    [`requestsPer${thing}`]: (coherence.reads + coherence.readsForWriting + coherence.upgrades) / count,
    ...(network.messages > 0 && { [`messagesPer${thing}`]: network.messages / count }),
  };
}

/** From none to twice the mean, so that threads do not fall into step. */
function work({ out }: Processor, mean: number, random: Random): void {
  out.compute(below(random, 2 * mean + 1));
}

export function openLock(options: LockOptions, context: GeneratorContext): AccessSource {
  const { kind, threads, acquisitions, lines, hold, compute, spacing, backoff: longestWait = 0 } = options;
  let counters: readonly Word[] = [];
  const start = (heap: Heap): ReturnType<SpinningProgram['start']> => {
    const lock = LOCKS[kind](heap, threads);
    const data = heap.words(lines, Use.Data);
    counters = data;
    return function* (cpu, random) {
      const backoff = new Backoff(longestWait, random);
      for (let done = 0; done < acquisitions; done++) {
        work(cpu, compute, random);
        cpu.out.mark(THE_OPERATION);
        yield* lock.acquire(cpu, backoff);
        cpu.out.mark();
        // Plain loads and stores, which would lose updates if the lock let two threads in.
        for (const counter of data) yield* cpu.store(counter, (yield* cpu.load(counter)) + 1);
        cpu.out.compute(hold);
        cpu.fence();
        yield* lock.release(cpu);
      }
    };
  };
  const figures = (count: number, run: RunFacts): Figures => ({
    ...costPer('Acquisition', count, run),
    ...(run.isWhole && lines > 0 && { counter: counters[0].value }),
  });
  return spinningSource(
    { name: `the ${kind} lock`, threads, spacing, operation: 'acquire', start, figures },
    context,
  );
}

export function openBarrier(options: BarrierOptions, context: GeneratorContext): AccessSource {
  const { kind, threads, rounds, compute, spacing } = options;
  const start = (heap: Heap): ReturnType<SpinningProgram['start']> => {
    const barrier = BARRIERS[kind](heap, threads);
    return function* (cpu, random) {
      for (let round = 1; round <= rounds; round++) {
        work(cpu, compute, random);
        cpu.out.mark(THE_OPERATION);
        cpu.fence();
        yield* barrier(cpu, round);
        cpu.fence();
        cpu.out.mark();
        if (cpu.out.isFull) yield;
      }
    };
  };
  const figures = (count: number, run: RunFacts): Figures => costPer('Round', count / threads, run);
  return spinningSource(
    { name: `the ${kind} barrier`, threads, spacing, operation: 'wait', start, figures },
    context,
  );
}

export function openCounter(options: CounterOptions, context: GeneratorContext): AccessSource {
  const { threads, increments, compute, backoff: longestWait } = options;
  let latest: { readonly counter: Word; failures: number };
  const start = (heap: Heap): ReturnType<SpinningProgram['start']> => {
    const pass = { counter: heap.word(), failures: 0 };
    latest = pass;
    return function* (cpu, random) {
      const backoff = new Backoff(longestWait, random);
      for (let done = 0; done < increments; done++) {
        work(cpu, compute, random);
        cpu.out.mark(THE_OPERATION);
        backoff.reset();
        for (;;) {
          const old = yield* cpu.load(pass.counter);
          cpu.out.compute(1);
          if (yield* cpu.compareAndSwap(pass.counter, old, old + 1)) break;
          pass.failures++;
          cpu.out.compute(1 + backoff.nextWait());
        }
        cpu.out.mark();
      }
    };
  };
  const figures = (count: number, run: RunFacts): Figures => ({
    ...costPer('Increment', count, run),
    ...(run.isWhole && { failuresPerIncrement: latest.failures / count, counter: latest.counter.value }),
  });
  return spinningSource(
    { name: 'cas-counter', threads, spacing: USUAL_LINE, operation: 'increment', start, figures },
    context,
  );
}
