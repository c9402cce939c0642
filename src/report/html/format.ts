import { formatNumber, formatSize } from '../../support/units.js';
import type { Format, Value } from './page.js';

const NO_VALUE = '–';
const COUNT_PREFIXES = ['', 'k', 'M', 'G', 'T'];

/** For tables and tooltips. A value that is not zero never reads as zero. */
export function formatValue(value: Value, format: Format): string {
  if (value === null || !Number.isFinite(value)) return NO_VALUE;
  if (format === 'bytes') return formatSize(value);
  if (format === 'count') return Number.isInteger(value) ? formatNumber(value) : decimal(value);
  if (format === 'decimal') return decimal(value);
  return `${signOf(value, format)}${decimal(100 * value, 2)}%`;
}

/** For axes and tight places: `1.5M`, `20%`. */
export function formatShort(value: number, format: Format, digits = 4): string {
  const rounded = (amount: number): number => Number(amount.toPrecision(digits));
  if (format === 'bytes') return formatSize(value);
  if (format === 'percent' || format === 'change') return `${signOf(value, format)}${rounded(100 * value)}%`;
  const size = Math.abs(rounded(value));
  const power = size < 1000 ? 0 : Math.min(Math.floor(Math.log10(size) / 3), COUNT_PREFIXES.length - 1);
  return `${rounded(value / 1000 ** power)}${COUNT_PREFIXES[power]}`;
}

const signOf = (value: number, format: Format): string => (format === 'change' && value > 0 ? '+' : '');

function decimal(value: number, places = Math.abs(value) < 10 ? 3 : 2): string {
  const isTiny = value !== 0 && Math.abs(value) < 10 ** (1 - places);
  return isTiny ? value.toPrecision(2) : formatNumber(value, places);
}
