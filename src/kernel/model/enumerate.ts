import { holds, type Program } from '../program.js';
import { LineSet } from './line-set.js';
import { LruStack } from './lru-stack.js';
import { countersFor, lineCountOf, type Nest, planOf, type Step } from './plan.js';
import { cacheLinesOf, type KernelMisses, resultOf } from './result.js';
import { Runner } from './runner.js';
import { Tally } from './tally.js';

/**
 * The same counts as `modelKernel`, from putting every access through the caches. With a limit, it stops at the end
 * of the first innermost loop or iteration that reaches that many accesses.
 */
export function enumerateKernel(program: Program, sizes: readonly number[], limit = Infinity): KernelMisses {
  const cacheLines = cacheLinesOf(program, sizes);
  const enumeration = new Enumeration(program, cacheLines, limit);
  enumeration.run(planOf(program));
  enumeration.runner.settle();
  return resultOf(program, sizes, cacheLines, enumeration.tally, enumeration.compulsory);
}

class Enumeration {
  readonly tally: Tally;
  readonly compulsory: Float64Array;
  readonly runner: Runner;
  private readonly counters: Float64Array;

  constructor(
    program: Program,
    cacheLines: Int32Array,
    private readonly limit: number,
  ) {
    this.tally = new Tally(program.references.length, cacheLines.length);
    this.compulsory = new Float64Array(program.references.length);
    const touched = new LineSet(lineCountOf(program));
    const stack = new LruStack(cacheLines, lineCountOf(program), this.tally, (line, reference) => {
      this.compulsory[reference] += touched.add(line);
    });
    this.runner = new Runner(program, stack, this.tally, 0);
    this.counters = countersFor(program);
  }

  run(steps: readonly Step[]): void {
    for (const step of steps) {
      if (this.runner.enumerated >= this.limit) return;
      if (step.kind === 'block') this.runner.runBlock(step, this.counters);
      else if (step.kind === 'nest') this.runNest(step);
      else this.run(holds(step.condition, this.counters) ? step.body : step.otherwise);
    }
  }

  private runNest(nest: Nest): void {
    const { counters, runner } = this;
    const count = nest.iterations(counters);
    counters[nest.depth] = nest.start(counters);
    if (nest.isInnermost) {
      runner.runInnermost(nest, counters, count);
      return;
    }
    for (let iteration = 0; iteration < count && runner.enumerated < this.limit; iteration++) {
      this.run(nest.body);
      counters[nest.depth] += nest.loop.step;
    }
  }
}
