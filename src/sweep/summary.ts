import { whyNoIpc } from './figures.js';
import { type Figures, Grid } from './grid.js';
import { distinct, groupByAxes, identify, pick } from './grouping.js';
import { isPending } from './outcome.js';
import { type Axis, type Point, pointLabel, type SweepResults, valueLabel } from './results.js';
import { gatherWarnings, idleAxes, type SweepWarning, unequalWork } from './warnings.js';

/** One combination of the settings, over all workloads and seeds. It has figures only if none is missing. */
export interface Standing extends Figures {
  readonly settings: Point;
  /** The labels of its settings' values, such as `lru, 8MiB`. */
  readonly label: string;
  /** From 1, among those with the same baseline. Equals share a rank. */
  readonly rank?: number;
  readonly isBaseline: boolean;
  /** The least and the greatest `measure` of one seed, where there are several. */
  readonly spread?: { readonly min: number; readonly max: number };
  /** For each of the summary's `workloads`, over the seeds. */
  readonly byWorkload: readonly Figures[];
  /** How many of its points failed. */
  readonly failed: number;
  /** How many are still to run. */
  readonly pending: number;
  /** Why it has no rank, where it or its baseline has a result without an IPC. */
  readonly unmeasured?: string;
}

export interface SweepSummary {
  /** What the standings are ranked by: `speedup` where every point is timed. */
  readonly measure: 'speedup' | 'missRatio';
  /** Such as `llc.policy=lru at the same llc.size`; empty where no setting is swept. */
  readonly baseline: string;
  /** Labels. Where the workload is not swept there is one, which is empty. */
  readonly workloads: readonly string[];
  readonly seeds: number;
  /** Those with the same baseline are together, the best first. */
  readonly standings: readonly Standing[];
  /** Workloads and seeds that no mean covers, because no baseline has a result for them. */
  readonly leftOut: readonly string[];
  /** What the means cover. A condition is a workload with a seed. */
  readonly covered: { readonly workloads: number; readonly seeds: number; readonly conditions: number };
  /** Each kind once, with `unequalWork` first. */
  readonly warnings: readonly SweepWarning[];
  /** Where points that are compared measured different numbers of instructions. */
  readonly unequalWork?: SweepWarning;
  /** Where a gap closed exceeds 1, the known reasons. */
  readonly beyondOpt?: readonly string[];
  /** How many points are still to run. They are no `failures`. */
  readonly pending: number;
  readonly failures: readonly { readonly point: string; readonly error: string }[];
}

/** Ranks the settings of a sweep. */
export function summarizeSweep(results: SweepResults): SweepSummary {
  const { axes, rows, baseline } = results;
  const [settings, workloads, seeds] = (['setting', 'workload', 'seed'] as const).map((role) =>
    axes.filter((axis) => axis.role === role),
  );
  const grid = new Grid(results);
  const named = settings.filter(({ key }) => Object.hasOwn(baseline, key));
  const matched = settings.filter((axis) => !named.includes(axis));
  const isBaseline = (point: Point): boolean => identify(named, point) === identify(named, baseline);
  const isTimed = rows.every(({ result }) => result === undefined || result.experiment.mode === 'timing');
  const measure = isTimed ? 'speedup' : 'missRatio';

  const points = rows.map(({ point }) => point);
  const done = points.filter((point) => grid.at(point));
  const conditionAxes = [...workloads, ...seeds];
  const allConditions = distinct(conditionAxes, points);
  const covered = distinct(conditionAxes, done.some(isBaseline) ? done.filter(isBaseline) : done);
  const coveredKeys = new Set(covered.map((condition) => identify(conditionAxes, condition)));
  const workloadGroups = groupByAxes(workloads, allConditions);

  const waiting = new Set(rows.filter(({ error }) => isPending(error)).map(({ point }) => point));
  const lackOfIpc = (chosen: Point): string | undefined =>
    covered
      .flatMap((condition) => grid.at({ ...condition, ...chosen }) ?? [])
      .map(whyNoIpc)
      .find(Boolean);
  const whyUnmeasured = (chosen: Point): string | undefined => {
    const [own, base] = [lackOfIpc(chosen), lackOfIpc({ ...chosen, ...baseline })];
    return own ? `no IPC: ${own}` : base && `the baseline has no IPC: ${base}`;
  };

  const standings = groupByAxes(settings, points).map((own): Standing => {
    const chosen = pick(settings, own[0]);
    const over = (conditions: readonly Point[]): Figures =>
      grid.figures(conditions.map((condition) => ({ ...condition, ...chosen })));
    const figures = over(covered);
    const bySeed = groupByAxes(seeds, covered).map((conditions) => over(conditions)[measure] ?? Number.NaN);
    const hasSpread = bySeed.length > 1 && bySeed.every(Number.isFinite);
    return {
      settings: chosen,
      label: valueLabels(settings, chosen),
      isBaseline: isBaseline(chosen),
      ...figures,
      spread: hasSpread ? { min: Math.min(...bySeed), max: Math.max(...bySeed) } : undefined,
      byWorkload: workloadGroups.map((conditions) =>
        over(conditions.filter((condition) => coveredKeys.has(identify(conditionAxes, condition)))),
      ),
      failed: own.filter((point) => !grid.at(point) && !waiting.has(point)).length,
      pending: own.filter((point) => waiting.has(point)).length,
      unmeasured: isTimed ? whyUnmeasured(chosen) : undefined,
    };
  });

  const { gap } = grid;
  const unequal = unequalWork(results, [
    [...conditionAxes, ...matched],
    ...(gap ? [axes.filter(({ key }) => !Object.hasOwn(gap.opt, key))] : []),
  ]);
  const isBeyondOpt = [...standings, ...done.map((point) => grid.figures([point]))].some(exceedsGap);
  const sameness =
    matched.length > 0 ? ` at the same ${matched.map(({ label }) => label).join(' and ')}` : '';
  return {
    measure,
    baseline: pointLabel(named, baseline) + sameness,
    workloads: workloadGroups.map(([first]) => valueLabels(workloads, first)),
    seeds: groupByAxes(seeds, allConditions).length,
    standings: groupByAxes(matched, standings, (standing) => standing.settings).flatMap((rivals) =>
      ranked(rivals, isTimed),
    ),
    leftOut: allConditions
      .filter((condition) => done.length > 0 && !coveredKeys.has(identify(conditionAxes, condition)))
      .map((condition) => pointLabel(conditionAxes, condition)),
    covered: {
      workloads: distinct(workloads, covered).length,
      seeds: distinct(seeds, covered).length,
      conditions: covered.length,
    },
    warnings: [...(unequal ? [unequal] : []), ...idleAxes(results), ...gatherWarnings(results)],
    unequalWork: unequal,
    beyondOpt: isBeyondOpt ? [...new Set(done.flatMap((point) => grid.whyBeyondOpt(point)))] : undefined,
    pending: waiting.size,
    failures: rows.flatMap(({ point, error }) =>
      error === undefined || isPending(error) ? [] : [{ point: pointLabel(axes, point), error }],
    ),
  };
}

export function exceedsGap({ gapClosed = 0 }: Figures): boolean {
  return gapClosed > 1;
}

/** Ranks by the ratio to the baseline, or where that is not defined for all, by the figure itself. */
function ranked(rivals: readonly Standing[], isTimed: boolean): Standing[] {
  const [ratio, absolute, sign] = isTimed
    ? (['speedup', 'ipc', -1] as const)
    : (['missRatio', 'mpki', 1] as const);
  const isComplete = (standing: Standing): boolean =>
    standing[absolute] !== undefined && standing.unmeasured === undefined;
  const complete = rivals.filter(isComplete);
  const key = complete.every((standing) => standing[ratio] !== undefined) ? ratio : absolute;
  const sorted = complete.toSorted((a, b) => sign * (Number(a[key]) - Number(b[key])));
  let rank = 0;
  return [
    ...sorted.map((standing, place) => {
      if (standing[key] !== sorted[place - 1]?.[key]) rank = place + 1;
      return { ...standing, rank };
    }),
    ...rivals.filter((standing) => !isComplete(standing)),
  ];
}

function valueLabels(axes: readonly Axis[], point: Point): string {
  return axes.map((axis) => valueLabel(axis, point)).join(', ');
}
