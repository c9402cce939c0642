// The thousand-group model: sections 2.1.1 to 2.1.3 of the paper cited in model.ts.
import { type Pattern, POWERS, type Term } from './model.js';
import { groupDistances, type Run } from './run.js';

export const GROUPS = 1000;
const DECISIVE = 10;
const SAME_DISTANCE = 0.5;

export interface Fit {
  readonly terms: readonly Term[];
  /** How badly the patterns suit the runs. It compares fits of one method to the same runs. */
  readonly misfit: number;
}

export function leastSquares(
  x: readonly number[],
  y: readonly number[],
): { offset: number; slope: number; residual: number } {
  const sumOf = (term: (at: number) => number): number => x.reduce((sum, _, at) => sum + term(at), 0);
  const [meanX, meanY] = [sumOf((at) => x[at]) / x.length, sumOf((at) => y[at]) / x.length];
  const spread = sumOf((at) => (x[at] - meanX) ** 2);
  const slope = spread === 0 ? 0 : sumOf((at) => (x[at] - meanX) * (y[at] - meanY)) / spread;
  const offset = meanY - slope * meanX;
  return { offset, slope, residual: Math.sqrt(sumOf((at) => (offset + slope * x[at] - y[at]) ** 2)) };
}

/** One term for each group, in order. The runs ascend in size. */
export function fitSinglePattern(runs: readonly Run[], patterns: readonly Pattern[]): Fit {
  const sizes = runs.map(({ lines }) => lines);
  const byRun = runs.map((run) => groupDistances(run, GROUPS));
  const groups = byRun[0].map((_, group) => byRun.map((distances) => distances[group]));
  const steady = groups.filter((own) => Math.max(...own) - Math.min(...own) < SAME_DISTANCE);
  const levels = [...new Set(steady.map(([first]) => Math.round(first)))];
  const fits = groups.map((own) => {
    // Shares shift a little with the input, and take a group from one constant distance to another. Read as
    // growth, that would count in the maximum miss ratio.
    const latest = own[own.length - 1];
    const hasSettled = levels.some((level) => Math.abs(latest - level) < 1);
    return hasSettled
      ? { term: { share: 1 / GROUPS, pattern: 'constant' as const, offset: latest, factor: 0 }, misfit: 0 }
      : fitGroup(sizes, own, patterns);
  });
  return { terms: fits.map(({ term }) => term), misfit: fits.reduce((sum, { misfit }) => sum + misfit, 0) };
}

function fitGroup(
  sizes: readonly number[],
  distances: readonly number[],
  patterns: readonly Pattern[],
): { term: Term; misfit: number } {
  const last = sizes.length - 1;
  // Counting the line itself keeps the ratio finite.
  const growth = (distances[last] + 1) / (distances[0] + 1);
  const candidates = patterns.map((pattern) => {
    const power = POWERS[pattern];
    const { offset, slope, residual } = leastSquares(
      sizes.map((size) => size ** power),
      distances,
    );
    return {
      term: { share: 1 / GROUPS, pattern, offset, factor: slope },
      byGrowth: Math.abs((sizes[last] / sizes[0]) ** power - growth) / growth,
      byResidual: residual / (Math.max(...distances) + 1),
    };
  });
  const best = (among: typeof candidates, key: 'byGrowth' | 'byResidual'): (typeof candidates)[number] =>
    among.reduce((least, each) => (each[key] < least[key] ? each : least));
  const growing = candidates.filter(({ term }) => term.factor > 0);
  const nearest = best([candidates[0], ...growing], 'byGrowth');
  if (sizes.length === 2) return { term: nearest.term, misfit: Math.min(1, nearest.byGrowth) };
  // Growth misjudges a distance with a large offset. The residual sees through that, but is misled by distances
  // that rise in steps, so it decides only where its pattern fits far better.
  const closest = best([nearest, ...growing], 'byResidual');
  const isDecisive =
    nearest.term.pattern !== 'constant' && DECISIVE * closest.byResidual < nearest.byResidual;
  const chosen = isDecisive ? closest : nearest;
  return { term: chosen.term, misfit: chosen.byResidual };
}
