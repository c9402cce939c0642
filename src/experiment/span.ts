import type { Span } from './experiment.js';

export type SpanUnit = 'accesses' | 'instructions' | 'cycles';

/** Takes apart the `warmup`, `limit` or `interval` of a resolved experiment. */
export function parseSpan<Unit extends SpanUnit = never>(
  span: Span<Unit>,
): { count: number; unit: Unit | 'accesses' } {
  if (typeof span === 'number') return { count: span, unit: 'accesses' };
  const [count, unit] = span.split(' ');
  return { count: Number(count), unit: unit as Unit };
}
