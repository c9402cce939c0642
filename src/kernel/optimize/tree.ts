import type { Variable } from '../c/types.js';
import type { Kernel, LoopOrigin, StatementOrigin } from '../kernel.js';
import type { Affine, Bound, Condition, Node, Schedule } from '../program.js';
import { type Domain, fromLower, fromUpper, type LoopRange } from '../sets/domain.js';
import { constantForm, counterForm, sumOf } from '../sets/forms.js';

/** The kernel while it is being transformed. Any item runs only where all forms of its guard are zero or more. */
export type Item = Nest | Fork | Work;

interface Guarded {
  readonly guard: readonly Affine[];
  /** Of the original loops or statement. */
  readonly lines: readonly number[];
}

export interface Nest extends Guarded, LoopRange {
  readonly kind: 'loop';
  readonly origins: readonly LoopOrigin[];
  readonly parallel?: Schedule;
  readonly body: readonly Item[];
}

/** An `if` that is more than a guard. */
interface Fork extends Guarded {
  readonly kind: 'branch';
  readonly condition: Condition;
  readonly body: readonly Item[];
  readonly otherwise: readonly Item[];
}

export interface Work extends Guarded {
  readonly kind: 'statement';
  readonly origin: StatementOrigin;
  /** For each of the origin's accesses. */
  readonly subscripts: readonly (readonly Affine[])[];
  /** What each original counter is in terms of the present ones. */
  readonly counters: ReadonlyMap<Variable, Affine>;
}

export function treeOf(
  kernel: Kernel,
  nodes = kernel.program.body,
  counters: readonly Variable[] = [],
): Item[] {
  return nodes.flatMap((node: Node): Item[] => {
    const common = { guard: [], lines: [node.line] };
    if (node.kind === 'statement') {
      const origin = kernel.statements.get(node);
      if (!origin) return [];
      const forms = new Map(counters.map((counter, depth) => [counter, counterForm(depth)]));
      return [
        {
          kind: 'statement',
          ...common,
          origin,
          subscripts: origin.accesses.map(({ subscripts }) => subscripts),
          counters: forms,
        },
      ];
    }
    if (node.kind === 'loop') {
      const { lower, upper, step, parallel } = node;
      const origin = kernel.loops.get(node) as LoopOrigin;
      const body = treeOf(kernel, node.body, [...counters, origin.counter]);
      return [{ kind: 'loop', ...common, origins: [origin], lower, upper, step, parallel, body }];
    }
    const [body, otherwise] = [node.body, node.otherwise].map((part) => treeOf(kernel, part, counters));
    if (body.length + otherwise.length === 0) return [];
    if (node.condition.length === 1 && otherwise.length === 0) return guardedBy(node.condition[0], body);
    return [{ kind: 'branch', ...common, condition: node.condition, body, otherwise }];
  });
}

export function guardedBy(forms: readonly Affine[], items: readonly Item[]): Item[] {
  return items.map((item) => ({ ...item, guard: [...forms, ...item.guard] }));
}

/** The bounds of a loop at `depth`, as forms that are zero or more. */
export function formsOf({ lower, upper }: LoopRange, depth: number): Affine[] {
  return [...lower.map((bound) => fromLower(bound, depth)), ...upper.map((bound) => fromUpper(bound, depth))];
}

/** Gives the form that takes the place of the counter at a depth. */
export type Substitution = (depth: number) => Affine;

export function substituted(form: Affine, substitution: Substitution): Affine {
  return form.coefficients.reduce(
    (sum, coefficient, depth) => (coefficient === 0 ? sum : sumOf(1, sum, coefficient, substitution(depth))),
    constantForm(form.constant),
  );
}

export function rewritten(item: Item, substitution: Substitution): Item {
  const form = (old: Affine): Affine => substituted(old, substitution);
  const bound = (old: Bound): Bound => ({ ...form(old), divisor: old.divisor });
  const all = (items: readonly Item[]): Item[] => items.map((each) => rewritten(each, substitution));
  const guard = item.guard.map(form);
  switch (item.kind) {
    case 'loop':
      return {
        ...item,
        guard,
        lower: item.lower.map(bound),
        upper: item.upper.map(bound),
        body: all(item.body),
      };
    case 'branch': {
      const condition = item.condition.map((forms) => forms.map(form));
      return { ...item, guard, condition, body: all(item.body), otherwise: all(item.otherwise) };
    }
    case 'statement': {
      const counters = new Map([...item.counters].map(([counter, old]) => [counter, form(old)]));
      return { ...item, guard, subscripts: item.subscripts.map((forms) => forms.map(form)), counters };
    }
  }
}

/** Where the body of a loop runs. */
export function domainIn(nest: Nest, outer: Domain): Domain {
  return outer.where([nest.guard]).inside(nest);
}

/** The item with each list of items in it replaced, which `change` gets with the domain where it runs. */
export function withBodies(
  item: Item,
  outer: Domain,
  change: (items: readonly Item[], domain: Domain) => Item[],
): Item {
  if (item.kind === 'statement') return item;
  if (item.kind === 'loop') return { ...item, body: change(item.body, domainIn(item, outer)) };
  const domain = outer.where([item.guard]);
  const body = change(item.body, domain.where(item.condition));
  return { ...item, body, otherwise: change(item.otherwise, domain.unless(item.condition)) };
}

/** The items and all within them, in the order of the text. */
export function everyItem(items: readonly Item[]): Item[] {
  return items.flatMap((item) => {
    if (item.kind === 'statement') return [item];
    return [item, ...everyItem(item.body), ...(item.kind === 'branch' ? everyItem(item.otherwise) : [])];
  });
}

export function worksIn(items: readonly Item[]): Work[] {
  return everyItem(items).filter((item) => item.kind === 'statement');
}
