import { isDeclaration } from '../c/declarations.js';
import type { Expression } from '../c/expression.js';
import type { Syntax } from '../c/syntax.js';
import { contains, only, type Range } from '../c/tokens.js';
import { extend, type ScalarType, type Variable } from '../c/types.js';
import { LIMITS } from '../limits.js';
import type { Affine, Bound, Condition } from '../program.js';
import type { Domain, LoopRange } from '../sets/domain.js';
import { ALWAYS, both, constantForm, counterForm, fitted, scaled } from '../sets/forms.js';
import type { Context, Evaluator } from './evaluator.js';
import { atLeast, boundOf, negated, picked, plus, type Value, valueOfForm } from './values.js';

/** A `for` as a range. Where C's header says more than a range can, the rest is a condition. */
export interface LoopHeader {
  readonly counter: Variable;
  readonly range: LoopRange;
  /** Must hold for the loop to run at all. */
  readonly around: Condition;
  /** Must hold for an iteration to run. */
  readonly within: Condition;
  /** For the body. */
  readonly context: Context;
}

export function readLoopHeader(evaluator: Evaluator, syntax: Syntax, outer: Context): LoopHeader {
  const { list } = evaluator;
  const whole = { first: syntax.first, last: list.closerOf(syntax.first + 1) };
  const parts = list.split(list.inside(syntax.first + 1), ';');
  if (parts.length !== 3 || parts.some(({ first, last }) => last < first)) {
    throw list.found(whole, ', expected a start, a test and a step');
  }
  const { depth } = outer.domain;
  if (depth >= LIMITS.loopDepth)
    throw list.found(whole, `, nested deeper than the limit of ${LIMITS.loopDepth} loops`);
  const { counter, type, start, scope } = readStart(evaluator, syntax, parts[0], outer);
  const change = evaluator.sizes.unit
    .changesOf(counter)
    .find((index) => index > whole.last && contains(syntax, index));
  if (change !== undefined) throw list.found(only(change), ', a change to the counter inside its loop');

  const bindings = new Map(outer.bindings).set(counter, valueOfForm(counterForm(depth)));
  const step = readStep(evaluator, evaluator.parse(parts[2], scope), counter, {
    ...outer,
    scope,
    bindings,
    domain: outer.domain.widened(),
  });
  const direction = Math.sign(step);
  const distance = plus(valueOfForm(counterForm(depth)), negated(start)) as Value;
  const started = atLeast(direction > 0 ? distance : negated(distance), 0);
  const test = evaluator.parse(parts[1], scope);
  const ahead = outer.domain.widened().where(started);
  const first = ahead.where(atLeast(direction > 0 ? negated(distance) : distance, 0));
  const cases = readTest(evaluator, test, step, first, {
    scope,
    bindings,
    domain: type.unsigned ? ahead.where([[counterForm(depth)]]) : ahead,
  });

  const slope = (form: Affine): number => direction * (form.coefficients[depth] ?? 0);
  if (
    cases.some((forms) => forms.some((form) => slope(form) > 0) || forms.every((form) => slope(form) === 0))
  ) {
    throw list.found(
      test,
      `, expected a test that ends the loop as ${counter.name} ${step > 0 ? 'rises' : 'falls'}`,
    );
  }
  const isPlainStart = start.terms.length === 1 || start.pick === (step > 0 ? 'max' : 'min');
  if (!isPlainStart && Math.abs(step) > 1) {
    throw list.found(
      parts[0],
      `, expected ${step > 0 ? 'max' : 'min'} at the start of a loop with a step of ${step}`,
    );
  }
  const isPlainEnd = cases.length === 1;
  const iterations = ahead.where(cases);
  const hull = (sign: number): Bound[] => [
    boundOf(
      constantForm(iterations.isEmpty ? -sign : sign * iterations.greatest(scaled(counterForm(depth), sign))),
      1,
    ),
  ];
  const starts = isPlainStart ? start.terms : hull(-direction);
  const ends = isPlainEnd
    ? cases[0].filter((form) => slope(form) < 0).map((form) => endOf(form, depth))
    : hull(direction);
  const [lower, upper] = step > 0 ? [starts, ends] : [ends, starts];
  const range = {
    lower: picked('max', lower).terms.map((bound) => fitted(bound, depth)),
    upper: picked('min', upper).terms.map((bound) => fitted(bound, depth)),
    step,
  };
  const around = isPlainEnd ? [cases[0].filter((form) => slope(form) === 0)] : ALWAYS;
  const within = both(isPlainStart ? ALWAYS : started, isPlainEnd ? ALWAYS : cases);
  const all = outer.domain.where(around).inside(range);
  const [least, most] = limitsOf(type);
  const next = scaled(counterForm(depth), 1, step);
  if (!all.ensures(scaled(next, 1, -least)) || !all.ensures(scaled(next, -1, most))) {
    throw list.found(whole, `, where ${counter.name} leaves the range from ${least} to ${most}`);
  }
  return { counter, range, around, within, context: { scope, bindings, domain: all.where(within) } };
}

function readStart(
  evaluator: Evaluator,
  syntax: Syntax,
  range: Range,
  outer: Context,
): { counter: Variable; type: ScalarType; start: Value; scope: Context['scope'] } {
  const { list } = evaluator;
  const declaration = syntax.children.find(
    (child) => child.first === range.first && isDeclaration(list, child, outer.scope),
  );
  const declared = declaration ? evaluator.sizes.unit.declare(declaration, outer.scope, 'local') : [];
  const scope = extend(outer.scope, declared);
  const assignment =
    declared.length > 1 ? undefined : evaluator.parse(declared[0]?.declarator ?? range, scope);
  if (assignment?.kind !== 'assignment' || assignment.operator !== '=' || assignment.left.kind !== 'name') {
    throw list.found(range, ', expected one counter and its first value, as in i = 0');
  }
  const counter = scope(assignment.left.name);
  if (counter?.type.kind !== 'scalar' || !counter.type.integer) {
    throw list.found(
      assignment.left,
      counter ? ', expected a counter of an integer type' : ', which is not declared',
    );
  }
  return {
    counter,
    type: counter.type,
    start: evaluator.converted(assignment.right, counter.type, outer),
    scope,
  };
}

function readStep(evaluator: Evaluator, expression: Expression, counter: Variable, context: Context): number {
  const isCounter = (part: Expression): boolean => part.kind === 'name' && part.name === counter.name;
  let step = 0;
  if (expression.kind === 'increment' && isCounter(expression.operand))
    step = expression.operator === '++' ? 1 : -1;
  else if (expression.kind === 'assignment' && isCounter(expression.left)) {
    const { operator, right } = expression;
    if (operator === '+=' || operator === '-=')
      step = (operator === '+=' ? 1 : -1) * evaluator.number(right, context);
    else if (operator === '=') {
      const { terms } = plus(
        evaluator.value(right, context),
        negated(context.bindings.get(counter) as Value),
      ) as Value;
      if (terms.length === 1 && !terms[0].coefficients.some(Boolean)) step = terms[0].constant;
    }
  }
  if (step !== 0) return step;
  throw evaluator.list.found(
    expression,
    `, expected ${counter.name} to rise or fall by a constant other than 0`,
  );
}

/** `i != n` is `i < n` if the counter is sure to meet n. `first` holds the first iterations. */
function readTest(
  evaluator: Evaluator,
  test: Expression,
  step: number,
  first: Domain,
  context: Context,
): Condition {
  const cases = evaluator.condition(test, context);
  if (test.kind !== 'binary' || test.operator !== '!=' || cases.length !== 2 || Math.abs(step) !== 1)
    return cases;
  const depth = context.domain.depth - 1;
  const before = cases.find(([form, ...more]) => more.length === 0 && form.coefficients[depth] === -step);
  return before && first.ensures(scaled(before[0], 1, 1)) ? [before] : cases;
}

/** The bound that "form is zero or more" puts on the counter at `depth`. */
function endOf(form: Affine, depth: number): Bound {
  const slope = form.coefficients[depth];
  const rest = fitted(form, depth);
  return slope < 0 ? boundOf(rest, -slope) : boundOf(scaled(rest, -1, slope - 1), slope);
}

function limitsOf({ bytes, unsigned }: ScalarType): [number, number] {
  const most = Math.min(2 ** (8 * bytes - (unsigned ? 0 : 1)) - 1, LIMITS.counter);
  return [unsigned ? 0 : -most - 1, most];
}
