const PREFIXES = 'kmgt';
const SIZE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const AMOUNT = String.raw`(\d+(?:_\d+)*)(?:\.(\d+))?(?:e\+?(\d{1,2}))?\s*`;
const SIZE = new RegExp(`^${AMOUNT}(?:([${PREFIXES}])(?:i?b|i)?|b|bytes?)?$`, 'i');
const COUNT = new RegExp(`^${AMOUNT}([${PREFIXES}])?$`, 'i');
const LONGEST_AMOUNT = 64;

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
