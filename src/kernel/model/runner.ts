import { evaluate, type Program } from '../program.js';
import { Batch } from './batch.js';
import { InnerLoop } from './inner-loop.js';
import type { LruStack } from './lru-stack.js';
import type { Block, Nest } from './plan.js';
import type { Tally } from './tally.js';

/** Puts statements and innermost loops through a stack. Misses reach the tally by the next `settle`. */
export class Runner {
  /** The accesses that it has put through one by one. */
  enumerated = 0;
  private readonly batch: Batch;
  private readonly innerLoops = new Map<Nest, InnerLoop>();

  /** Accesses that are sure to hit in a cache of `smallestCache` lines may be left out. With 0, none is. */
  constructor(
    private readonly program: Program,
    stack: LruStack,
    private readonly tally: Tally,
    private readonly smallestCache: number,
  ) {
    this.batch = new Batch(stack);
  }

  runBlock({ accesses }: Block, counters: Float64Array): void {
    const { tally, batch } = this;
    for (const { address, reference } of accesses) {
      batch.add((evaluate(address, counters) / this.program.lineBytes) | 0, reference.id);
      tally.counts[reference.id * tally.width]++;
      tally.enumerated[reference.id]++;
    }
    this.enumerated += accesses.length;
  }

  /** From the iteration that `counters` is at. */
  runInnermost(nest: Nest, counters: Float64Array, count: number): void {
    let loop = this.innerLoops.get(nest);
    if (!loop) {
      loop = new InnerLoop(nest, this.program.lineBytes, this.smallestCache, this.batch, this.tally);
      this.innerLoops.set(nest, loop);
    }
    this.enumerated += loop.run(counters, count);
  }

  /** Returns the stack, with all that was run in it. */
  settle(): LruStack {
    this.batch.flush();
    return this.batch.stack;
  }

  /** Returns the stack that was in use, settled. */
  switchTo(stack: LruStack): LruStack {
    const former = this.settle();
    this.batch.stack = stack;
    return former;
  }
}
