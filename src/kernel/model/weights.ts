import type { Nest, Step } from './plan.js';
import { combine, Region } from './region.js';
import type { Span } from './segments.js';

/** A loop with fewer accesses than this is cheaper to run than to analyse. */
const WORTH_ANALYSING = 2000;

/** Rough upper estimates of numbers of accesses. They decide where to look for a jump, and never enter a result. */
export class Weights {
  private readonly known = new Map<Nest, number>();

  constructor(private readonly worthAnalysing = WORTH_ANALYSING) {}

  isWorthAnalysing({ nest, count }: Span): boolean {
    return count * this.ofIteration(nest) >= this.worthAnalysing;
  }

  ofIteration(nest: Nest): number {
    let weight = this.known.get(nest);
    if (weight === undefined) {
      weight = this.ofSteps(nest.body, Region.ofAll(nest.outermost));
      this.known.set(nest, weight);
    }
    return weight;
  }

  private ofSteps(steps: readonly Step[], region: Region): number {
    let weight = 0;
    for (const step of steps) {
      if (step.kind === 'block') weight += step.accesses.length;
      else if (step.kind === 'nest') weight += mostIterations(step, region) * this.ofIteration(step);
      else weight += Math.max(this.ofSteps(step.body, region), this.ofSteps(step.otherwise, region));
    }
    return weight;
  }
}

function mostIterations({ loop, parent }: Nest, region: Region): number {
  const spans = loop.upper.flatMap((upper) =>
    loop.lower.map((lower) =>
      region.greatest(combine(upper, 1 / upper.divisor, lower, -1 / lower.divisor), parent as Nest),
    ),
  );
  return Math.max(1, Math.min(...spans) / Math.abs(loop.step) + 1);
}
