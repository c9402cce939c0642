import { evaluate, holds, type KernelArray, type Program } from '../program.js';
import { type Box, boxOf, rowsIn } from './box.js';
import { type Drift, Drifts, identicalIterations } from './drift.js';
import { firstTouchSlice } from './first-touch-slice.js';
import { LineSet } from './line-set.js';
import type { Patience } from './patience.js';
import { countersFor, lineCountOf, type Nest, planOf, type Step } from './plan.js';
import { forEachShape, regionOf, type Span } from './segments.js';
import { Sweep } from './sweep.js';
import type { Weights } from './weights.js';

/** The compulsory misses of each reference: the lines that it is the first to touch. */
export function countFirstTouches(program: Program, patience: Patience, weights: Weights): Float64Array {
  const search = new FirstTouches(program, patience, weights);
  const plan = planOf(program);
  for (const array of program.arrays.keys()) search.cover(array, plan);
  return search.counts;
}

/** Marks lines in program order, one array at a time, and passes over what cannot reach a new one. */
class FirstTouches {
  readonly counts: Float64Array;
  private readonly touched: LineSet;
  private readonly counters: Float64Array;
  private readonly drifts: Drifts;
  private readonly sweeps = new Map<Nest, Sweep>();
  /** The size of `touched` once all of the array at hand is in it. */
  private complete = 0;

  constructor(
    private readonly program: Program,
    private readonly patience: Patience,
    private readonly weights: Weights,
  ) {
    this.counts = new Float64Array(program.references.length);
    this.touched = new LineSet(lineCountOf(program));
    this.counters = countersFor(program);
    this.drifts = new Drifts(program.lineBytes);
  }

  cover(array: number, plan: readonly Step[]): void {
    const { program } = this;
    this.complete = this.touched.size + program.arrays[array].bytes / program.lineBytes;
    this.run(planOf(program, firstTouchSlice(plan, array)));
  }

  private run(steps: readonly Step[]): void {
    for (const step of steps) {
      if (step.kind === 'nest') this.runNest(step);
      else if (step.kind === 'fork')
        this.run(holds(step.condition, this.counters) ? step.body : step.otherwise);
      else {
        for (const { address, reference } of step.accesses) {
          const line = (evaluate(address, this.counters) / this.program.lineBytes) | 0;
          this.counts[reference.id] += this.touched.add(line);
        }
      }
    }
  }

  private runNest(nest: Nest): void {
    const { counters } = this;
    const count = nest.iterations(counters);
    if (count === 0 || this.touched.size === this.complete) return;
    const start = nest.start(counters);
    if (nest.isInnermost) {
      counters[nest.depth] = start;
      this.sweep(nest).run(counters, count);
      return;
    }
    const span = { nest, start, count };
    if (!this.weights.isWorthAnalysing(span)) this.runPart(span, undefined);
    else if (!this.isCovered(span)) {
      forEachShape(span, this.drifts, counters, (part, drift) => this.runPart(part, drift));
    }
  }

  private runPart({ nest, start, count }: Span, drift: Drift | undefined): void {
    for (let done = 0; done < count && this.touched.size < this.complete; ) {
      this.counters[nest.depth] = start + done * nest.loop.step;
      done += drift ? identicalIterations(drift, nest, this.counters) : 1;
      this.run(nest.body);
      this.patience.noteIteration(nest);
    }
  }

  /** True if every line that the span might touch is marked. It gives up where looking costs more than running. */
  private isCovered(span: Span): boolean {
    const region = regionOf(span, this.counters);
    const affordableRows = span.count * this.weights.ofIteration(span.nest);
    return span.nest.accesses.every((access) => {
      const array = this.program.arrays[access.reference.array];
      const box = boxOf(this.program, access, region);
      return rowsIn(box) <= affordableRows && this.hasBox(array, box, 0, array.base / this.program.lineBytes);
    });
  }

  private hasBox(array: KernelArray, box: Box, dimension: number, firstLine: number): boolean {
    const low = box.low[dimension];
    const high = box.high[dimension];
    if (low > high) return true;
    if (dimension === box.low.length - 1) return this.touched.hasRange(firstLine + low, firstLine + high);
    const gap = array.strides[dimension] / this.program.lineBytes;
    for (let index = low; index <= high; index++) {
      if (!this.hasBox(array, box, dimension + 1, firstLine + index * gap)) return false;
    }
    return true;
  }

  private sweep(nest: Nest): Sweep {
    let sweep = this.sweeps.get(nest);
    if (!sweep) {
      sweep = new Sweep(nest, this.program.lineBytes, this.touched, this.counts);
      this.sweeps.set(nest, sweep);
    }
    return sweep;
  }
}
