import type { Experiment } from '../../experiment/experiment.js';
import { Pause } from '../../machine/core/core.js';
import { FunctionalCore } from '../../machine/core/functional-core.js';
import type { Machine } from '../../machine/machine.js';
import { Batch, Head, Op } from '../../trace/batch.js';
import type { BatchStream } from '../../trace/source.js';
import { Measurement } from '../measurement.js';
import type { PlacedProgram } from '../seating.js';
import { type RunningProgram, type RunningTrace, Threads } from '../threads.js';
import { Barrier } from './barrier.js';
import type { Schedule } from './schedule.js';
import { TimeSlices } from './time-slices.js';

/** A place in one trace, or in one thread of it. */
class Reader {
  batch = new Batch(0);
  cursor = 0;
  /** At a barrier, or for its core. */
  isWaiting = false;
  isStopped = false;
  readonly coreOfThread: ReadonlyMap<number, FunctionalCore>;

  constructor(
    readonly trace: RunningTrace<FunctionalCore>,
    readonly program: RunningProgram<FunctionalCore>,
    public stream: BatchStream,
  ) {
    this.coreOfThread = new Map(trace.threads.map((thread, rank) => [thread, trace.cores[rank]]));
  }
}

/**
 * Runs each trace in its own order. Several traces take turns, of one record for each of their threads. With time
 * slices, each thread counts as a trace.
 */
export class FunctionalSchedule implements Schedule {
  readonly threads: Threads<FunctionalCore>;
  measurement: Measurement;
  private readonly readers: Reader[];
  /** Only of programs with a file for each thread: within a file, the order of the records decides. */
  private readonly barriers: (Barrier<FunctionalCore> | null)[];
  private readonly slices: TimeSlices<FunctionalCore> | null;
  private readonly atLimit: boolean[];
  private running: number;
  private turn = 0;
  private recordsLeft = 0;

  constructor(
    private readonly experiment: Experiment,
    machine: Machine,
    placed: readonly PlacedProgram[],
  ) {
    this.threads = new Threads(machine, placed, (...place) => new FunctionalCore(machine, ...place));
    this.measurement = new Measurement(experiment, machine, this.threads, this);
    const { programs, cores } = this.threads;
    this.slices = TimeSlices.of(experiment, this.threads);
    this.readers = programs.flatMap((program) =>
      this.open(program).map(({ trace, stream }) => new Reader(trace, program, stream)),
    );
    this.barriers = programs.map(({ traces, cores: own }) =>
      traces.length === own.length || this.slices !== null
        ? new Barrier(own.length, this.threads, this.measurement.warnings)
        : null,
    );
    for (const reader of this.readers) this.wake(reader);
    this.atLimit = cores.map(() => false);
    this.running = this.readers.length;
    this.turn = this.readers.length - 1;
  }

  async step(): Promise<boolean> {
    if (this.running === 0) return false;
    const reader = this.advance();
    const batch = this.isAtLimit(reader) ? undefined : await reader.stream.next();
    reader.batch = batch ?? new Batch(0);
    reader.cursor = 0;
    if (batch === undefined) await this.stop(reader);
    return true;
  }

  startMeasuring(): void {
    for (const core of this.threads.cores) core.resetCounters();
  }

  elapsed(): number {
    return 0;
  }

  private open({ traces }: RunningProgram<FunctionalCore>): Pick<Reader, 'trace' | 'stream'>[] {
    return traces.flatMap((trace) => {
      const { source, threads, cores } = trace;
      if (this.slices === null) return [{ trace, stream: source.inOrder() }];
      return source.byThread().map((stream, rank) => ({
        trace: { source, threads: [threads[rank]], cores: [cores[rank]] },
        stream,
      }));
    });
  }

  /** Returns the reader whose turn it is, once it needs records or all its cores are at the limit. */
  private advance(): Reader {
    const { readers } = this;
    for (;;) {
      let reader = readers[this.turn];
      if (this.recordsLeft === 0 || reader.isWaiting || reader.isStopped) {
        do {
          this.turn = this.turn + 1 === readers.length ? 0 : this.turn + 1;
          reader = readers[this.turn];
        } while (reader.isWaiting || reader.isStopped);
        this.recordsLeft = readers.length === 1 ? 2 ** 30 : reader.trace.cores.length;
      }
      if (reader.cursor === reader.batch.length || !this.runOneThread(reader)) return reader;
    }
  }

  /** Runs the next records, up to a change of thread. Returns false once all the trace's cores are at the limit. */
  private runOneThread(reader: Reader): boolean {
    const { measurement } = this;
    const { batch, cursor, trace } = reader;
    const last = Math.min(batch.length, cursor + this.recordsLeft);
    let core = trace.cores[0];
    let end = last;
    if (trace.cores.length > 1) {
      const { threads } = batch;
      core = reader.coreOfThread.get(threads[cursor]) as FunctionalCore;
      for (end = cursor + 1; end < last && threads[end] === threads[cursor]; ) end++;
    }
    let pause = Pause.OutOfRecords;
    let reachesLimit = false;
    if (!this.atLimit[core.index]) {
      core.batch = batch;
      core.cursor = cursor;
      core.end = end;
      if (measurement.watchesTurns) measurement.beforeTurn(core);
      this.slices?.beforeTurn(core);
      pause = core.run();
      // The rest of a computation in which the core has warmed up waits for the other traces.
      if (!measurement.isMeasuring && core.isComputing) this.recordsLeft = core.cursor - cursor;
      reachesLimit = measurement.watchesTurns && measurement.afterTurn(core, pause);
      end = core.cursor;
    }
    reader.cursor = end;
    this.recordsLeft -= end - cursor;
    // A file holds no marks, and a generator must take the same turns as its trace.
    for (let at = cursor; core.trace.operations !== null && at < end; at++)
      if ((batch.heads[at] & Head.OpMask) === Op.Mark) this.recordsLeft++;
    if (reachesLimit) {
      this.atLimit[core.index] = true;
      return !this.isAtLimit(reader);
    }
    const barrier = this.barriers[core.program];
    if (pause === Pause.AtBarrier && barrier !== null) {
      this.suspend(reader);
      this.release(barrier.arrive(core));
    } else if (pause === Pause.AtMark && this.slices?.isPreempted(core, pause)) {
      this.suspend(reader);
      this.wake(reader);
    }
    return true;
  }

  private isAtLimit({ trace }: Reader): boolean {
    return trace.cores.every((core) => this.atLimit[core.index]);
  }

  private suspend(reader: Reader): void {
    reader.isWaiting = true;
    const next = this.slices?.leave(reader.trace.cores[0]);
    if (next !== undefined) this.readers[next.index].isWaiting = false;
  }

  private wake(reader: Reader): void {
    reader.isWaiting = this.slices?.join(reader.trace.cores[0]) === false;
  }

  private release(cores: readonly FunctionalCore[]): void {
    if (cores.length === 0) return;
    for (const reader of this.readers) if (cores.includes(reader.trace.cores[0])) this.wake(reader);
  }

  private async stop(reader: Reader): Promise<void> {
    const { program, trace } = reader;
    const ended = trace.cores.filter((core) => !this.atLimit[core.index]);
    if (!program.replay) for (const core of ended) this.measurement.noteEnd(core);
    await reader.stream.close();
    reader.isStopped = true;
    this.suspend(reader);
    this.running--;
    this.release(this.barriers[trace.cores[0].program]?.leave(trace.cores[0], ended.length > 0) ?? []);

    const own = this.readers.filter((each) => each.program === program);
    if (program.replay && own.every(({ isStopped }) => isStopped)) await this.replay(own);
    const isOver = this.readers.every((each) => each.isStopped || each.program.replay);
    if (isOver && this.experiment.limit === undefined) this.running = 0;
  }

  private async replay(readers: readonly Reader[]): Promise<void> {
    const again = readers.filter((reader) => !this.isAtLimit(reader));
    if (again.length === 0) return;
    for (const [rank, { stream }] of this.open(readers[0].program).entries()) {
      const reader = readers[rank];
      if (!again.includes(reader)) {
        await stream.close();
        continue;
      }
      for (const core of reader.trace.cores) if (!this.atLimit[core.index]) this.measurement.noteReplay(core);
      reader.stream = stream;
      reader.isStopped = false;
      this.wake(reader);
      this.running++;
    }
    this.barriers[readers[0].trace.cores[0].program]?.restart(again.length);
  }
}
