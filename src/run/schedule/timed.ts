import type { Experiment } from '../../experiment/experiment.js';
import { Pause } from '../../machine/core/core.js';
import { TimedCore } from '../../machine/core/timed-core.js';
import type { Machine } from '../../machine/machine.js';
import type { BatchStream } from '../../trace/source.js';
import { Measurement } from '../measurement.js';
import type { PlacedProgram } from '../seating.js';
import { type RunningProgram, Threads } from '../threads.js';
import { Barrier } from './barrier.js';
import type { Schedule } from './schedule.js';
import { TimeSlices } from './time-slices.js';
import { TurnQueue } from './turn-queue.js';

const NEVER = Number.POSITIVE_INFINITY;

/** Runs the cores in the order of simulated time. Each reads its own thread at its own pace. */
export class TimedSchedule implements Schedule {
  readonly threads: Threads<TimedCore>;
  measurement: Measurement;
  private readonly queue: TurnQueue;
  private readonly barriers: Barrier<TimedCore>[];
  private readonly slices: TimeSlices<TimedCore> | null;
  /** For a thread that waits for its core: the cycle from which it could have run. */
  private readonly readyAt: Float64Array;
  private readonly streams: BatchStream[] = [];
  /** The cores that have reached the limit or the end of their trace. */
  private readonly stopped = new Set<TimedCore>();
  private readonly atLimit = new Set<TimedCore>();
  /** The cycle of the turn under way. */
  private time = 0;
  /** The cores that had not ended when the counters started. */
  private measured: readonly TimedCore[];
  private measuredFrom = 0;
  /** When the programs that are not replayed have all ended, the cycle at which the others are cut off. */
  private deadline = NEVER;
  /** Unless a sample or the deadline can fall inside it, a computation is done at once: it touches nothing. */
  private readonly mayBeCut: boolean;

  constructor(
    private readonly experiment: Experiment,
    machine: Machine,
    placed: readonly PlacedProgram[],
  ) {
    this.threads = new Threads(machine, placed, (...place) => new TimedCore(machine, ...place));
    this.measurement = new Measurement(experiment, machine, this.threads, this);
    const { programs, cores } = this.threads;
    this.mayBeCut = this.measurement.sampler?.unit === 'cycles' || programs.some(({ replay }) => replay);
    this.measured = cores;
    this.queue = new TurnQueue(cores.length);
    this.barriers = programs.map(
      (each) => new Barrier(each.cores.length, this.threads, this.measurement.warnings),
    );
    for (const program of programs) this.openStreams(program);
    this.slices = TimeSlices.of(experiment, this.threads);
    this.readyAt = new Float64Array(cores.length);
    for (const core of cores) {
      core.running = this.slices?.join(core) ?? true;
      if (core.running) this.queue.add(core.index, 0);
    }
  }

  async step(): Promise<boolean> {
    const core = this.advance();
    if (core === null) {
      for (const each of this.threads.cores) {
        if (this.deadline !== NEVER && each.running) each.computeUpTo(this.deadline, NEVER);
        each.finish();
      }
      this.measuredFrom = this.firstStart();
      return false;
    }
    if (this.atLimit.has(core)) await this.stop(core, false);
    else if (!core.feed(await this.streams[core.index].next())) await this.stop(core, true);
    return true;
  }

  startMeasuring(): void {
    const { cores } = this.threads;
    const { port, now, turnEndsAt } = cores[this.queue.first];
    const time = Math.max(this.time, Math.min(Math.max(port.issueAt, now), turnEndsAt));
    for (const core of cores)
      if (core.running && core.index !== this.queue.first) core.computeUpTo(time, NEVER);
    for (const core of cores) core.resetCountersAt(time);
    this.measured = cores.filter(
      (core) => !this.stopped.has(core) || this.threads.programs[core.program].replay,
    );
    this.measuredFrom = this.firstStart();
  }

  elapsed(): number {
    return Math.max(0, Math.max(...this.threads.cores.map((core) => core.idleAt)) - this.measuredFrom);
  }

  /** Returns the first core once it needs records or is at the limit; null when nothing is left to run. */
  private advance(): TimedCore | null {
    const { queue, measurement } = this;
    const { cores } = this.threads;
    while (queue.size > 0) {
      const core = cores[queue.first];
      if (queue.firstTime > this.time) this.time = queue.firstTime;
      if (this.time >= this.deadline) return null;
      const cut = measurement.sampler === null ? this.deadline : this.sampleUpToNow();
      core.turnEndsAt = Math.min(Math.max(queue.secondTime - 1, this.time), cut - 1);
      core.computeEndsAt = this.mayBeCut || !measurement.isMeasuring ? core.turnEndsAt : NEVER;

      if (measurement.watchesTurns) this.setMarks(core);
      const { accesses } = core;
      const pause = core.run();
      if (core.accesses > accesses) queue.noteServed(core.index);
      if (measurement.watchesTurns && measurement.afterTurn(core, pause)) this.atLimit.add(core);
      else if (pause === Pause.TurnOver) {
        queue.postponeFirst(core.wakeAt);
        continue;
      }
      // A core that is only out of records keeps its turn, so that batch sizes cannot change a result.
      if (pause === Pause.OutOfRecords || this.atLimit.has(core)) return core;
      if (pause === Pause.AtBarrier) {
        this.suspend(core);
        this.resume(this.barriers[core.program].arrive(core));
      } else if (this.slices?.isPreempted(core, pause)) {
        this.suspend(core);
        this.wake(core, core.idleAt);
      }
    }
    return null;
  }

  private setMarks(core: TimedCore): void {
    this.measurement.beforeTurn(core);
    this.slices?.beforeTurn(core);
  }

  /** Takes the samples by cycles that are due, and returns the first cycle that no core may yet enter. */
  private sampleUpToNow(): number {
    const { sampler, isMeasuring } = this.measurement;
    if (sampler?.unit !== 'cycles' || !isMeasuring) return this.deadline;
    while (this.measuredFrom + sampler.next <= this.time) {
      this.computeUpTo(this.measuredFrom + sampler.next);
      sampler.take(sampler.next);
    }
    return Math.min(this.deadline, this.measuredFrom + sampler.next);
  }

  /** A core sleeps through a computation that outlasts its turn. This brings such cores up to a cycle. */
  private computeUpTo(time: number): void {
    for (const core of this.threads.cores) {
      if (!core.isComputing || !core.running) continue;
      this.setMarks(core);
      core.computeUpTo(time, core.instructionMark);
    }
  }

  private firstStart(): number {
    return Math.min(...this.measured.map((core) => core.startedAt));
  }

  /** Takes the running thread off its core, which goes to the next that waits for it. */
  private suspend(core: TimedCore): void {
    this.queue.removeFirst();
    core.running = false;
    const next = this.slices?.leave(core);
    if (next === undefined) return;
    core.drain();
    this.start(next, this.readyAt[next.index]);
  }

  private wake(core: TimedCore, time: number): void {
    this.readyAt[core.index] = time;
    if (this.slices?.join(core) ?? true) this.start(core, time);
  }

  private start(core: TimedCore, readyAt: number): void {
    const time = Math.max(readyAt, ...this.threads.bySeat[core.seat].map(({ idleAt }) => idleAt));
    core.resumeAt(time);
    core.running = true;
    this.queue.add(core.index, time);
  }

  /** Lets cores of one program go on together, once the last of its threads has come to rest. */
  private resume(cores: readonly TimedCore[]): void {
    if (cores.length === 0) return;
    const time = Math.max(...this.threads.programs[cores[0].program].cores.map((core) => core.idleAt));
    for (const core of cores) this.wake(core, time);
  }

  private async stop(core: TimedCore, ended: boolean): Promise<void> {
    const program = this.threads.programs[core.program];
    if (ended && !program.replay) this.measurement.noteEnd(core);
    await this.streams[core.index].close();
    if (!program.replay || !ended) core.finish();
    else if (program.cores.length > 1) core.drain();
    this.suspend(core);
    this.stopped.add(core);
    this.resume(this.barriers[core.program].leave(core, ended));
    if (program.cores.every((each) => this.stopped.has(each))) await this.endPass(program);
  }

  private async endPass(program: RunningProgram<TimedCore>): Promise<void> {
    if (program.replay) return this.replay(program);
    const once = this.threads.programs.flatMap(({ cores, replay }) => (replay ? [] : cores));
    if (this.experiment.limit === undefined && once.every((core) => this.stopped.has(core))) {
      this.deadline = Math.max(...once.map((core) => core.idleAt));
    }
  }

  private async replay(program: RunningProgram<TimedCore>): Promise<void> {
    const again = program.cores.filter((core) => !this.atLimit.has(core));
    if (again.length === 0) return;
    this.openStreams(program);
    for (const core of program.cores) {
      if (this.atLimit.has(core)) await this.streams[core.index].close();
      else {
        this.measurement.noteReplay(core);
        this.stopped.delete(core);
      }
    }
    this.barriers[again[0].program].restart(again.length);
    // A single thread runs straight on; several start together, as they did the first time.
    if (program.cores.length > 1 || this.threads.bySeat[again[0].seat].length > 1) return this.resume(again);
    this.slices?.join(again[0]);
    again[0].running = true;
    this.queue.add(again[0].index, again[0].wakeAt);
  }

  private openStreams({ traces }: RunningProgram<TimedCore>): void {
    for (const { source, cores } of traces) {
      source.byThread().forEach((stream, rank) => {
        this.streams[cores[rank].index] = stream;
      });
    }
  }
}
