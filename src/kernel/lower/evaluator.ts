import { foldBinary, foldUnary } from '../c/arithmetic.js';
import { typeNamed } from '../c/declarations.js';
import { type Expression, type ExpressionOf, operandsOf, parseExpression } from '../c/expression.js';
import type { Range, TokenList } from '../c/tokens.js';
import { type Deferred, namesType, type Scope, type Type, type Variable } from '../c/types.js';
import { LIMITS } from '../limits.js';
import type { Condition } from '../program.js';
import { Domain } from '../sets/domain.js';
import { ALWAYS, both, either, NEVER, negation } from '../sets/forms.js';
import { helperValue } from './helpers.js';
import type { Sizes } from './sizes.js';
import {
  asNumber,
  atLeast,
  ceilingDivided,
  extremum,
  floorDivided,
  isSame,
  negated,
  plus,
  times,
  type Value,
  valueOfNumber,
} from './values.js';

/** What is known at a place in the file. */
export interface Context {
  readonly scope: Scope;
  readonly domain: Domain;
  /** Loop counters, and integers that were computed from them. */
  readonly bindings: ReadonlyMap<Variable, Value>;
}

const COMPARISON = /^([<>]=?|[=!]=)$/;

/** Turns integer expressions into forms in the loop counters, and refuses those that have none. */
export class Evaluator {
  /** The tokens of the numbers and constant variables that went into any result. */
  readonly consulted = new Set<number>();
  /** Each `sizeof` that did, by its first token. */
  readonly measured = new Map<number, Range>();

  constructor(
    readonly list: TokenList,
    readonly sizes: Sizes,
  ) {}

  parse(range: Range, scope: Scope): Expression {
    return parseExpression(this.list, range, (name) => namesType(scope, name));
  }

  constant(deferred: Deferred): number {
    const { scope } = deferred;
    return this.number(this.parse(deferred, scope), { scope, domain: Domain.TOP, bindings: new Map() });
  }

  number(expression: Expression, context: Context): number {
    const number = asNumber(this.value(expression, context));
    if (number === undefined) throw this.list.found(expression, ', which varies; expected a constant');
    return number;
  }

  value(expression: Expression, context: Context): Value {
    const value = this.compute(expression, context);
    if (!value) throw this.notAffine(expression, 'which is not affine');
    const numbers = value.terms.flatMap((term) => [term.constant, term.divisor, ...term.coefficients]);
    if (numbers.some((number) => Math.abs(number) > LIMITS.integer)) {
      throw this.list.found(expression, ', beyond the limit of 2^40 for integers');
    }
    return value;
  }

  condition(expression: Expression, context: Context): Condition {
    if (expression.kind === 'unary' && expression.operator === '!') {
      return negation(this.condition(expression.operand, context));
    }
    if (
      expression.kind !== 'binary' ||
      !(COMPARISON.test(expression.operator) || /^(&&|\|\|)$/.test(expression.operator))
    ) {
      return compared(this.value(expression, context), '!=');
    }
    const { operator, left, right } = expression;
    if (operator === '&&' || operator === '||') {
      const first = this.condition(left, context);
      if (first.length === 0) return operator === '&&' ? NEVER : this.condition(right, context);
      if (first[0].length === 0 && operator === '||') return ALWAYS;
      const domain = operator === '&&' ? context.domain.where(first) : context.domain.unless(first);
      return (operator === '&&' ? both : either)(first, this.condition(right, { ...context, domain }));
    }
    const [a, b] = [left, right].map((side) => this.operand(side, expression, context));
    const difference = plus(a, negated(b));
    if (!difference) throw this.notAffine(expression, 'which is not affine');
    return compared(difference, operator);
  }

  /** The value of an operand whose sign matters to `whole`. Unsigned arithmetic must not wrap around. */
  operand(operand: Expression, whole: Expression, context: Context): Value {
    const value = this.value(operand, context);
    if (this.isUnsigned(whole, context.scope) && !context.domain.unless(atLeast(value, 0)).isEmpty) {
      throw this.list.found(operand, ', which falls below 0 in unsigned arithmetic; expected signed types');
    }
    return value;
  }

  /** As C converts on assignment, where that changes nothing. */
  converted(expression: Expression, type: Type | undefined, context: Context): Value {
    if (type?.kind !== 'scalar' || !type.integer) throw this.notAffine(expression, 'which is not an integer');
    const value = this.value(expression, context);
    const bits = type.name === '_Bool' ? 1 : Math.min(8 * type.bytes - (type.unsigned ? 0 : 1), 41);
    const fits = both(
      atLeast(value, type.unsigned ? 0 : -(2 ** bits)),
      atLeast(negated(value), 1 - 2 ** bits),
    );
    if (context.domain.unless(fits).isEmpty) return value;
    throw this.list.found(expression, `, which does not fit in ${type.name}`);
  }

  isUnsigned(expression: Expression, scope: Scope): boolean {
    let type: Type | undefined;
    if (expression.kind === 'name') type = scope(expression.name)?.type;
    else if (expression.kind === 'cast') type = typeNamed(this.list, expression.type, scope);
    else if (expression.kind === 'integer') return expression.unsigned;
    else
      return (
        expression.kind === 'sizeof' || operandsOf(expression).some((part) => this.isUnsigned(part, scope))
      );
    return type?.kind === 'scalar' && type.unsigned && type.bytes >= 4;
  }

  notAffine(expression: Range, why: string): Error {
    return this.list.found(expression, `, ${why}; expected loop counters times constants, and their sums`);
  }

  private compute(expression: Expression, context: Context): Value | undefined {
    switch (expression.kind) {
      case 'integer':
        this.consulted.add(this.list.unbracketed(expression).first);
        return valueOfNumber(Number(expression.value));
      case 'name': {
        const variable = context.scope(expression.name);
        const bound = variable && context.bindings.get(variable);
        if (bound) return bound;
        const size = this.sizes.valueOf(variable, expression, this.list);
        this.consulted.add(expression.at);
        return valueOfNumber(size);
      }
      case 'unary': {
        if (expression.operator === '*') throw this.notAffine(expression, 'which depends on data');
        const operand = this.value(expression.operand, context);
        if (expression.operator === '-') return negated(operand);
        return expression.operator === '+'
          ? operand
          : folded([operand], (a) => foldUnary(expression.operator, a));
      }
      case 'binary':
        return this.binary(expression as ExpressionOf<'binary'>, context);
      case 'choice':
        return this.choice(expression, context);
      case 'cast':
        return this.converted(
          expression.operand,
          typeNamed(this.list, expression.type, context.scope),
          context,
        );
      case 'sizeof': {
        const type = this.typeOf(expression.operand, context.scope);
        this.measured.set(expression.first, expression);
        return type && valueOfNumber(this.sizes.layoutOf(type, expression).bytes);
      }
      case 'call':
        return helperValue(this, expression, context);
      case 'index':
      case 'member':
        throw this.notAffine(expression, 'which depends on data');
      case 'literal':
        throw this.notAffine(expression, 'which is not an integer');
      default:
        return undefined;
    }
  }

  /** Of the operand of `sizeof`: a type, a variable, or an element or a row of an array. */
  private typeOf(operand: Range, scope: Scope): Type | undefined {
    if (operand.last < operand.first) return undefined;
    const named = typeNamed(this.list, operand, scope);
    if (named && (operand.first < operand.last || scope(this.list.text(operand.first))?.role !== 'parameter'))
      return named;
    const typeOfPart = (part: Expression): Type | undefined => {
      if (part.kind === 'name') {
        const variable = scope(part.name);
        // A parameter that is declared as an array is a pointer.
        return variable?.role === 'parameter' && variable.type.kind === 'array'
          ? { kind: 'pointer', of: variable.type.of }
          : variable?.type;
      }
      if (part.kind !== 'index' && (part.kind !== 'unary' || part.operator !== '*')) return undefined;
      const whole = typeOfPart(part.operand);
      return whole?.kind === 'array' || whole?.kind === 'pointer' ? whole.of : undefined;
    };
    return typeOfPart(this.parse(operand, scope));
  }

  private binary(expression: ExpressionOf<'binary'>, context: Context): Value | undefined {
    const { operator, left, right } = expression;
    const wrapsAlike = /^([-+*]|<<)$/.test(operator);
    const [a, b] = [left, right].map((side) =>
      wrapsAlike ? this.value(side, context) : this.operand(side, expression, context),
    );
    const [x, y] = [asNumber(a), asNumber(b)];
    if (y === 0 && /^[/%]$/.test(operator)) throw this.list.found(expression, ', a division by zero');
    if (x !== undefined && y !== undefined) return folded([a, b], (p, q) => foldBinary(operator, p, q));
    if (operator === '+' || operator === '-') return plus(a, operator === '+' ? b : negated(b));
    if (operator === '*' && x !== undefined) return times(b, x);
    if (y === undefined) return undefined;
    if (operator === '*') return times(a, y);
    if (operator === '<<' && y >= 0 && y <= 40) return times(a, 2 ** y);
    if (operator === '>>' && y >= 0 && y <= 40) return floorDivided(a, 2 ** y);
    if (operator !== '/') return undefined;

    // C rounds towards zero, which is one rule only where the sign stays the same.
    const dividend = y < 0 ? negated(a) : a;
    const [down, up] = [floorDivided(dividend, Math.abs(y)), ceilingDivided(dividend, Math.abs(y))];
    if (isSame(down, up) || context.domain.unless(atLeast(dividend, 0)).isEmpty) return down;
    if (context.domain.where(atLeast(dividend, 1)).isEmpty) return up;
    throw this.list.found(
      expression,
      ', which rounds up or down as the sign changes; expected floord or ceild',
    );
  }

  /** `?:` is how macros spell min, max and rounded division. */
  private choice({ test, yes, no }: ExpressionOf<'choice'>, context: Context): Value | undefined {
    if (test.kind === 'binary' && /^[<>]=?$/.test(test.operator)) {
      const [left, right] = [test.left, test.right].map((side) => this.operand(side, test, context));
      const [a, b] = [yes, no].map((branch) => this.spellingOf(branch));
      const [x, y] = [test.left, test.right].map((side) => this.spellingOf(side));
      const isLess = test.operator[0] === '<';
      if (a === x && b === y) return extremum(isLess ? 'min' : 'max', [left, right]);
      if (a === y && b === x) return extremum(isLess ? 'max' : 'min', [left, right]);
    }
    const condition = this.condition(test, context);
    const [whenTrue, whenFalse] = [context.domain.where(condition), context.domain.unless(condition)];
    if (whenFalse.isEmpty) return this.value(yes, context);
    if (whenTrue.isEmpty) return this.value(no, context);
    const a = this.value(yes, { ...context, domain: whenTrue });
    const b = this.value(no, { ...context, domain: whenFalse });
    if (isSame(a, b)) return a;
    const excess = plus(a, negated(b));
    if (!excess) return undefined;
    const [isAbove, isBelow] = [atLeast(excess, 1), atLeast(negated(excess), 1)];
    if (whenTrue.where(isAbove).isEmpty && whenFalse.where(isBelow).isEmpty) return extremum('min', [a, b]);
    if (whenTrue.where(isBelow).isEmpty && whenFalse.where(isAbove).isEmpty) return extremum('max', [a, b]);
    return undefined;
  }

  private spellingOf(range: Range): string {
    return this.list
      .slice(this.list.unbracketed(range))
      .map(({ text }) => text)
      .join(' ');
  }
}

function compared(difference: Value, operator: string): Condition {
  const above = (least: number): Condition => atLeast(difference, least);
  const below = (least: number): Condition => atLeast(negated(difference), least);
  if (operator === '==') return both(above(0), below(0));
  if (operator === '!=') return either(above(1), below(1));
  return (operator[0] === '>' ? above : below)(operator.endsWith('=') ? 0 : 1);
}

function folded(
  operands: readonly Value[],
  fold: (...numbers: bigint[]) => bigint | undefined,
): Value | undefined {
  const numbers = operands.map(asNumber).filter((number) => number !== undefined);
  const result = numbers.length === operands.length ? fold(...numbers.map(BigInt)) : undefined;
  return result === undefined ? undefined : valueOfNumber(Number(result));
}
