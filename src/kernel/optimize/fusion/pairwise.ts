import type { Affine } from '../../program.js';
import type { Domain } from '../../sets/domain.js';
import { constantForm, counterForm, scaled } from '../../sets/forms.js';
import type { Fusion } from '../result.js';
import { type Item, type Nest, worksIn } from '../tree.js';
import { type Alignment, align, blockedBy, type Obstacle } from './align.js';
import type { Dependences } from './dependences.js';
import { embedded, endOf, interchanged, merged, peeled } from './reshape.js';

/** What takes the place of two loops and of all between them. */
export interface Fused {
  readonly before: readonly Item[];
  readonly nest: Nest;
  readonly after: readonly Item[];
  readonly fusion: Fusion;
}

/** Two loops that have become neighbours. */
interface Pair {
  readonly before: readonly Item[];
  readonly first: Nest;
  readonly second: Nest;
  readonly after: readonly Item[];
  readonly steps: readonly string[];
}

const MAX_PEELED = 3;

/** Fuses two loops that run in `outer`, with what it takes: embedding, peeling and interchange. */
export class Pairwise {
  constructor(
    private readonly dependences: Dependences,
    private readonly outer: Domain,
  ) {}

  /** Undefined if the loops share no element. */
  fuse(first: Nest, between: readonly Item[], second: Nest): Fused | Obstacle | undefined {
    const direct = align(first, second, this.outer, this.dependences);
    if (!direct) return undefined;
    const pair = this.neighbours(first, between, second);
    if ('reason' in pair) return 'reason' in direct ? direct : pair;
    const plain = pair.first === first ? direct : this.alignmentOf(pair);
    if (plain && 'shift' in plain) return this.finish(pair, plain);
    for (const variant of this.variantsOf(pair, plain?.dependence !== undefined)) {
      const alignment = this.alignmentOf(variant);
      if (alignment && 'shift' in alignment) return this.finish(variant, alignment);
    }
    return plain;
  }

  private alignmentOf({ first, second }: Pair): Alignment | Obstacle | undefined {
    return align(first, second, this.outer, this.dependences);
  }

  private finish({ before, first, second, after, steps }: Pair, { shift, arrays }: Alignment): Fused {
    const fusion = { first: first.lines, second: second.lines, alignment: shift, arrays, steps };
    return { before, nest: merged(first, second, shift, this.outer), after, fusion };
  }

  /** What the second loop does not wait for stays behind it. The rest moves above the first loop, or into it. */
  private neighbours(first: Nest, between: readonly Item[], second: Nest): Pair | Obstacle {
    const { dependences, outer } = this;
    const awaited: Item[] = [];
    const after: Item[] = [];
    for (const item of between.toReversed()) {
      const isAwaited = [second, ...awaited].some((later) => dependences.between(item, later, outer));
      (isAwaited ? awaited : after).unshift(item);
    }
    const before: Item[] = [];
    const steps: string[] = [];
    let host = first;
    for (const item of awaited) {
      const overlaps = [...dependences.overlaps(host, item, outer, false)];
      if (overlaps.length === 0) {
        before.push(item);
        continue;
      }
      const direction = Math.sign(host.step);
      const progress = scaled(counterForm(outer.depth), direction);
      const latest = overlaps.reduce(
        (most, { pairs }) => Math.max(most, pairs.greatest(progress)),
        -Infinity,
      );
      const embedAt = (value: Affine | undefined): Nest | undefined =>
        value && embedded(host, item, value, outer);
      const holding = embedAt(constantForm(direction * latest)) ?? embedAt(endOf(host));
      if (!holding) return blockedBy(overlaps[0], `line ${item.lines[0]} has to stay between the loops`);
      host = holding;
      steps.push(`line ${item.lines[0]} embedded`);
    }
    return { before, first: host, second, after, steps };
  }

  private *variantsOf(pair: Pair, isPrevented: boolean): Generator<Pair> {
    if (isPrevented) {
      yield* this.peelings(pair, 'second');
      yield* this.peelings(pair, 'first');
    }
    for (const which of ['second', 'first'] as const) {
      const nest = this.interchange(pair[which]);
      const step = `the loops at lines ${pair[which].lines[0]} and ${nest?.lines[0]} interchanged`;
      if (nest) yield { ...pair, [which]: nest, steps: [...pair.steps, step] };
    }
  }

  /** The second loop's first iterations can wait until the end; the first loop's last can go ahead. */
  private *peelings(pair: Pair, which: 'first' | 'second'): Generator<Pair> {
    const end = which === 'second' ? 'first' : 'last';
    let rest = pair[which];
    let pieces: Item[] = [];
    for (let count = 1; count <= MAX_PEELED; count++) {
      const split = peeled(rest, end, this.outer.depth);
      if (!split) return;
      const remaining = split.rest;
      rest = remaining;
      pieces = end === 'first' ? [...pieces, ...split.piece] : [...split.piece, ...pieces];
      if (pieces.some((piece) => this.dependences.between(piece, remaining, this.outer))) continue;
      const iterations = count === 1 ? 'iteration' : `${count} iterations`;
      const steps = [...pair.steps, `the ${end} ${iterations} of line ${rest.lines[0]} peeled`];
      yield which === 'second'
        ? { ...pair, second: rest, after: [...pieces, ...pair.after], steps }
        : { ...pair, first: rest, before: [...pair.before, ...pieces], steps };
    }
  }

  /** Only where it is legal, and leaves no more references striding across rows in the inner loop. */
  private interchange(nest: Nest): Nest | undefined {
    const { depth } = this.outer;
    const swapped = interchanged(nest, depth);
    if (!swapped || stridingIn(swapped, depth + 1) > stridingIn(nest, depth + 1)) return undefined;
    for (const overlap of this.dependences.overlaps(nest, nest, this.outer, false)) {
      const earlierOutside = scaled(overlap.lead(depth), -Math.sign(nest.step), -1);
      const laterInside = scaled(overlap.lead(depth + 1), Math.sign(swapped.step), -1);
      if (overlap.pairs.allows(earlierOutside, laterInside)) return undefined;
    }
    return swapped;
  }
}

function stridingIn(nest: Nest, depth: number): number {
  const references = worksIn([nest]).flatMap(({ subscripts }) => subscripts);
  return references.filter((subscripts) =>
    subscripts.slice(0, -1).some(({ coefficients }) => coefficients[depth]),
  ).length;
}
