import { evaluate, holds, type Program } from '../program.js';
import { Drifts, identicalIterations } from './drift.js';
import { firstTouchSlice } from './first-touch-slice.js';
import { LineSet } from './line-set.js';
import type { Patience } from './patience.js';
import { countersFor, lineCountOf, type Nest, planOf, type Step } from './plan.js';
import { forEachShape } from './segments.js';
import { Sweep } from './sweep.js';

/** The compulsory misses of each reference: the lines that it is the first to touch. */
export function countFirstTouches(program: Program, patience: Patience): Float64Array {
  const search = new FirstTouches(program, patience);
  for (const array of program.arrays.keys()) search.cover(array);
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
  ) {
    this.counts = new Float64Array(program.references.length);
    this.touched = new LineSet(lineCountOf(program));
    this.counters = countersFor(program);
    this.drifts = new Drifts(program.lineBytes);
  }

  cover(array: number): void {
    const { program } = this;
    this.complete = this.touched.size + program.arrays[array].bytes / program.lineBytes;
    this.run(planOf(program, firstTouchSlice(program.body, array)));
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
    forEachShape({ nest, start, count }, this.drifts, counters, (part, drift) => {
      for (let done = 0; done < part.count && this.touched.size < this.complete; ) {
        counters[nest.depth] = part.start + done * nest.loop.step;
        done += drift ? identicalIterations(drift, nest, counters) : 1;
        this.run(nest.body);
        this.patience.noteIteration(nest);
      }
    });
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
