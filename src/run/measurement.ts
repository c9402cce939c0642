import type { Experiment } from '../experiment/experiment.js';
import { parseSpan, type SpanUnit } from '../experiment/span.js';
import { type Core, Pause } from '../machine/core/core.js';
import type { Machine } from '../machine/machine.js';
import { formatNumber } from '../support/units.js';
import { refusal } from './refusal.js';
import { Sampler } from './sampler.js';
import type { Threads } from './threads.js';

const NEVER = Number.POSITIVE_INFINITY;

type Unit = Exclude<SpanUnit, 'cycles'>;

export interface Amount {
  readonly count: number;
  readonly unit: Unit;
}

const doneSinceReset = (core: Core, unit: Unit): number =>
  core.done(unit) - (unit === 'accesses' ? core.accessesBefore : core.instructionsBefore);

/** What a schedule knows about time. */
export interface Timekeeper {
  /** Restarts the cores' counters. */
  startMeasuring(): void;
  /** Cycles since then. */
  elapsed(): number;
}

/** Decides when the warm-up is over, when a core has reached the limit, and when a sample is due. */
export class Measurement {
  isMeasuring: boolean;
  readonly sampler: Sampler | null;
  /** Whether a schedule has to call `beforeTurn` and `afterTurn` at all. */
  readonly watchesTurns: boolean;
  readonly warnings: string[] = [];
  private readonly warmup: Amount;
  private readonly limit: Amount | null;
  private readonly cold: Set<Core>;
  /** For samples by accesses or instructions: the sum over the cores, and the running core's part before its turn. */
  private sampled = 0;
  private sampledBefore = 0;
  /** Each core's progress when its trace last started. */
  private readonly passStarts: Partial<Record<Unit, number>>[];
  private readonly endedEarly: Core[] = [];

  constructor(
    private readonly experiment: Experiment,
    private readonly machine: Machine,
    private readonly threads: Threads,
    private readonly timekeeper: Timekeeper,
  ) {
    const { warmup, limit, interval, timeSlice } = experiment;
    const every = interval === undefined ? null : parseSpan(interval);
    this.warmup = parseSpan(warmup);
    this.limit = limit === undefined ? null : parseSpan(limit);
    this.sampler = every && new Sampler(machine, threads.cores, every.count, every.unit);
    this.isMeasuring = this.warmup.count === 0;
    this.watchesTurns = !this.isMeasuring || (limit ?? interval ?? timeSlice) !== undefined;
    this.cold = new Set(this.isMeasuring ? [] : threads.cores);
    this.passStarts = threads.cores.map(() => ({ accesses: 0, instructions: 0 }));
  }

  /** Sets the marks at which the core has to pause. */
  beforeTurn(core: Core): void {
    const { sampler, limit, warmup } = this;
    core.accessMark = core.instructionMark = NEVER;
    if (!this.isMeasuring) {
      if (this.cold.has(core)) core.pauseAfter(warmup.unit, warmup.count - core.done(warmup.unit));
      return;
    }
    if (limit !== null) core.pauseAfter(limit.unit, limit.count - doneSinceReset(core, limit.unit));
    if (sampler === null || sampler.unit === 'cycles') return;
    this.sampledBefore = core.done(sampler.unit);
    core.pauseAfter(sampler.unit, sampler.next - this.sampled);
  }

  /** Returns whether the core has reached the limit, and so must not run again. */
  afterTurn(core: Core, pause: Pause): boolean {
    const { sampler, limit } = this;
    if (!this.isMeasuring) {
      if (hasDone(core, core.done(this.warmup.unit), this.warmup, pause)) this.warm(core);
      return false;
    }
    const isAtLimit = limit !== null && hasDone(core, doneSinceReset(core, limit.unit), limit, pause);
    if (sampler === null || sampler.unit === 'cycles') return isAtLimit;
    this.sampled += core.done(sampler.unit) - this.sampledBefore;
    if (pause === Pause.AtMark && !isAtLimit && this.sampled >= sampler.next)
      sampler.take(this.timekeeper.elapsed());
    return isAtLimit;
  }

  /** The core's trace has ended for good, before any limit. */
  noteEnd(core: Core): void {
    const { count, unit } = this.warmup;
    const length = core.done(unit);
    if (count > 0 && length <= count) {
      const found = `found ${formatNumber(count)} ${unit}`;
      const expected = `expected fewer than the ${formatNumber(length)} of ${this.threads.nameOf(core)}`;
      throw refusal(this.experiment, ['warmup'], `${found}, ${expected}`);
    }
    this.endedEarly.push(core);
  }

  /** The core's trace is about to start again. */
  noteReplay(core: Core): void {
    const { unit } = this.isMeasuring ? (this.limit ?? { unit: 'instructions' }) : this.warmup;
    if (core.done(unit) === this.passStarts[core.index][unit]) {
      const problem = `${this.threads.nameOf(core)} has no ${unit}, so replaying it would never end`;
      throw refusal(this.experiment, ['workload', core.program, 'replay'], problem);
    }
    this.passStarts[core.index] = { accesses: core.accesses, instructions: core.instructions };
    core.replays++;
  }

  /** Call it once, when the run is over. */
  conclude(): void {
    const { threads, limit } = this;
    for (const core of threads.cores) {
      core.settle();
      const { accesses, instructions } = this.passStarts[core.index];
      // A pass that was cut off before its first record is no replay.
      if (core.replays > 0 && core.accesses === accesses && core.instructions === instructions)
        core.replays--;
    }
    const [cold] = this.cold;
    if (cold !== undefined) {
      const done = `${formatNumber(cold.done(this.warmup.unit))} of ${formatNumber(this.warmup.count)}`;
      const problem = `the run ended when ${threads.nameOf(cold)} had done ${done} ${this.warmup.unit}`;
      throw refusal(this.experiment, ['warmup'], problem);
    }
    const unmeasured = this.endedEarly.filter(
      (core) =>
        this.warmup.count > 0 &&
        doneSinceReset(core, 'accesses') + doneSinceReset(core, 'instructions') === 0,
    );
    this.warnAbout(unmeasured, () => 'ended before the other cores had warmed up, and was not measured');
    if (limit === null) return;
    const short = this.endedEarly.filter(
      (core) => !unmeasured.includes(core) && doneSinceReset(core, limit.unit) < limit.count,
    );
    this.warnAbout(short, (core) => {
      const done = formatNumber(doneSinceReset(core, limit.unit));
      return `ended after ${done} of the limit's ${formatNumber(limit.count)} ${limit.unit}, and was not replayed`;
    });
  }

  private warnAbout(cores: readonly Core[], problem: (core: Core) => string): void {
    if (cores.length === 0) return;
    const first = cores.reduce((a, b) => (a.index < b.index ? a : b));
    const others = cores.length === 1 ? '' : `; the same holds for ${cores.length - 1} more of the threads`;
    this.warnings.push(`${this.threads.nameOf(first)} ${problem(first)}${others}`);
  }

  private warm(core: Core): void {
    if (!this.cold.delete(core) || this.cold.size > 0) return;
    this.isMeasuring = true;
    this.timekeeper.startMeasuring();
    this.machine.resetCounters();
  }
}

/** A fetched instruction is over only when the next one begins: its accesses come after its fetch. */
export function hasDone(core: Core, done: number, { count, unit }: Amount, pause: Pause): boolean {
  if (done < count) return false;
  return unit === 'accesses' || !core.fetches || (pause === Pause.AtMark && core.accesses < core.accessMark);
}
