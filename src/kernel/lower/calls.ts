import type { Range } from '../c/tokens.js';
import type { Definition, Unit } from '../c/unit.js';
import { LIMITS } from '../limits.js';

const PURE =
  /^(__builtin_)?((a?(sin|cos|tan)h?|atan2|exp(2|m1)?|log(2|10|1p)?|pow|sqrt|cbrt|hypot|fabs|fma|fmin|fmax|fmod|fdim|floor|ceil|l?l?round|trunc|rint|copysign|erfc?|[lt]gamma|creal|cimag|conj|cabs|cexp)[fl]?|l{0,2}abs|is(nan|inf|inf_sign|finite)|signbit|(inf|nan|huge_val)[fl]?|min|max|MIN|MAX|floord|ceild)$/;

/**
 * Whether a call can be moved: its result depends on its arguments alone, and it changes nothing. A function
 * of the file that uses arrays is refused, since its accesses would go uncounted.
 */
export function isPureCall(unit: Unit, name: string, at: Range): boolean {
  const { list } = unit;
  const reached = new Set<Definition>();
  const first = unit.definitionOf(name);
  if (!first) return PURE.test(name);
  let isPure = true;
  // A set's iterator also visits what is added on the way.
  for (const definition of reached.add(first)) {
    for (let index = definition.body.first; index <= definition.last; index++) {
      const { kind, text } = list.tokens[index];
      const global = kind === 'name' ? unit.surroundingsOf(index).scope(text) : undefined;
      const isGlobal = global?.role === 'global' && global.type.kind !== 'function';
      if (text === '[' || (isGlobal && /^(array|pointer)$/.test(global.type.kind))) {
        throw list.found(
          at,
          `, a call of a function that uses an array; expected its loops in the kernel itself`,
        );
      }
      const callee =
        kind === 'name' &&
        list.text(index + 1) === '(' &&
        !/^(if|for|while|return|switch|sizeof)$/.test(text);
      const own = callee ? unit.definitionOf(text) : undefined;
      if (own && reached.add(own).size > LIMITS.nesting) {
        throw list.found(at, `, which calls on more than the limit of ${LIMITS.nesting} functions`);
      }
      if (isGlobal || text === 'static' || (callee && !own && !PURE.test(text))) isPure = false;
    }
  }
  return isPure;
}
