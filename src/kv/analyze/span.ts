import { counted, parseCount } from '../../support/units.js';

/** A stretch of a trace, by its clock or by counting. */
export interface Span {
  readonly amount: number;
  readonly unit: 'microseconds' | 'requests';
}

const UNITS: readonly (readonly [string, number])[] = [
  ['d', 86_400e6],
  ['h', 3600e6],
  ['min', 60e6],
  ['s', 1e6],
  ['ms', 1e3],
  ['us', 1],
];

/** From `5min`, `1.5 s`, or a count of requests such as `10k`. A lower-case `m` could be either. */
export function parseSpan(text: string): Span | undefined {
  const [, number, name] = /^(\d+(?:\.\d+)?)\s*([a-z]+)$/i.exec(text) ?? [];
  const factor = UNITS.find(([unit]) => unit === name?.toLowerCase())?.[1];
  const amount = factor ? Math.round(Number(number) * factor) : name === 'm' ? undefined : parseCount(text);
  if (!amount || !Number.isSafeInteger(amount)) return undefined;
  return { amount, unit: factor ? 'microseconds' : 'requests' };
}

/** To three digits, in the largest unit that fits. */
export function formatDuration(microseconds: number): string {
  const [unit, factor] = UNITS.find(([, each]) => microseconds >= each) ?? ['us', 1];
  return `${Number((microseconds / factor).toPrecision(3))} ${unit}`;
}

export function formatSpan({ amount, unit }: Span): string {
  if (unit === 'microseconds') return formatDuration(amount);
  return counted(amount, 'request');
}
