import type { Program } from '../program.js';
import { type Drifts, linePeriodOf } from './drift.js';
import type { Nest } from './plan.js';
import { Region } from './region.js';
import { Renaming } from './renaming.js';
import { partOf, regionOf, type Span } from './segments.js';
import { copyOf, lengthOf, renamed, type Stretch } from './stretch.js';

/** The first iterations of a loop, run on empty caches. */
export interface Prefix {
  readonly iterations: number;
  readonly counts: readonly number[];
  readonly stretch: Stretch;
}

interface Run extends Prefix {
  /** Of the loops around it. */
  readonly counters: Float64Array;
}

/** At 16 bytes each. */
const MAX_KEPT_LINES = 2 ** 24;

/**
 * In a triangular nest no iteration of the middle loop is like another, but a run of that loop often begins as a
 * renaming of all of an earlier run. This keeps the latest run for each alignment of the loop around it.
 */
export class Prefixes {
  private readonly runs = new Map<Nest, Map<number, Run>>();
  private keptLines = 0;

  constructor(
    private readonly program: Program,
    private readonly drifts: Drifts,
    private readonly counters: Float64Array,
  ) {}

  /** True for a whole run of a loop that has no drift of its own, but may have one with the loop around it. */
  suits(span: Span): boolean {
    const { nest, count } = span;
    if (!nest.parent || nest.isInnermost || count < 2) return false;
    const middle = partOf(span, Math.floor(count / 2) - 1, 2);
    return !this.drifts.ofBody(regionOf(middle, this.counters)) && this.alignmentOf(nest) !== undefined;
  }

  /** True if loops directly inside the span suit, and all of those get shorter over it. */
  shrinkIn(span: Span): boolean {
    const runAt = (nest: Nest, iteration: number): Span => {
      this.counters[span.nest.depth] = partOf(span, iteration).start;
      return { nest, start: nest.start(this.counters), count: nest.iterations(this.counters) };
    };
    const suited = span.nest.body.filter(
      (step): step is Nest => step.kind === 'nest' && this.suits(runAt(step, Math.floor(span.count / 2))),
    );
    return (
      suited.length > 0 && suited.every((nest) => runAt(nest, 0).count > runAt(nest, span.count - 1).count)
    );
  }

  /** For a span that suits. The stretch is put in `room`. */
  find({ nest, count }: Span, room: Stretch): Prefix | undefined {
    const parent = nest.parent as Nest;
    const run = this.runs.get(nest)?.get(this.alignmentOf(nest) as number);
    if (!run || run.iterations > count) return undefined;
    for (let depth = 0; depth < parent.depth; depth++) {
      if (run.counters[depth] !== this.counters[depth]) return undefined;
    }
    const then = run.counters[parent.depth];
    const now = this.counters[parent.depth];
    const drift = this.drifts.ofPrefix(new Region(parent, this.counters, then, now), nest);
    const distance = (now - then) / parent.loop.step;
    if (!drift || distance % linePeriodOf(drift, this.program.lineBytes) !== 0) return undefined;
    const renaming = new Renaming(this.program, drift, distance);
    const isOneToOneAt = (value: number): boolean =>
      renaming.isOneToOne(new Region(parent, this.counters, value, value));
    if (!isOneToOneAt(then) || !isOneToOneAt(now)) return undefined;
    return { ...run, stretch: renamed(run.stretch, renaming.lineShifts, room) };
  }

  keep({ nest }: Span, prefix: Prefix): void {
    const runs = this.runs.get(nest) ?? new Map<number, Run>();
    this.runs.set(nest, runs);
    const alignment = this.alignmentOf(nest) as number;
    const former = runs.get(alignment)?.stretch;
    const growth = lengthOf(prefix.stretch) - (former ? lengthOf(former) : 0);
    if (this.keptLines + growth > MAX_KEPT_LINES) return;
    this.keptLines += growth;
    const stretch = copyOf(prefix.stretch, former);
    runs.set(alignment, { ...prefix, stretch, counters: this.counters.slice(0, nest.depth) });
  }

  /** Equal for iterations of the loop around `nest` between which its references move by whole lines. */
  private alignmentOf(nest: Nest): number | undefined {
    const parent = nest.parent as Nest;
    const value = this.counters[parent.depth];
    const drift = this.drifts.ofPrefix(new Region(parent, this.counters, value, value), nest);
    if (!drift) return undefined;
    const modulus = linePeriodOf(drift, this.program.lineBytes) * Math.abs(parent.loop.step);
    return value - Math.floor(value / modulus) * modulus;
  }
}
