import type { Result } from '../../../run/result/result.js';
import { groupBy } from '../../../support/collections.js';
import { parseCount, parseSize } from '../../../support/units.js';
import { lastLevel } from '../../../sweep/figures.js';
import { type Figures, Grid } from '../../../sweep/grid.js';
import { type Axis, type Point, pointLabel, type SweepResults, valueLabel } from '../../../sweep/results.js';
import { type Standing, type SweepSummary, summarizeSweep } from '../../../sweep/summary.js';
import { meansOver } from '../../sweep-wording.js';
import type { Look } from '../page.js';

export type Range = readonly [number, number] | null;

/** An index into the summary's workloads, or the mean over them all. */
export type Scope = number | 'all';

export const isSize = ({ key }: Axis): boolean => /(size|\.line|bytes)$/i.test(key);

/** The value of a point on an axis of sizes or numbers. */
export function amountOf(axis: Axis, point: Point): number | undefined {
  const value = point[axis.key];
  if (typeof value === 'number') return value;
  return isSize(axis) ? parseSize(value) : parseCount(value);
}

export const labelsOf = (axes: readonly Axis[], point: Point): string =>
  axes.map((axis) => valueLabel(axis, point)).join(', ');

/** A sweep's summary, with the points behind each of its figures. */
export class SweepView {
  readonly summary: SweepSummary;
  readonly grid: Grid;
  readonly settings: readonly Axis[];
  readonly isTimed: boolean;
  /** The name of the last level, for titles. */
  readonly level: string;
  private readonly workloadAxes: readonly Axis[];
  private readonly seedAxes: readonly Axis[];
  /** Of each standing, those that its means cover. */
  private readonly points: ReadonlyMap<string, readonly Point[]>;
  /** False where every point runs `opt`, so that it bounds no other. */
  private readonly hasRealPolicy: boolean;

  constructor(readonly results: SweepResults) {
    const withRole = (role: Axis['role']): Axis[] => results.axes.filter((axis) => axis.role === role);
    this.summary = summarizeSweep(results);
    this.grid = new Grid(results);
    this.settings = withRole('setting');
    this.workloadAxes = withRole('workload');
    this.seedAxes = withRole('seed');
    this.isTimed = this.summary.measure === 'speedup';
    const finished = results.rows.flatMap(({ result }) => result ?? []);
    const levels = new Set(finished.map(lastLevel));
    this.level = levels.size === 1 ? [...levels][0] : 'last-level';
    this.hasRealPolicy = finished.some((result) => boundOf(result) === undefined);
    const leftOut = new Set(this.summary.leftOut);
    const covered = results.rows
      .map(({ point }) => point)
      .filter((point) => !leftOut.has(pointLabel([...this.workloadAxes, ...this.seedAxes], point)));
    this.points = groupBy(covered, (point) => pointLabel(this.settings, point));
  }

  figuresOf(standing: Standing, scope: Scope): Figures {
    return scope === 'all' ? standing : standing.byWorkload[scope];
  }

  pointsOf({ settings }: Standing, scope: Scope): readonly Point[] {
    const points = this.points.get(pointLabel(this.settings, settings)) ?? [];
    if (scope === 'all') return points;
    return points.filter((point) => labelsOf(this.workloadAxes, point) === this.summary.workloads[scope]);
  }

  /** The least and the greatest figure of one seed, where there are several. */
  rangeOverSeeds(points: readonly Point[], figure: (points: readonly Point[]) => number | undefined): Range {
    const bySeed = [...groupBy(points, (point) => labelsOf(this.seedAxes, point)).values()];
    if (bySeed.length < 2) return null;
    const values = bySeed.map((own) => figure(own) ?? Number.NaN);
    return values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : null;
  }

  /** What sets these standings apart in a chart, if anything does, and the words to add to their name. */
  roleOf(standings: readonly Standing[]): { look?: Look; suffix: string } {
    const bounds = standings
      .flatMap((standing) => this.pointsOf(standing, 'all'))
      .flatMap((point) => this.grid.at(point) ?? [])
      .map(boundOf);
    const isBaseline = standings.every((standing) => standing.isBaseline);
    if (this.hasRealPolicy && bounds.length > 0 && bounds.every(Boolean)) {
      const bound = `${bounds.every((each) => each?.exact) ? '' : 'estimated '}bound on ${this.level} misses`;
      return { look: 'bound', suffix: ` (${isBaseline ? 'baseline, ' : ''}${bound})` };
    }
    return isBaseline ? { look: 'baseline', suffix: ' (baseline)' } : { suffix: '' };
  }

  /** How a figure was averaged, for a caption. */
  meanText(kind: 'Geometric' | 'Arithmetic', scope: Scope): string {
    const { seeds, leftOut } = this.summary;
    const except = leftOut.length > 0 ? ', less those without a baseline' : '';
    const ofSeeds = seeds > 1 ? `${seeds} seeds${except}` : '';
    const over = scope === 'all' ? meansOver(this.summary) : ofSeeds;
    if (over === '') return '';
    const whiskers = seeds > 1 ? ' Whiskers span the seeds.' : '';
    return `${kind} mean over ${over}.${whiskers}`;
  }

  /** The choices of a menu of workloads, the mean first. */
  scopes(): { name: string; scope: Scope }[] {
    const { workloads } = this.summary;
    const each = workloads.length > 1 ? workloads.map((name, scope) => ({ name, scope })) : [];
    return [{ name: 'mean of all', scope: 'all' }, ...each];
  }
}

/** Only `opt` in the last level bounds the misses that the charts show. */
const boundOf = (result: Result): Result['caches'][string]['bound'] => result.caches[lastLevel(result)].bound;
