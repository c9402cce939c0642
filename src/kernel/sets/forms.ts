import { LIMITS } from '../limits.js';
import type { Affine, Condition } from '../program.js';
import { combine, TooHard } from './omega.js';

// Here a form may have fewer coefficients than there are loops around it; `fitted` makes up the number.

export const ALWAYS: Condition = [[]];
export const NEVER: Condition = [];

export function constantForm(constant: number): Affine {
  return { constant, coefficients: [] };
}

export function counterForm(depth: number): Affine {
  return {
    constant: 0,
    coefficients: Array.from({ length: depth + 1 }, (_, other) => (other === depth ? 1 : 0)),
  };
}

/** a * x + b * y */
export function sumOf(a: number, x: Affine, b: number, y: Affine): Affine {
  const [constant, ...coefficients] = combine(a, [x.constant, ...x.coefficients], b, [
    y.constant,
    ...y.coefficients,
  ]);
  return { constant, coefficients };
}

/** factor * form + constant */
export function scaled(form: Affine, factor: number, constant = 0): Affine {
  return sumOf(factor, form, 1, constantForm(constant));
}

export function isConstant(form: Affine): boolean {
  return form.coefficients.every((coefficient) => coefficient === 0);
}

/** With exactly `depth` coefficients. */
export function fitted<Form extends Affine>(form: Form, depth: number): Form {
  return {
    ...form,
    coefficients: Array.from({ length: depth }, (_, index) => form.coefficients[index] ?? 0),
  };
}

export function atLeastZero(form: Affine): Condition {
  if (!isConstant(form)) return [[form]];
  return form.constant >= 0 ? ALWAYS : NEVER;
}

export function both(a: Condition, b: Condition): Condition {
  if (a.length * b.length > LIMITS.cases) throw new TooHard();
  return a.flatMap((left) => b.map((right) => [...left, ...right]));
}

export function either(a: Condition, b: Condition): Condition {
  const cases = [...a, ...b];
  if (cases.length > LIMITS.cases) throw new TooHard();
  return cases.some((forms) => forms.length === 0) ? ALWAYS : cases;
}

/** The condition that at least one of the forms is negative. */
export function someNegative(forms: readonly Affine[]): Condition {
  return forms.map((form) => [scaled(form, -1, -1)]);
}

export function negation(condition: Condition): Condition {
  return condition.map(someNegative).reduce(both, ALWAYS);
}
