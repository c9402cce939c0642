import { formatNumber } from '../../support/units.js';
import type { Expression } from '../c/expression.js';
import { unlessRefused } from '../c/source-text.js';
import { contains, only, type Range } from '../c/tokens.js';
import type { Deferred, Type, Variable } from '../c/types.js';
import type { Affine, ArrayShape } from '../program.js';
import { constantForm, fitted, scaled } from '../sets/forms.js';
import type { Context } from './evaluator.js';
import type { Sizes } from './sizes.js';
import { asForm } from './values.js';

/** An element of an array, or a member of one. */
export interface Element {
  readonly variable: Variable;
  readonly subscripts: readonly Affine[];
  /** Where each subscript is written; undefined for that of `*` or `->`. */
  readonly written: readonly (Range | undefined)[];
  readonly offset: number;
  readonly bytes: number;
}

/** One step from a variable towards an element. A subscript with no expression is that of `*`. */
type Step = { readonly index?: Expression } | { readonly member: string };

interface Shape {
  readonly element: Type;
  readonly dimensions: number[];
  /** The declaration leaves the first dimension open, so it grows to what the kernel touches. */
  readonly isOpen: boolean;
}

/** The name that subscripts, members and `*` apply to, with those steps in order. */
export function pathOf(expression: Expression): { root: Expression; steps: Step[] } {
  const steps: Step[] = [];
  for (let part = expression; ; part = part.operand) {
    if (part.kind === 'index') steps.unshift({ index: part.index });
    else if (part.kind === 'member') steps.unshift(...(part.arrow ? [{}] : []), { member: part.name });
    else if (part.kind === 'unary' && part.operator === '*') steps.unshift({});
    else return { root: part, steps };
  }
}

/** The arrays that the kernel has touched so far. */
export class Arrays {
  private readonly shapes = new Map<Variable, Shape>();

  constructor(
    private readonly sizes: Sizes,
    private readonly region: Range,
  ) {}

  /** In the order of their declarations. */
  all(): { variable: Variable; element: Type; shape: ArrayShape }[] {
    return [...this.shapes]
      .sort(([a], [b]) => a.at - b.at)
      .map(([variable, { element, dimensions }]) => {
        const elementBytes = this.sizes.layoutOf(element, only(variable.at)).bytes;
        return { variable, element, shape: { name: variable.name, elementBytes, dimensions } };
      });
  }

  elementOf(variable: Variable, whole: Expression, steps: readonly Step[], context: Context): Element {
    const { list } = this.sizes.unit;
    const shape = this.shapes.get(variable) ?? this.add(variable, whole);
    const rank = shape.dimensions.length;
    const indexes = steps.slice(0, rank).filter((step) => !('member' in step));
    if (indexes.length < rank) {
      throw list.found(
        whole,
        `, expected an element of ${variable.name}, which takes ${rank} subscript${rank > 1 ? 's' : ''}`,
      );
    }
    const subscripts = indexes.map((step, dimension) => {
      const subscript = this.subscriptOf('index' in step ? step.index : undefined, context);
      this.checkRange(shape, dimension, subscript, whole, context);
      return subscript;
    });
    const written = indexes.map((step) => ('index' in step ? step.index : undefined));
    return {
      variable,
      subscripts,
      written,
      ...this.memberOf(shape.element, steps.slice(rank), whole, context),
    };
  }

  /** Two names for one array would give wrong counts and hide dependences. */
  checkDistinct(): void {
    const owners = new Map<Variable, Variable>();
    for (const variable of this.shapes.keys()) {
      for (const origin of this.originsOf(variable, new Set())) {
        const other = owners.get(origin) ?? variable;
        if (other !== variable) {
          const why = `, which may be the same memory as ${other.name}; expected one name for each array`;
          throw this.sizes.unit.list.found(only(variable.at), why);
        }
        owners.set(origin, variable);
      }
    }
  }

  /** The variable, and every array or pointer of the file that its value may come from. */
  private originsOf(variable: Variable, seen: Set<Variable>): Set<Variable> {
    if (seen.has(variable)) return seen;
    seen.add(variable);
    const { unit } = this.sizes;
    const sources: Deferred[] = [];
    if (variable.role === 'parameter')
      sources.push(...(unlessRefused(() => this.sizes.argumentsFor(variable)) ?? []));
    if (variable.type.kind === 'pointer') {
      if (variable.initializer) sources.push(variable.initializer);
      for (const index of unit.changesOf(variable).filter((change) => unit.list.text(change + 1) === '=')) {
        const [rest] = unit.list.split(
          { first: index + 2, last: unit.definitionAround(index)?.last ?? index },
          ';',
        );
        sources.push({ ...rest, scope: unit.surroundingsOf(index).scope });
      }
    }
    for (const { first, last, scope } of sources) {
      for (let index = first; index <= last; index++) {
        if (unit.list.text(index) === 'sizeof') index = unit.list.closerOf(index + 1);
        const other =
          unit.list.tokens[index].kind === 'name'
            ? unlessRefused(() => scope(unit.list.text(index)))
            : undefined;
        if (other && other.role !== 'type' && /^(array|pointer)$/.test(other.type.kind))
          this.originsOf(other, seen);
      }
    }
    return seen;
  }

  private add(variable: Variable, use: Range): Shape {
    const { unit } = this.sizes;
    const dimensions: number[] = [];
    let element = variable.type;
    let isOpen = false;
    for (; element.kind === 'array' || element.kind === 'pointer'; element = element.of) {
      const length = element.kind === 'array' ? element.length : undefined;
      if (!length && dimensions.length > 0) {
        throw unit.list.found(
          use,
          `, where ${variable.name} holds pointers; expected a declaration such as double (*${variable.name})[N]`,
        );
      }
      isOpen ||= !length;
      dimensions.push(length ? this.sizes.lengthOf(length) : 1);
    }
    const change = unit
      .changesOf(variable)
      .find((index) => contains(this.region, index) && unit.list.text(index - 1) !== '*');
    if (change !== undefined)
      throw unit.list.found(only(change), ', a pointer that the kernel changes; expected a fixed array');
    this.sizes.layoutOf(element, use);
    const shape = { element, dimensions, isOpen };
    this.shapes.set(variable, shape);
    return shape;
  }

  private subscriptOf(index: Expression | undefined, context: Context): Affine {
    const { evaluator } = this.sizes;
    const form = index ? asForm(evaluator.value(index, context)) : constantForm(0);
    if (!form) throw evaluator.notAffine(index as Expression, 'a subscript with min, max or division');
    return fitted(form, context.domain.depth);
  }

  private checkRange(
    shape: Shape,
    dimension: number,
    subscript: Affine,
    whole: Range,
    { domain }: Context,
  ): void {
    const length = shape.dimensions[dimension];
    const isOpen = shape.isOpen && dimension === 0;
    let stray: number;
    if (!domain.ensures(subscript)) stray = domain.least(subscript);
    else if (domain.ensures(scaled(subscript, -1, length - 1))) return;
    else stray = domain.greatest(subscript);
    if (isOpen && stray > 0) shape.dimensions[0] = stray + 1;
    else {
      const which = shape.dimensions.length > 1 ? `subscript ${dimension + 1}` : 'subscript';
      const expected = isOpen ? '0 or more' : `0 to ${formatNumber(length - 1)}`;
      throw this.sizes.unit.list.found(
        whole,
        `, whose ${which} reaches ${formatNumber(stray)}; expected ${expected}`,
      );
    }
  }

  private memberOf(
    element: Type,
    steps: readonly Step[],
    whole: Range,
    context: Context,
  ): { offset: number; bytes: number } {
    const { list } = this.sizes.unit;
    let type = element;
    let offset = 0;
    for (const step of steps) {
      if ('member' in step) {
        const position =
          type.kind === 'struct' ? type.members.findIndex(({ name }) => name === step.member) : -1;
        if (type.kind !== 'struct' || position < 0)
          throw list.found(whole, `, but there is no member ${step.member}`);
        offset += this.sizes.layoutOf(type, whole).offsets?.[position] ?? 0;
        type = type.members[position].type;
      } else {
        if (type.kind !== 'array' || !type.length)
          throw list.found(whole, ', with more subscripts than its declaration');
        const index = step.index ? this.sizes.evaluator.number(step.index, context) : 0;
        if (index < 0 || index >= this.sizes.lengthOf(type.length))
          throw list.found(whole, ', which is outside its member');
        type = type.of;
        offset += index * this.sizes.layoutOf(type, whole).bytes;
      }
    }
    if (type.kind !== 'scalar') throw list.found(whole, ', expected a member that is a number');
    if (offset % type.bytes !== 0 || this.sizes.layoutOf(element, whole).bytes % type.bytes !== 0) {
      throw list.found(whole, ', which may cross a line; expected a member aligned to its size');
    }
    return { offset, bytes: type.bytes };
  }
}
