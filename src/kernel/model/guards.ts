import type { Affine, Bound, Loop } from '../program.js';

/**
 * Turns `for (j ...) if (j <= i) body` into a loop with tighter bounds, which the jumps can follow. Any other loop
 * is returned as it is.
 */
export function withGuardAsBounds(loop: Loop): Loop {
  const [guard] = loop.body;
  if (loop.body.length !== 1 || guard.kind !== 'branch' || Math.abs(loop.step) !== 1) return loop;
  if (guard.condition.length !== 1 || guard.otherwise.length > 0) return loop;
  const depth = loop.lower[0].coefficients.length;
  const lower = [...loop.lower];
  const upper = [...loop.upper];
  const rest: Affine[] = [];
  for (const form of guard.condition[0]) {
    const factor = form.coefficients[depth];
    if (factor === 0) rest.push(form);
    else (factor > 0 ? lower : upper).push(boundOf(form, depth));
  }
  if (rest.length > 0) return { ...loop, lower, upper, body: [{ ...guard, condition: [rest] }] };
  return withGuardAsBounds({ ...loop, lower, upper, body: guard.body });
}

/** Solves form >= 0 for the counter at this depth. */
function boundOf({ constant, coefficients }: Affine, depth: number): Bound {
  const factor = coefficients[depth];
  const outer = coefficients.slice(0, depth);
  if (factor < 0) return { constant, coefficients: outer, divisor: -factor };
  return { constant: factor - 1 - constant, coefficients: outer.map((value) => 0 - value), divisor: factor };
}
