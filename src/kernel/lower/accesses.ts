import { type Expression, operandsOf } from '../c/expression.js';
import { unlessRefused } from '../c/source-text.js';
import { only, type Range } from '../c/tokens.js';
import type { Variable } from '../c/types.js';
import type { Condition } from '../program.js';
import { ALWAYS, both, negation } from '../sets/forms.js';
import { type Arrays, type Element, pathOf } from './arrays.js';
import { isPureCall } from './calls.js';
import type { Context } from './evaluator.js';
import type { Sizes } from './sizes.js';

export interface Access extends Element {
  readonly isWrite: boolean;
  readonly range: Range;
  /** Of the affine tests of `?:`, `&&` and `||` that lead to it. */
  readonly condition: Condition;
}

/** All that a statement does. */
export interface Effects {
  /** Reads from left to right, then writes. */
  readonly accesses: Access[];
  readonly scalarsRead: Set<Variable>;
  readonly scalarsWritten: Set<Variable>;
  /** The variable that each name stands for, by the index of its token. */
  readonly names: Map<number, Variable>;
  /** A function that it calls and that may do anything. */
  opaqueCall?: string;
}

export function effectsOf(statement: Expression, outer: Context, sizes: Sizes, arrays: Arrays): Effects {
  const { unit } = sizes;
  const { list } = unit;
  const effects: Effects = {
    accesses: [],
    scalarsRead: new Set(),
    scalarsWritten: new Set(),
    names: new Map(),
  };
  const writes: Access[] = [];
  let context = outer;
  let condition = ALWAYS;

  /** Notes the use of a variable or an element, and returns how to write to it. */
  function place(expression: Expression, isRead: boolean): () => void {
    const { root, steps } = pathOf(expression);
    if (root.kind !== 'name')
      throw list.found(expression, ', expected a variable or an element of a named array');
    const variable = context.scope(root.name);
    if (!variable || variable.role === 'type') {
      const { text } = list.tokens[root.at];
      const advice =
        steps.length > 0
          ? 'expected an array declared before #pragma scop'
          : `declare it, or give -D ${text}=VALUE`;
      throw list.source.error(list.tokens[root.at], `found ${text}, which is not declared; ${advice}`);
    }
    effects.names.set(root.at, variable);
    if (variable.type.kind !== 'array' && variable.type.kind !== 'pointer') {
      if (steps.some((step) => !('member' in step))) {
        const what = variable.type.kind === 'unsupported' ? variable.type.what : 'not an array';
        throw list.found(expression, `, but ${variable.name} is ${what}`);
      }
      if (isRead) effects.scalarsRead.add(variable);
      return () => effects.scalarsWritten.add(variable);
    }
    const element = context.domain.isEmpty
      ? undefined
      : arrays.elementOf(variable, expression, steps, context);
    for (const step of steps) if ('index' in step && step.index) visit(step.index);
    if (!element) return () => {};
    const access = { ...element, range: list.unbracketed(expression), condition };
    if (isRead) effects.accesses.push({ ...access, isWrite: false });
    return () => writes.push({ ...access, isWrite: true });
  }

  /** Where the test depends on data, all that it might lead to counts. */
  function visitTest(
    test: Expression,
    ifTrue: Expression | undefined,
    ifFalse: Expression | undefined,
  ): void {
    visit(test);
    const matters = !context.domain.isEmpty && [ifTrue, ifFalse].some((part) => part && hasElement(part));
    const cases = matters ? unlessRefused(() => sizes.evaluator.condition(test, context)) : undefined;
    if (ifTrue) visitWhere(cases ?? ALWAYS, ifTrue);
    if (ifFalse) visitWhere(cases ? negation(cases) : ALWAYS, ifFalse);
  }

  function visitWhere(cases: Condition, expression: Expression): void {
    const former = { context, condition };
    if (cases !== ALWAYS && !context.domain.unless(cases).isEmpty) {
      context = { ...context, domain: context.domain.where(cases) };
      condition = both(condition, cases);
    }
    visit(expression);
    ({ context, condition } = former);
  }

  function visit(expression: Expression): void {
    if (expression.kind === 'assignment') {
      const write = place(expression.left, expression.operator !== '=');
      visit(expression.right);
      write();
    } else if (expression.kind === 'increment') place(expression.operand, true)();
    else if (expression.kind === 'choice') visitTest(expression.test, expression.yes, expression.no);
    else if (expression.kind === 'binary' && expression.operator === '&&')
      visitTest(expression.left, expression.right, undefined);
    else if (expression.kind === 'binary' && expression.operator === '||')
      visitTest(expression.left, undefined, expression.right);
    else if (expression.kind === 'name' || pathOf(expression).steps.length > 0) place(expression, true);
    else if (expression.kind === 'unary' && expression.operator === '&') {
      throw list.found(expression, ', an address; expected only numbers in a kernel');
    } else {
      if (expression.kind === 'call') {
        const { callee } = expression;
        if (callee.kind !== 'name') throw list.found(callee, ', expected the name of a function');
        if (!isPureCall(unit, callee.name, only(callee.at))) effects.opaqueCall = callee.name;
      }
      operandsOf(expression).forEach(visit);
    }
  }

  visit(statement);
  effects.accesses.push(...writes);
  return effects;
}

function hasElement(expression: Expression): boolean {
  return pathOf(expression).steps.length > 0 || operandsOf(expression).some(hasElement);
}
