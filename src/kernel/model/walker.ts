import { holds, type Program } from '../program.js';
import { type Drift, Drifts, identicalIterations, linePeriodOf } from './drift.js';
import { LruStack } from './lru-stack.js';
import type { Patience } from './patience.js';
import { countersFor, lineCountOf, type Nest, planOf, type Step } from './plan.js';
import { Prefixes } from './prefixes.js';
import { Renaming } from './renaming.js';
import { Runner } from './runner.js';
import { forEachPart, forEachShape, partOf, regionOf, type Span } from './segments.js';
import { continued, copyOf, roomFor, type Stretch } from './stretch.js';
import { Tally } from './tally.js';
import type { Weights } from './weights.js';

/** Two rounds are run to reach and measure the steady state, so a third is the first to be saved. */
const FEWEST_ROUNDS = 3;

/** Counts the accesses and misses of a program: runs it through LRU caches, and jumps wherever that is exact. */
export class Walker {
  readonly tally: Tally;
  /** How often each kind of jump saved at least an iteration. */
  readonly jumps = { identical: 0, periodic: 0, prefix: 0, backward: 0 };
  private readonly counters: Float64Array;
  private readonly drifts: Drifts;
  private readonly prefixes: Prefixes;
  private readonly spareStacks: LruStack[] = [];
  private readonly runner: Runner;
  /** The size of the largest cache. */
  private readonly capacity: number;
  /** For a stretch that is absorbed as soon as it is made. */
  private readonly room: Stretch;

  /** `sizes` is in lines, and rises. */
  constructor(
    private readonly program: Program,
    private readonly sizes: Int32Array,
    private readonly patience: Patience,
    private readonly weights: Weights,
  ) {
    this.tally = new Tally(program.references.length, sizes.length);
    this.counters = countersFor(program);
    this.drifts = new Drifts(program.lineBytes);
    this.prefixes = new Prefixes(program, this.drifts, this.counters);
    this.runner = new Runner(program, this.emptyStack(), this.tally, sizes[0]);
    this.capacity = sizes[sizes.length - 1];
    this.room = roomFor(this.capacity);
  }

  walk(): void {
    this.run(planOf(this.program));
    this.runner.settle();
  }

  private run(steps: readonly Step[]): void {
    for (const step of steps) {
      if (step.kind === 'block') this.runner.runBlock(step, this.counters);
      else if (step.kind === 'nest') this.runNest(step);
      else this.run(holds(step.condition, this.counters) ? step.body : step.otherwise);
    }
  }

  private runNest(nest: Nest): void {
    const span = { nest, start: nest.start(this.counters), count: nest.iterations(this.counters) };
    if (span.count === 0) return;
    if (!this.isWorthAnalysing(span)) this.runEach(span);
    else if (this.prefixes.suits(span)) this.runFromPrefix(span);
    else this.runSpan(span);
  }

  private isWorthAnalysing(span: Span): boolean {
    // A jump costs a few touches for each line in the cache, and an innermost loop takes no more than that.
    if (span.nest.isInnermost && span.count < 16 * this.capacity) return false;
    return this.weights.isWorthAnalysing(span);
  }

  private runSpan(span: Span): void {
    forEachShape(span, this.drifts, this.counters, (part, drift) => {
      if (drift) this.runDrifting(part, drift);
      else if (this.prefixes.shrinkIn(part)) this.runBackward(part);
      else this.runEach(part);
    });
  }

  private runEach({ nest, start, count }: Span): void {
    if (nest.isInnermost) {
      this.counters[nest.depth] = start;
      this.runner.runInnermost(nest, this.counters, count);
      return;
    }
    for (let iteration = 0; iteration < count; iteration++) {
      this.counters[nest.depth] = start + iteration * nest.loop.step;
      this.run(nest.body);
      this.patience.noteIteration(nest);
    }
  }

  private runDrifting(span: Span, drift: Drift): void {
    const period = linePeriodOf(drift, this.program.lineBytes);
    const standsStill = drift.period === 1 && drift.moves.every((move) => move.bytes === 0);
    if (standsStill || span.count < FEWEST_ROUNDS * period) {
      this.runSkippingIdentical(span, drift);
      return;
    }
    const renaming = new Renaming(this.program, drift, period);
    // Rounds that begin with a new line do not cut a run of identical iterations in two.
    this.counters[span.nest.depth] = span.start;
    const lead = Math.min(period, identicalIterations(drift, span.nest, this.counters)) % period;
    this.runSkippingIdentical(partOf(span, 0, lead), drift);
    forEachPart(
      partOf(span, lead),
      period,
      FEWEST_ROUNDS * period,
      (part) => renaming.isOneToOne(regionOf(part, this.counters)) || undefined,
      (part, isOneToOne) => {
        if (isOneToOne) this.runPeriodic(part, drift, renaming);
        else this.runSkippingIdentical(part, drift);
      },
    );
  }

  /** Touching the same lines a second time leaves the stack as the first time did, so the third is like the second. */
  private runSkippingIdentical(span: Span, drift: Drift): void {
    const { nest } = span;
    if (nest.isInnermost && drift.moves.some((move) => move.bytes !== 0)) {
      this.runEach(span);
      return;
    }
    for (let done = 0; done < span.count; ) {
      const first = partOf(span, done, 1);
      this.counters[nest.depth] = first.start;
      const count = Math.min(span.count - done, identicalIterations(drift, nest, this.counters));
      if (count > 2) {
        this.runEach(first);
        const second = this.measure(nest, () => this.runEach(first));
        this.tally.add(nest, second, count - 2);
        this.jumps.identical++;
      } else {
        this.runEach(partOf(span, done, count));
      }
      done += count;
    }
  }

  /**
   * Each round of iterations is the one before it, renamed. From empty caches, all rounds miss alike once every
   * reuse has had time to begin, or once the largest cache is full.
   */
  private runPeriodic(span: Span, drift: Drift, renaming: Renaming): void {
    const period = renaming.iterations;
    const rounds = Math.floor(span.count / period);
    const reach = renaming.reach(regionOf(partOf(span, 0, period), this.counters));
    let done = 0;
    let fresh = 0;
    const runRound = (): void => this.runSkippingIdentical(partOf(span, period * done++, period), drift);
    const stretch = this.apart(() => {
      while (done < Math.min(reach, rounds - 1) && this.runner.settle().held < this.capacity) runRound();
      const heldBefore = this.runner.settle().held;
      const steady = this.measure(span.nest, runRound);
      this.tally.add(span.nest, steady, rounds - done);
      fresh = this.runner.settle().held - heldBefore;
    });
    if (done < rounds) this.jumps.periodic++;
    this.absorb(continued(stretch, fresh, rounds - done, renaming.lineShifts, this.room));
    if (rounds * period < span.count) this.runSkippingIdentical(partOf(span, rounds * period), drift);
  }

  /** Goes on from where an earlier run of this loop ended, if this run begins as a renaming of that one. */
  private runFromPrefix(span: Span): void {
    const prefix = this.prefixes.find(span, this.room);
    let counts: number[] = [];
    const stretch = this.apart(() => {
      counts = this.measure(span.nest, () => {
        if (prefix) {
          this.tally.add(span.nest, prefix.counts, 1);
          this.absorb(prefix.stretch);
          this.jumps.prefix++;
        }
        this.runSpan(partOf(span, prefix?.iterations ?? 0));
      });
    });
    this.prefixes.keep(span, { iterations: span.count, counts, stretch });
    this.absorb(stretch);
  }

  /** Stretches can be joined in any order. Taken from the last iteration, inner loops that shrink grow instead. */
  private runBackward(span: Span): void {
    let later: Stretch | undefined;
    for (let iteration = span.count - 1; iteration >= 0; iteration--) {
      const joined = this.apart(() => {
        this.runEach(partOf(span, iteration, 1));
        if (later) this.absorb(later);
      });
      later = copyOf(joined, later);
    }
    if (later) this.absorb(later);
    this.jumps.backward++;
  }

  /** Runs some accesses on empty caches of their own. The stretch holds until the next call. */
  private apart(run: () => void): Stretch {
    const outer = this.runner.switchTo(this.emptyStack());
    run();
    const inner = this.runner.switchTo(outer);
    this.spareStacks.push(inner);
    return inner.toStretch();
  }

  private emptyStack(): LruStack {
    const stack = this.spareStacks.pop() ?? new LruStack(this.sizes, lineCountOf(this.program), this.tally);
    stack.clear();
    return stack;
  }

  private absorb(stretch: Stretch): void {
    this.runner.settle().absorb(stretch);
  }

  /** What `run` adds to the counts of a loop's references. */
  private measure(nest: Nest, run: () => void): number[] {
    this.runner.settle();
    const before = this.tally.countsOf(nest);
    run();
    this.runner.settle();
    return this.tally.since(nest, before);
  }
}
