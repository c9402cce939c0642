import { formatNumber, formatSize, parseCount, parseSize } from './units.js';

const MAX_VALUES = 10_000;
const EXAMPLES = 'a range such as 1MiB..32MiB, 1..64 x2 or 10..50 +10';
const AMOUNT = String.raw`(\d[\d_]*(?:\.\d+)?(?:e\d+)?)(\s?[a-z]+(?: [a-z]{2,})?)?`;
const RANGE = new RegExp(String.raw`^${AMOUNT}\s*\.\.\s*${AMOUNT}(?:\s+([+x])\s*${AMOUNT})?$`, 'i');
const RANGE_START = new RegExp(String.raw`^${AMOUNT}\s*\.\.\s*\d[^./]*$`, 'i');
const COUNTED = / (accesses|instructions|cycles)$/i;

interface Amount {
  readonly number: number;
  readonly unit: string;
}

/** Turns amounts into numbers that can be stepped through, and back. */
interface Scale {
  read(amount: Amount): number | undefined;
  write(value: number): string | number;
}

interface RangeRules {
  /** Whether `k` and `M` are binary. */
  readonly isSize: boolean;
  /** Without a step, amounts with a unit double. Bare numbers count, unless this is set. */
  readonly alwaysDoubles?: boolean;
}

/** The items of a list with commas, each range among them replaced by its values. If either end has a unit, all have one. */
export function expandList(text: string, expected: (what: string) => Error): string[] {
  return text.split(',').flatMap((item) => {
    const values = expandRange(item, { isSize: true, alwaysDoubles: true }, expected);
    if (values === undefined && item.includes('..')) throw expected(EXAMPLES);
    if (values === undefined) return [item.trim()];
    const hasUnit = values.some((value) => typeof value === 'string');
    return values.map((value) => (hasUnit && typeof value === 'number' ? `${value}B` : String(value)));
  });
}

/**
 * The values of a range such as `1MiB..32MiB`, `1..5`, `1..64 x2` or `10..50 +10`, or undefined for any other
 * text. `expected` makes the error for a bad one.
 */
export function expandRange(
  text: string,
  { isSize, alwaysDoubles = false }: RangeRules,
  expected: (what: string) => Error,
): (string | number)[] | undefined {
  const match = RANGE.exec(text.trim());
  if (!match) {
    if (RANGE_START.test(text.trim())) throw expected(EXAMPLES);
    return undefined;
  }
  const amountAt = (group: number): Amount => ({
    number: Number(match[group].replaceAll('_', '')),
    unit: match[group + 1] ?? '',
  });
  const [from, to] = [amountAt(1), amountAt(3)];
  const hasUnit = from.unit !== '' || to.unit !== '';
  const adds = match[5] === undefined ? !hasUnit && !alwaysDoubles : match[5] === '+';
  const step = match[5] === undefined ? { number: adds ? 1 : 2, unit: '' } : amountAt(6);
  if (!adds && (step.unit !== '' || step.number <= 1)) throw expected('a factor above 1, such as x4');

  const scale = scaleOf(adds ? [from, to, step] : [from, to], isSize);
  const [first, last, stride] = [scale.read(from), scale.read(to), adds ? scale.read(step) : step.number];
  if (first === undefined || last === undefined || stride === undefined) {
    throw expected('sizes throughout, or counts of the same thing');
  }
  if (first > last) throw expected('the smaller end first');
  if (stride === 0) throw expected('a step above 0');
  if (!adds && first === 0) throw expected('a start above 0 to multiply, or a step such as +10');

  const values = [first];
  for (let latest = first; latest < last; values.push(latest)) {
    if (values.length === MAX_VALUES) throw expected(`a range of at most ${formatNumber(MAX_VALUES)} values`);
    const exact = adds ? first + stride * values.length : first * stride ** values.length;
    // Rounded, since 0.1 + 0.2 is not 0.3 in floating point.
    latest = Number.isInteger(exact) ? exact : Number(exact.toPrecision(15));
  }
  if (values.at(-1) !== last) {
    const around = values.slice(-2).map(scale.write).join(' or ');
    throw expected(`an end that the steps reach, such as ${around}; or another step, such as +N or xN`);
  }
  const asWritten = (group: number): string | number =>
    match[group + 1] ? match[group] + match[group + 1] : amountAt(group).number;
  return values.map((value) =>
    value === first ? asWritten(1) : value === last ? asWritten(3) : scale.write(value),
  );
}

function scaleOf(amounts: readonly Amount[], isSize: boolean): Scale {
  const [{ unit }] = amounts;
  if (amounts.every((amount) => amount.unit === unit)) {
    return { read: ({ number }) => number, write: (value) => (unit === '' ? value : `${value}${unit}`) };
  }
  if (isSize || amounts.some((amount) => /b/i.test(amount.unit))) {
    return {
      read: (amount) => parseSize(`${amount.number}${amount.unit}`),
      write: (bytes) => formatSize(bytes).replace(' ', ''),
    };
  }
  const counted = COUNTED.exec(unit)?.[0] ?? '';
  return {
    read: (amount) =>
      amount.unit.endsWith(counted)
        ? parseCount(`${amount.number}${amount.unit.slice(0, amount.unit.length - counted.length)}`)
        : undefined,
    write: (count) => (counted === '' ? count : `${count}${counted}`),
  };
}
