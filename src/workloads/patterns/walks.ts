import type { AccessSource } from '../../trace/source.js';
import type { GeneratorContext } from '../generator.js';
import { accessBytes } from '../keys.js';
import { below, Permutation, type Random, randomStream } from '../random.js';
import type { Emitter } from '../threads/emitter.js';
import { type Body, sourceOf } from '../threads/source.js';
import { layOut, type Place } from './layout.js';
import { Chain, type Order, Skewed, Stepping, Uniform } from './orders.js';
import type { Pattern, PatternProgram, Simple } from './pattern.js';

/** A pattern's stores are an instruction of their own, this far after its load. */
const STORE_PC = 4;

/** One thread's place in a pattern. */
interface Walk {
  /** Emits the next access. */
  step(out: Emitter): void;
}

class SimpleWalk implements Walk {
  private readonly isDependent: boolean;
  private readonly bytes: number;
  private readonly writes: number;
  private readonly compute: number;
  /** The thread's count of loads after this walk's latest: in a mix, those of others come between. */
  private latestLoad = 0;

  constructor(
    pattern: Simple,
    private readonly order: Order,
    private readonly start: number,
    private readonly pc: number,
    private readonly random: Random,
  ) {
    this.isDependent = pattern.generator === 'pointer-chase' || pattern.dependent === true;
    const steps = pattern.generator === 'stride' ? [pattern.stride, pattern.size ?? 0] : [pattern.element];
    this.bytes = accessBytes(start, ...steps);
    this.writes = pattern.writes;
    this.compute = pattern.compute;
  }

  step(out: Emitter): void {
    const address = this.start + this.order.next();
    const after = this.isDependent && this.latestLoad > 0 ? out.loads - this.latestLoad + 1 : 0;
    out.bytes = this.bytes;
    if (this.writes > 0 && this.random.quick() < this.writes) out.store(address, this.pc + STORE_PC, after);
    else {
      out.load(address, this.pc, after);
      this.latestLoad = out.loads;
    }
    out.compute(this.compute);
  }
}

class RandomMix implements Walk {
  private readonly total: number;

  constructor(
    private readonly parts: readonly Walk[],
    private readonly weights: readonly number[],
    private readonly random: Random,
  ) {
    this.total = weights.reduce((sum, weight) => sum + weight);
  }

  step(out: Emitter): void {
    let part = 0;
    for (let left = below(this.random, this.total); left >= this.weights[part]; )
      left -= this.weights[part++];
    this.parts[part].step(out);
  }
}

class Rotation implements Walk {
  private part = 0;
  private done = 0;

  constructor(
    private readonly parts: readonly Walk[],
    private readonly lengths: readonly number[],
  ) {}

  step(out: Emitter): void {
    this.parts[this.part].step(out);
    if (++this.done < this.lengths[this.part]) return;
    this.done = 0;
    this.part = (this.part + 1) % this.parts.length;
  }
}

/** `name` is what messages call it. */
export function openPattern(program: PatternProgram, context: GeneratorContext, name: string): AccessSource {
  const places = layOut(program);
  const walkOf = (pattern: Pattern, seed: string, thread: number): Walk => {
    const random = randomStream(seed, 'thread', thread);
    if (!('parts' in pattern)) {
      const { start, spacing, size, pc } = places.get(pattern) as Place;
      const order = orderOf(pattern, size, random, randomStream(seed, 'places'));
      return new SimpleWalk(
        pattern,
        order,
        start + thread * spacing,
        pc,
        randomStream(seed, 'writes', thread),
      );
    }
    const parts = pattern.parts.map((part, index) => walkOf(part, `${seed}/${index}`, thread));
    if (pattern.generator === 'phases')
      return new Rotation(
        parts,
        pattern.parts.map(({ accesses }) => accesses),
      );
    const weights = pattern.parts.map(({ weight }) => weight);
    return pattern.order === 'turns' ? new Rotation(parts, weights) : new RandomMix(parts, weights, random);
  };
  const sites = [...places].flatMap(([{ generator }, { key, pc }]) =>
    [pc, pc + STORE_PC].map((each) => ({ pc: each, name: `${key} (${generator})` })),
  );
  return sourceOf(
    {
      name,
      threads: program.threads,
      sites: places.size > 1 ? sites : undefined,
      start: () => (out) => follow(walkOf(program, context.seed, out.thread), program.accesses, out),
    },
    context,
  );
}

function* follow(walk: Walk, accesses: number, out: Emitter): Body {
  for (let left = accesses; left > 0; left -= fill(walk, left, out)) yield;
}

function fill(walk: Walk, most: number, out: Emitter): number {
  let count = 0;
  for (; count < most && !out.isFull; count++) walk.step(out);
  return count;
}

/** `forAll` gives every thread the same numbers, so that they agree on how a shared array is arranged. */
function orderOf(pattern: Simple, size: number, random: Random, forAll: Random): Order {
  if (pattern.generator === 'stride') return new Stepping(size, pattern.stride);
  const { element } = pattern;
  const count = size / element;
  switch (pattern.generator) {
    case 'stream':
    case 'loop':
      return new Stepping(size, element);
    case 'uniform':
      return new Uniform(count, element, random);
    case 'zipf':
      return new Skewed(count, element, pattern.skew, new Permutation(count, forAll), random);
    case 'pointer-chase':
      return new Chain(count, element, new Permutation(count, forAll), random);
  }
}
