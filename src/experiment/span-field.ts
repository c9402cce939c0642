import { AMOUNT_PATTERN, type ValueKind, whole } from '../support/fields.js';
import { alternatives, nearestName } from '../support/nearest.js';
import type { Span } from './experiment.js';

/** A count of accesses, or of one of `units` where that follows it. */
export function span<const Unit extends string>(min: number, units: readonly Unit[]): ValueKind<Span<Unit>> {
  const count = whole(min, Number.MAX_SAFE_INTEGER);
  const unitNames = ['accesses', ...units];
  const split = (written: unknown): [amount: unknown, unit: string] => {
    const text = typeof written === 'string' ? written.trim() : '';
    const unit = /\b[a-z]{4,20}$/i.exec(text);
    return unit ? [text.slice(0, unit.index), unit[0].toLowerCase()] : [written, 'accesses'];
  };
  return {
    expected: `a whole number of ${alternatives(unitNames)} from ${min} up, such as 10k or "5M instructions"`,
    jsonSchema: {
      anyOf: [
        { type: 'integer', minimum: min },
        { type: 'string', pattern: String.raw`${AMOUNT_PATTERN}[kKmMgGtT]?(\s+(${unitNames.join('|')}))?$` },
      ],
    },
    read(written) {
      const [amount, word] = split(written);
      const value = count.read(amount);
      const unit = unitNames.find((name) => name === word || name.replace(/(?<=ss)es$|s$/, '') === word);
      if (value === undefined || unit === undefined) return undefined;
      return unit === 'accesses' ? value : `${value} ${unit as Unit}`;
    },
    nearest(written) {
      const [amount, word] = split(written);
      const [value, unit] = [count.nearest?.(amount), nearestName(word, unitNames)];
      return value === undefined || unit === undefined ? undefined : `"${value} ${unit}"`;
    },
  };
}
