import { typeNamed } from '../c/declarations.js';
import type { Expression, ExpressionOf } from '../c/expression.js';
import { type Deferred, extend, type Variable } from '../c/types.js';
import type { Unit } from '../c/unit.js';
import type { Context, Evaluator } from './evaluator.js';
import { ceilingDivided, extremum, floorDivided, type Value } from './values.js';

/** The parameters and the result of a function of the file that is one `return`. */
export function oneLiner(
  unit: Unit,
  name: string,
): { parameters: readonly Variable[]; result: Deferred } | undefined {
  const definition = unit.definitionOf(name);
  if (!definition) return undefined;
  const { first, last } = definition.body;
  const statements = unit.list.split({ first: first + 1, last: last - 1 }, ';');
  if (unit.list.text(first + 1) !== 'return' || statements.length !== 2) return undefined;
  const { parameters } = unit.parse(definition);
  const scope = extend(unit.surroundingsOf(first).scope, parameters);
  return { parameters, result: { first: first + 2, last: last - 2, scope } };
}

/** The value of a call in a bound: of the file's own one-line function, or of min, max or a rounded division. */
export function helperValue(
  evaluator: Evaluator,
  call: ExpressionOf<'call'>,
  context: Context,
): Value | undefined {
  const { callee, args } = call;
  if (callee.kind !== 'name') return undefined;
  const { unit } = evaluator.sizes;
  const own = evaluator.list === unit.list ? oneLiner(unit, callee.name) : undefined;
  if (own?.parameters.length === args.length) {
    const { parameters, result } = own;
    const bindings = new Map(
      parameters.map((parameter, index) => [
        parameter,
        evaluator.converted(args[index], parameter.type, context),
      ]),
    );
    const inner = { scope: result.scope, domain: context.domain, bindings };
    return evaluator.sizes.nested(call, () => evaluator.value(evaluator.parse(result, result.scope), inner));
  }
  if (unit.definitionOf(callee.name)) return undefined;
  const name = callee.name.toLowerCase();
  if ((name === 'min' || name === 'max') && args.length === 2) {
    return extremum(
      name,
      args.map((argument) => evaluator.operand(argument, call, context)),
    );
  }
  if (!/^(floor|ceil)d?$/.test(name)) return undefined;
  const parts = name.endsWith('d') ? args : realQuotient(evaluator, args[0], context);
  if (parts?.length !== 2) return undefined;
  const divisor = evaluator.number(parts[1], context);
  const divide = name.startsWith('floor') ? floorDivided : ceilingDivided;
  return divisor > 0 ? divide(evaluator.value(parts[0], context), divisor) : undefined;
}

/** The integers in `(double)a / (double)b`, which is how Pluto's macros divide. */
function realQuotient(
  evaluator: Evaluator,
  quotient: Expression | undefined,
  context: Context,
): Expression[] | undefined {
  if (quotient?.kind !== 'binary' || quotient.operator !== '/') return undefined;
  const sides = [quotient.left, quotient.right];
  const integers = sides.map((side) => {
    if (side.kind !== 'cast') return side;
    const type = typeNamed(evaluator.list, side.type, context.scope);
    return type?.kind === 'scalar' && type.name === 'double' ? side.operand : side;
  });
  return integers.some((side, index) => side !== sides[index]) ? integers : undefined;
}
