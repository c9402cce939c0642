import { InputError } from '../../support/errors.js';
import type { ExpressionOf } from '../c/expression.js';
import { unlessRefused } from '../c/source-text.js';
import { contains, type Range, type Token, TokenList, tokenize } from '../c/tokens.js';
import type { Deferred, Scope, Type, Variable } from '../c/types.js';
import type { Unit } from '../c/unit.js';
import { LIMITS } from '../limits.js';
import { Evaluator } from './evaluator.js';

export interface Layout {
  readonly bytes: number;
  readonly alignment: number;
  /** Of a struct's members. */
  readonly offsets?: readonly number[];
}

const MAX_STEPS = 100_000;

/** The integers that stay the same throughout the kernel, and the sizes of types. */
export class Sizes {
  readonly evaluator: Evaluator;
  /** The names in `given` that were needed. */
  readonly used = new Set<string>();
  private readonly known = new Map<Variable, number>();
  private readonly layouts = new Map<Type, Layout>();
  private depth = 0;
  private steps = 0;

  constructor(
    readonly unit: Unit,
    private readonly region: Range,
    /** Values for variables, from `-D`. */
    private readonly given: ReadonlyMap<string, string>,
  ) {
    this.evaluator = new Evaluator(unit.list, this);
  }

  /** `use` is a range of `list`. */
  valueOf(variable: Variable | undefined, use: ExpressionOf<'name'>, list: TokenList): number {
    const advice = `give its value with -D ${use.name}=VALUE`;
    const refuse = (why: string): Error => list.found({ first: use.at, last: use.at }, `, ${why}`);
    if (!variable)
      throw list.source.error(list.tokens[use.at], `found ${use.name}, which is not declared; ${advice}`);
    const known = this.known.get(variable);
    if (known !== undefined) return known;
    if (variable.type.kind !== 'scalar' || !variable.type.integer) throw refuse('expected an integer');
    const changes = variable.role === 'enumerator' ? [] : this.unit.changesOf(variable);
    if ([variable.at, ...changes].some((index) => contains(this.region, index))) {
      throw refuse('whose value here is not an affine function of the counters of the loops around it');
    }
    const position = list === this.unit.list ? use.at : this.region.first;
    const value =
      this.givenValue(variable) ?? this.nested(use, () => this.deduce(variable, changes, position));
    if (value === undefined) throw refuse(`whose value the file does not fix; ${advice}`);
    this.known.set(variable, value);
    return value;
  }

  /** The value of tokens that are no part of the file, or undefined if they are not a constant. */
  constantOf(tokens: readonly Token[], scope: Scope): number | undefined {
    if (tokens.length === 0) return undefined;
    const evaluator = new Evaluator(new TokenList(this.unit.list.source, tokens), this);
    return unlessRefused(() => evaluator.constant({ first: 0, last: tokens.length - 1, scope }));
  }

  /** The arguments of each call of the function that has this parameter, in its position. */
  argumentsFor(parameter: Variable): Deferred[] {
    const { unit } = this;
    const definition = unit.definitionAround(parameter.at);
    if (!definition) return [];
    const position = unit.parse(definition).parameters.indexOf(parameter);
    return unit
      .mentionsOf(definition.name)
      .filter((index) => index > (unit.definitionAround(index)?.body.first ?? Infinity))
      .map((index) => {
        const args =
          unit.list.text(index + 1) === '(' ? unit.list.split(unit.list.inside(index + 1), ',') : [];
        return {
          ...(args[position] ?? { first: index, last: index }),
          scope: unit.surroundingsOf(index).scope,
        };
      });
  }

  lengthOf(length: Deferred): number {
    const value = this.nested(length, () => this.evaluator.constant(length));
    if (value < 1) throw this.unit.list.found(length, `, which is ${value}; expected a length of 1 or more`);
    return value;
  }

  layoutOf(type: Type, at: Range): Layout {
    const layout = this.layouts.get(type) ?? this.nested(at, () => this.measure(type, at));
    this.layouts.set(type, layout);
    return layout;
  }

  /** Guards a step from one definition to another, which may lead in a circle. */
  nested<Result>(at: Range, step: () => Result): Result {
    try {
      if (++this.depth <= LIMITS.nesting && ++this.steps <= MAX_STEPS) return step();
      throw this.unit.list.found(
        at,
        `, which rests on definitions deeper than the limit of ${LIMITS.nesting}`,
      );
    } finally {
      this.depth--;
    }
  }

  private measure(type: Type, at: Range): Layout {
    if (type.kind === 'scalar') {
      return { bytes: type.bytes, alignment: type.name.includes('_Complex') ? type.bytes / 2 : type.bytes };
    }
    if (type.kind === 'pointer') return { bytes: 8, alignment: 8 };
    if (type.kind === 'array' && type.length) {
      const { bytes, alignment } = this.layoutOf(type.of, at);
      return { bytes: bytes * this.lengthOf(type.length), alignment };
    }
    if (type.kind !== 'struct') {
      throw this.unit.list.found(
        at,
        `, which is ${type.kind === 'unsupported' ? type.what : 'of no known size'}`,
      );
    }
    let end = 0;
    let alignment = 1;
    const offsets = type.members.map((member) => {
      const own = this.layoutOf(member.type, at);
      const offset = Math.ceil(end / own.alignment) * own.alignment;
      end = offset + own.bytes;
      alignment = Math.max(alignment, own.alignment);
      return offset;
    });
    return { bytes: Math.ceil(end / alignment) * alignment, alignment, offsets };
  }

  private givenValue({ name }: Variable): number | undefined {
    const text = this.given.get(name);
    if (text === undefined) return undefined;
    const value = this.constantOf(tokenize(text).flat(), () => undefined);
    if (value === undefined) {
      throw new InputError(
        `${this.unit.list.source.name}: found "${text}" as the value of ${name}, expected an integer`,
      );
    }
    this.used.add(name);
    return value;
  }

  private deduce(variable: Variable, changes: readonly number[], position: number): number | undefined {
    const constant = (deferred: Deferred): number | undefined =>
      unlessRefused(() => this.evaluator.constant(deferred));
    if (changes.length > 0) {
      const assigned = changes.length === 1 ? this.assignedBefore(changes[0], position) : undefined;
      return assigned && constant(assigned);
    }
    if (variable.role === 'parameter') {
      const values = new Set(unlessRefused(() => this.argumentsFor(variable))?.map(constant));
      return values.size === 1 ? [...values][0] : undefined;
    }
    if (variable.role === 'enumerator') {
      return (
        (variable.initializer ? this.evaluator.constant(variable.initializer) : 0) + (variable.increment ?? 0)
      );
    }
    return variable.initializer && constant(variable.initializer);
  }

  /** The right side of `n = ...;` at `change`, if that statement is sure to have run at `position`. */
  private assignedBefore(change: number, position: number): Deferred | undefined {
    const { scope, enclosing } = this.unit.surroundingsOf(change);
    const depth = enclosing.findLastIndex(({ type }) => type === 'CompoundStatement');
    const statement = enclosing[depth + 1];
    const isPlain = statement?.first === change && this.unit.list.text(change + 1) === '=';
    if (!isPlain || statement.last >= position || !contains(enclosing[depth], position)) return undefined;
    return { first: change + 2, last: statement.last - 1, scope };
  }
}
