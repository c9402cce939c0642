import { formatNumber, formatPercent, formatTable } from '../../src/report/table.js';
import { type Check, passes } from './check.js';

export function formatChecks(checks: readonly Check[]): string {
  return formatTable(
    ['check', 'expected', 'found', 'verdict'],
    checks.map((check) => [check.name, figure(check.expected), figure(check.found), verdict(check)]),
  );
}

function figure(value: number): string | undefined {
  if (!Number.isFinite(value)) return undefined;
  return formatNumber(value, Number.isInteger(value) ? 0 : 3);
}

function verdict(check: Check): string {
  const word = passes(check) ? 'ok' : 'FAILED';
  const { expected, found, tolerance, margin } = check;
  if (margin !== undefined)
    return `${word} (${formatNumber(Math.abs(found - expected), 2)} off, ${margin} allowed)`;
  if (tolerance === undefined) return word;
  const difference = `${found > expected ? '+' : ''}${formatPercent(found / expected - 1)}`;
  return `${word} (${difference}, ${formatPercent(tolerance, 0)} allowed)`;
}
