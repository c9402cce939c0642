import { gcd } from '../../support/gcd.js';

/** [constant, coefficient of variable 1, ...] stands for "the sum is zero or more". Missing entries are 0. */
export type Row = readonly number[];

/** The question would take too long, or numbers beyond 2^53, to answer. */
export class TooHard extends Error {
  override name = 'TooHard';
}

const MAX_ROWS_HANDLED = 200_000;

/** Whether integers satisfy all the rows: Pugh's Omega test (CACM 35(8), 1992), which is exact. */
export function isSatisfiable(rows: readonly Row[]): boolean {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 1);
  const padded = rows.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? 0));
  return solve(padded, { rows: MAX_ROWS_HANDLED });
}

/** a * x + b * y, for rows of any lengths. */
export function combine(a: number, x: Row, b: number, y: Row): number[] {
  const sum: number[] = [];
  for (let column = 0; column < Math.max(x.length, y.length); column++) {
    const left = a * (x[column] ?? 0);
    const right = b * (y[column] ?? 0);
    if (Math.abs(left) + Math.abs(right) > Number.MAX_SAFE_INTEGER) throw new TooHard();
    sum.push(left + right + 0);
  }
  return sum;
}

function solve(input: readonly Row[], budget: { rows: number }): boolean {
  budget.rows -= input.length;
  if (budget.rows < 0) throw new TooHard();
  const tightest = new Map<string, Row>();
  for (const row of input) {
    let divisor = 0;
    for (let column = 1; column < row.length; column++) divisor = gcd(divisor, row[column]);
    if (divisor === 0) {
      if (row[0] < 0) return false;
      continue;
    }
    const reduced = divisor === 1 ? row : row.map((value) => Math.floor(value / divisor));
    const key = reduced.slice(1).join();
    if (reduced[0] < (tightest.get(key)?.[0] ?? Infinity)) tightest.set(key, reduced);
  }
  const rows = [...tightest.values()];
  if (rows.length <= 1) return true;
  let equality: Row | undefined;
  for (const row of rows) {
    const opposite = tightest.get(
      row
        .slice(1)
        .map((value) => -value)
        .join(),
    );
    if (opposite && row[0] + opposite[0] < 0) return false;
    if (opposite && row[0] + opposite[0] === 0) equality ??= row;
  }
  return equality ? solve(substitute(equality, rows), budget) : eliminate(rows, budget);
}

/** Removes a variable by an equality whose coefficients have no common factor. */
function substitute(equality: Row, others: readonly Row[]): Row[] {
  const rows = [equality, ...others].map((row) => [...row]);
  const [pivot] = rows;
  for (;;) {
    let least = 0;
    for (let column = 1; column < pivot.length; column++) {
      if (pivot[column] !== 0 && (least === 0 || Math.abs(pivot[column]) < Math.abs(pivot[least])))
        least = column;
    }
    if (Math.abs(pivot[least]) === 1)
      return rows.map((row) => combine(1, row, -row[least] * pivot[least], pivot));
    // Euclid's algorithm on the columns: a change of variables that keeps the integer points.
    for (let column = 1; column < pivot.length; column++) {
      const times = column === least ? 0 : Math.trunc(pivot[column] / pivot[least]);
      if (times !== 0)
        for (const row of rows) [row[column]] = combine(1, [row[column]], -times, [row[least]]);
    }
  }
}

/** Fourier-Motzkin elimination of one variable, with the dark shadow and splinters where that is inexact. */
function eliminate(rows: readonly Row[], budget: { rows: number }): boolean {
  const { column, lowers, uppers, exact } = cheapestVariable(rows);
  if (lowers.length * uppers.length > budget.rows) throw new TooHard();
  const shadow = (dark: boolean): Row[] => [
    ...rows.filter((row) => row[column] === 0),
    ...lowers.flatMap((lower) =>
      uppers.map((upper) => {
        const row = combine(-upper[column], lower, lower[column], upper);
        if (dark) row[0] -= (lower[column] - 1) * (-upper[column] - 1);
        return row;
      }),
    ),
  ];
  if (!solve(shadow(false), budget)) return false;
  if (exact || solve(shadow(true), budget)) return true;
  const steepest = Math.max(...uppers.map((upper) => -upper[column]));
  return lowers.some((lower) => {
    const farthest = Math.floor((steepest * lower[column] - steepest - lower[column]) / steepest);
    for (let gap = 0; gap <= farthest; gap++) {
      if (solve([...rows, combine(1, lower, -gap, [1]), combine(-1, lower, gap, [1])], budget)) return true;
    }
    return false;
  });
}

function cheapestVariable(rows: readonly Row[]): {
  column: number;
  lowers: Row[];
  uppers: Row[];
  exact: boolean;
} {
  const candidates = rows[0].map((_, column) => {
    const lowers = rows.filter((row) => row[column] > 0);
    const uppers = rows.filter((row) => row[column] < 0);
    const exact = lowers.every((row) => row[column] === 1) || uppers.every((row) => row[column] === -1);
    const steepest = rows.reduce((most, row) => Math.max(most, Math.abs(row[column])), 0);
    const cost = lowers.length * uppers.length + (exact ? 0 : MAX_ROWS_HANDLED * steepest);
    return { column, lowers, uppers, exact, cost: column === 0 || steepest === 0 ? Infinity : cost };
  });
  return candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best));
}
