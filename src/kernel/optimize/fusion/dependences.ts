import type { TokenList } from '../../c/tokens.js';
import type { Variable } from '../../c/types.js';
import type { Affine } from '../../program.js';
import type { Domain } from '../../sets/domain.js';
import { counterForm, scaled, sumOf } from '../../sets/forms.js';
import { TooHard } from '../../sets/omega.js';
import type { Dependence } from '../result.js';
import { type Item, substituted, type Work, withBodies } from '../tree.js';

/** A use of an array, of a scalar (no subscripts) or, with no variable, of anything at all. */
interface Touch {
  readonly variable?: Variable;
  readonly offset: number;
  readonly subscripts: readonly Affine[];
  readonly isWrite: boolean;
  readonly line: number;
  readonly text: string;
  readonly domain: Domain;
}

/** The instances of two touches that meet at one place in memory, in one iteration of all loops around both. */
export class Overlap {
  constructor(
    readonly from: Touch,
    readonly to: Touch,
    /** The counters of `from`, then those of `to`. */
    readonly pairs: Domain,
  ) {}

  /** Whether the order of the two matters. */
  get isDependence(): boolean {
    return this.from.isWrite || this.to.isWrite;
  }

  get isFlow(): boolean {
    return this.from.isWrite && !this.to.isWrite;
  }

  /** The counter of `from` at this depth less that of `to`. */
  lead(depth: number): Affine {
    return sumOf(1, counterForm(depth), -1, counterForm(this.from.domain.depth + depth));
  }

  describe(): Dependence {
    const { from, to } = this;
    const call = [from, to].find(({ variable }) => !variable);
    const kind = this.isFlow ? 'flow' : from.isWrite ? 'output' : 'anti';
    return {
      kind: call ? 'call' : kind,
      name: call?.text ?? from.variable?.name ?? '',
      from: { sourceLine: from.line, text: from.text },
      to: { sourceLine: to.line, text: to.text },
    };
  }
}

/** Bounds the time for a kernel with very many loops. */
const MAX_PAIRS = 20_000;

/** Exact for the kernel's sizes, since every question is one about integer points in polyhedra. */
export class Dependences {
  private pairsLeft = MAX_PAIRS;
  private readonly touches = new WeakMap<Item, { outer: Domain; all: readonly Touch[] }>();

  constructor(private readonly list: TokenList) {}

  /** Of two items that both run in `outer`. */
  *overlaps(first: Item, second: Item, outer: Domain, withReads: boolean): Generator<Overlap> {
    const later = this.touchesOf(second, outer);
    for (const from of this.touchesOf(first, outer)) {
      for (const to of later) {
        const isCall = !from.variable || !to.variable;
        if (!isCall && (from.variable !== to.variable || from.offset !== to.offset)) continue;
        if (!from.isWrite && !to.isWrite && !(withReads && from.subscripts.length > 0)) continue;
        if (this.pairsLeft-- <= 0) throw new TooHard();
        const moved = (form: Affine): Affine =>
          substituted(form, (depth) => counterForm(from.domain.depth + depth));
        const outerCounters = Array.from({ length: outer.depth }, (_, depth) => counterForm(depth));
        const equal = [
          ...outerCounters.map((counter) => sumOf(1, counter, -1, moved(counter))),
          ...(isCall
            ? []
            : from.subscripts.map((form, index) => sumOf(1, form, -1, moved(to.subscripts[index])))),
        ];
        const pairs = from.domain.times(to.domain).where([equal.flatMap((form) => [form, scaled(form, -1)])]);
        if (!pairs.isEmpty) yield new Overlap(from, to, pairs);
      }
    }
  }

  /** One dependence between the two, or undefined if they may run in either order. */
  between(first: Item, second: Item, outer: Domain): Overlap | undefined {
    const [overlap] = this.overlaps(first, second, outer, false);
    return overlap;
  }

  private touchesOf(item: Item, outer: Domain): readonly Touch[] {
    const known = this.touches.get(item);
    if (known?.outer === outer) return known.all;
    const all: Touch[] = [];
    const collect = (items: readonly Item[], domain: Domain): Item[] => {
      for (const each of items) {
        if (each.kind === 'statement') all.push(...this.touchesBy(each, domain.where([each.guard])));
        else withBodies(each, domain, collect);
      }
      return [];
    };
    collect([item], outer);
    this.touches.set(item, { outer, all });
    return all;
  }

  private touchesBy({ origin, subscripts, counters, lines }: Work, domain: Domain): Touch[] {
    const { list } = this;
    const whole = { offset: 0, subscripts: [], line: lines[0], domain };
    const scalars = (variables: ReadonlySet<Variable>, isWrite: boolean): Touch[] =>
      [...variables]
        .filter((variable) => !counters.has(variable))
        .map((variable) => ({ ...whole, variable, isWrite, text: variable.name }));
    const elements = new Map<string, Touch>();
    for (const [index, { variable, offset, isWrite, range }] of origin.accesses.entries()) {
      const span = list.spanOf(range);
      const place = { line: list.source.locate(span.from).line, text: list.source.excerpt(span) };
      const key = JSON.stringify([variable.at, offset, isWrite, subscripts[index]]);
      if (!elements.has(key))
        elements.set(key, { variable, offset, subscripts: subscripts[index], isWrite, domain, ...place });
    }
    return [
      ...elements.values(),
      ...scalars(origin.scalarsRead, false),
      ...scalars(origin.scalarsWritten, true),
      ...(origin.opaqueCall ? [{ ...whole, isWrite: true, text: origin.opaqueCall }] : []),
    ];
  }
}
