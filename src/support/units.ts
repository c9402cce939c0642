const PREFIXES = 'kmgt';
const SIZE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const AMOUNT = String.raw`(\d+(?:_\d+)*)(?:\.(\d+))?(?:e\+?(\d{1,2}))?\s*`;
const SIZE = new RegExp(`^${AMOUNT}(?:([${PREFIXES}])(?:i?b|i)?|b|bytes?)?$`, 'i');
const COUNT = new RegExp(`^${AMOUNT}([${PREFIXES}])?$`, 'i');
const LONGEST_AMOUNT = 64;
const RANGE = /^(\d.*?)\.\.(.*?)(?:\s([+x])(.*))?$/is;
const MAX_RANGE_VALUES = 10_000;

/** Bytes from `32KiB`, `32KB`, `32k`, `32 kB` or `1.5MiB`: every prefix is binary. Undefined unless whole. */
export function parseSize(value: unknown): number | undefined {
  return parseAmount(value, SIZE, 1024n);
}

/** A count from `10k`, `5M` or `1e9`: every prefix is decimal. Undefined unless whole. */
export function parseCount(value: unknown): number | undefined {
  return parseAmount(value, COUNT, 1000n);
}

function parseAmount(value: unknown, pattern: RegExp, base: bigint): number | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  const match = text.length <= LONGEST_AMOUNT ? pattern.exec(text) : null;
  if (!match) return undefined;
  const [, whole, fraction = '', exponent = '0', prefix] = match;
  const power = prefix ? PREFIXES.indexOf(prefix.toLowerCase()) + 1 : 0;
  // In whole numbers, because 4.1 * 1e6 is not 4,100,000 in floating point.
  const digits = BigInt(whole.replaceAll('_', '') + fraction);
  const scaled = digits * 10n ** BigInt(exponent) * base ** BigInt(power);
  const divisor = 10n ** BigInt(fraction.length);
  const amount = Number(scaled / divisor);
  return scaled % divisor === 0n && Number.isSafeInteger(amount) ? amount : undefined;
}

/**
 * The items of a list with commas, each range among them replaced by its values: `4KiB..64KiB` and `8..32`
 * double, and `1..64 x4` and `10..50 +10` take the step given. If either end has a unit, every value has one.
 * `refuse` makes the error for a bad range from what was expected.
 */
export function expandList(text: string, refuse: (expected: string) => Error): string[] {
  return text.split(',').flatMap((written) => {
    const item = written.trim();
    const [, from, to, sign, step = '2'] = RANGE.exec(item) ?? [];
    if (from === undefined) return [item];
    const adds = sign === '+';
    const [first, last, stride] = [parseSize(from), parseSize(to), (adds ? parseSize : parseCount)(step)];
    if (first === undefined || last === undefined || stride === undefined)
      throw refuse('a range such as 4KiB..64KiB, 1..64 x4 or 10..50 +10');
    if (first > last) throw refuse('the smaller end of a range first');
    const next = (value: number): number => (adds ? value + stride : value * stride);
    if (next(first) <= first) throw refuse('a range that grows with each step');
    const values = [first];
    for (let value = first; value < last; values.push(value)) {
      if (values.length === MAX_RANGE_VALUES)
        throw refuse(`a range of at most ${formatNumber(MAX_RANGE_VALUES)} values`);
      value = next(value);
    }
    const hasUnit = [from, to].some((end) => /[a-z]$/i.test(end.trim()));
    const texts = values.map((value) => (hasUnit ? formatSize(value).replace(' ', '') : String(value)));
    if (values.at(-1) !== last)
      throw refuse(`an end that the steps reach, such as ${texts.slice(-2).join(' or ')}`);
    return texts;
  });
}

/** Never rounds, so `parseSize` reads the text back: `48 KiB`, `1.25 MiB`, `1000 B`. */
export function formatSize(bytes: number): string {
  for (let power = SIZE_UNITS.length - 1; power > 0; power--) {
    const amount = bytes / 1024 ** power;
    if (amount >= 1 && Number.isInteger(amount * 4)) return `${amount} ${SIZE_UNITS[power]}`;
  }
  return `${bytes} B`;
}

/** With thousands separated by commas in every locale, and `digits` places after the point. */
export function formatNumber(value: number, digits = 0): string {
  return value.toFixed(digits).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** `1 core`, `1,024 cores`. */
export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}
