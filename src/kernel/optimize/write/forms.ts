import type { Affine, Bound, Condition } from '../../program.js';
import { scaled } from '../../sets/forms.js';

// `names` are those of the counters, by depth.

export function formText({ constant, coefficients }: Affine, names: readonly string[]): string {
  const terms = coefficients.flatMap((factor, depth) =>
    factor === 0
      ? []
      : [{ factor, text: Math.abs(factor) === 1 ? names[depth] : `${Math.abs(factor)} * ${names[depth]}` }],
  );
  if (constant !== 0 || terms.length === 0) terms.push({ factor: constant, text: `${Math.abs(constant)}` });
  const leading = Math.max(
    0,
    terms.findIndex(({ factor }) => factor > 0),
  );
  const [first, ...rest] = [terms[leading], ...terms.toSpliced(leading, 1)];
  return (
    (first.factor < 0 ? '-' : '') +
    first.text +
    rest.map(({ factor, text }) => ` ${factor < 0 ? '-' : '+'} ${text}`).join('')
  );
}

/** The greatest of the bounds, or the least. */
export function boundsText(bounds: readonly Bound[], pick: 'min' | 'max', names: readonly string[]): string {
  if (bounds.length === 1) return boundText(bounds[0], names);
  const middle = bounds.length >> 1;
  const [a, b] = [bounds.slice(0, middle), bounds.slice(middle)].map((half) => boundsText(half, pick, names));
  return `(${a} ${pick === 'min' ? '<' : '>'} ${b} ? ${a} : ${b})`;
}

function boundText(bound: Bound, names: readonly string[]): string {
  const { divisor } = bound;
  const text = formText(bound, names);
  if (divisor === 1) return text;
  return `(${text} < 0 ? -((${formText(scaled(bound, -1, divisor - 1), names)}) / ${divisor}) : (${text}) / ${divisor})`;
}

export function conditionText(condition: Condition, names: readonly string[]): string {
  const cases = condition.map((forms) => conjunctionText(forms, names));
  return cases.length === 1
    ? cases[0]
    : cases.map((text) => (text.includes('&&') ? `(${text})` : text)).join(' || ');
}

/** Each comparison has the innermost counter on its left. */
function conjunctionText(forms: readonly Affine[], names: readonly string[]): string {
  const operators = new Map<string, Set<string>>();
  for (const form of forms) {
    const depth = form.coefficients.findLastIndex(Boolean);
    const sign = depth < 0 || form.coefficients[depth] > 0 ? 1 : -1;
    const left = {
      constant: 0,
      coefficients: form.coefficients.map((factor, level) => (level === depth ? sign * factor : 0)),
    };
    const right = scaled({ ...form, coefficients: form.coefficients.slice(0, Math.max(depth, 0)) }, -sign);
    const sides = `${formText(left, names)} @ ${formText(right, names)}`;
    operators.set(sides, (operators.get(sides) ?? new Set<string>()).add(sign > 0 ? '>=' : '<='));
  }
  return [...operators]
    .map(([sides, some]) => sides.replace('@', some.size === 2 ? '==' : [...some][0]))
    .join(' && ');
}
