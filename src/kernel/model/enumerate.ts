import { evaluate, holds, type Program } from '../program.js';
import { Cursors } from './cursors.js';
import { LineSet } from './line-set.js';
import { LruStack } from './lru-stack.js';
import { countersFor, lineCountOf, type Nest, planOf, type Step } from './plan.js';
import { cacheLinesOf, type KernelMisses, resultOf } from './result.js';
import { Tally } from './tally.js';

/**
 * The same counts as `modelKernel`, from putting every access through the caches. With a limit, it stops at the end
 * of the first innermost loop or iteration that reaches that many accesses.
 */
export function enumerateKernel(program: Program, sizes: readonly number[], limit = Infinity): KernelMisses {
  const cacheLines = cacheLinesOf(program, sizes);
  const enumeration = new Enumeration(program, cacheLines, limit);
  enumeration.run(planOf(program));
  return resultOf(program, sizes, cacheLines, enumeration.tally, enumeration.compulsory);
}

class Enumeration {
  readonly tally: Tally;
  readonly compulsory: Float64Array;
  private readonly stack: LruStack;
  private readonly touched: LineSet;
  private readonly counters: Float64Array;
  private readonly cursors = new Map<Nest, Cursors>();
  private readonly caches: number;

  constructor(
    private readonly program: Program,
    cacheLines: Int32Array,
    private left: number,
  ) {
    this.caches = cacheLines.length;
    this.tally = new Tally(program.references.length, this.caches);
    this.compulsory = new Float64Array(program.references.length);
    this.stack = new LruStack(cacheLines, lineCountOf(program), this.tally);
    this.touched = new LineSet(lineCountOf(program));
    this.counters = countersFor(program);
  }

  run(steps: readonly Step[]): void {
    for (const step of steps) {
      if (this.left <= 0) return;
      if (step.kind === 'nest') this.runNest(step);
      else if (step.kind === 'fork')
        this.run(holds(step.condition, this.counters) ? step.body : step.otherwise);
      else {
        for (const { address, reference } of step.accesses) {
          this.touch((evaluate(address, this.counters) / this.program.lineBytes) | 0, reference.id);
          this.count(reference.id, 1);
        }
      }
    }
  }

  private runNest(nest: Nest): void {
    const count = nest.iterations(this.counters);
    this.counters[nest.depth] = nest.start(this.counters);
    if (nest.isInnermost) {
      this.runInnermost(nest, count);
      return;
    }
    for (let iteration = 0; iteration < count && this.left > 0; iteration++) {
      this.run(nest.body);
      this.counters[nest.depth] += nest.loop.step;
    }
  }

  private runInnermost(nest: Nest, count: number): void {
    const cursors = this.cursors.get(nest) ?? new Cursors(nest, this.program.lineBytes);
    this.cursors.set(nest, cursors);
    const { ids } = cursors;
    cursors.moveTo(this.counters);
    for (let iteration = 0; iteration < count; iteration++) {
      for (let index = 0; index < ids.length; index++) this.touch(cursors.next(index), ids[index]);
    }
    for (let index = 0; index < ids.length; index++) this.count(ids[index], count);
  }

  private touch(line: number, reference: number): void {
    if (this.stack.touch(line, reference) === this.caches)
      this.compulsory[reference] += this.touched.add(line);
  }

  private count(reference: number, accesses: number): void {
    this.tally.counts[reference * this.tally.width] += accesses;
    this.tally.enumerated[reference] += accesses;
    this.left -= accesses;
  }
}
