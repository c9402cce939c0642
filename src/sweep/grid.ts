import type { Result } from '../run/result/result.js';
import { geometricMean, lastLevelMpki, mean, programIpc } from './figures.js';
import { findGap, type Gap, reasonsToBeatOpt } from './gap.js';
import { identify } from './grouping.js';
import type { Point, SweepResults } from './results.js';

/** Each is absent where it is not defined. */
export interface Figures {
  /** IPC over the baseline's; a geometric mean. Only in timing mode. */
  readonly speedup?: number;
  /** Last-level MPKI over the baseline's, so lower is better; a geometric mean. */
  readonly missRatio?: number;
  /** A geometric mean. Only in timing mode. */
  readonly ipc?: number;
  /** Of the last level; an arithmetic mean. */
  readonly mpki?: number;
  /** 0 at the mean MPKI of `lru` and 1 at that of `opt`, in the cache whose policy is swept. */
  readonly gapClosed?: number;
  /** With `alone`; geometric means. */
  readonly weightedSpeedup?: number;
  readonly harmonicSpeedup?: number;
  readonly unfairness?: number;
}

/** Finds the result of a point, and those that it is compared with. */
export class Grid {
  private readonly results: ReadonlyMap<string, Result | undefined>;
  readonly gap: Gap | undefined;

  constructor(private readonly sweep: SweepResults) {
    this.results = new Map(sweep.rows.map(({ point, result }) => [identify(sweep.axes, point), result]));
    this.gap = findGap(sweep);
  }

  at(point: Point): Result | undefined {
    return this.results.get(identify(this.sweep.axes, point));
  }

  /** Empty unless the point misses less than `opt`. */
  whyBeyondOpt(point: Point): string[] {
    const { gap } = this;
    if (!gap) return [];
    const [own, opt] = [this.at(point), this.at({ ...point, ...gap.opt })];
    const beatsOpt = own && opt && own.caches[gap.cache]?.mpki < opt.caches[gap.cache]?.mpki;
    return beatsOpt ? reasonsToBeatOpt(own, opt, gap.cache) : [];
  }

  /** Means over the points. A figure is absent if any result that it needs is missing. */
  figures(points: readonly Point[]): Figures {
    const measureAll = (change: Point, figure: (result: Result) => number): number[] =>
      points.map((point) => {
        const result = this.at({ ...point, ...change });
        return result ? figure(result) : Number.NaN;
      });
    const overBaseline = (figure: (result: Result) => number): number => {
      const base = measureAll(this.sweep.baseline, figure);
      return geometricMean(measureAll({}, figure).map((own, at) => (own === base[at] ? 1 : own / base[at])));
    };
    const ofMix = (key: 'weightedSpeedup' | 'harmonicSpeedup' | 'unfairness'): number =>
      geometricMean(measureAll({}, ({ mix }) => mix?.[key] ?? Number.NaN));
    const figures = {
      speedup: overBaseline(programIpc),
      missRatio: overBaseline(lastLevelMpki),
      ipc: geometricMean(measureAll({}, programIpc)),
      mpki: mean(measureAll({}, lastLevelMpki)),
      gapClosed: Number.NaN,
      weightedSpeedup: ofMix('weightedSpeedup'),
      harmonicSpeedup: ofMix('harmonicSpeedup'),
      unfairness: ofMix('unfairness'),
    };
    const { gap } = this;
    if (gap) {
      const [own, lru, opt] = [{}, gap.lru, gap.opt].map((policy) =>
        mean(measureAll(policy, ({ caches }) => caches[gap.cache]?.mpki ?? Number.NaN)),
      );
      if (lru > opt) figures.gapClosed = (lru - own) / (lru - opt);
    }
    return Object.fromEntries(Object.entries(figures).filter(([, value]) => Number.isFinite(value)));
  }
}

/** Adds to each row how it compares with the baseline and the optimum. */
export function withComparisons(results: SweepResults): SweepResults {
  const grid = new Grid(results);
  const rows = results.rows.map((row) => {
    const { speedup, missRatio, gapClosed } = grid.figures([row.point]);
    const figures = Object.entries({ speedup, mpkiOverBaseline: missRatio, gapClosed });
    return { ...row, ...Object.fromEntries(figures.filter(([, value]) => value !== undefined)) };
  });
  return { ...results, rows };
}
