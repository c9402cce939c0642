import { groupBy } from '../../../support/collections.js';
import type { Figures } from '../../../sweep/grid.js';
import { isPending } from '../../../sweep/outcome.js';
import { pointLabel } from '../../../sweep/results.js';
import type { Standing } from '../../../sweep/summary.js';
import { MEANS_CAN_DISAGREE, shortfalls } from '../../sweep-wording.js';
import { choice, chunks, MAX_SERIES } from '../blocks.js';
import type { Axis, BarChart, Block, Table, Value } from '../page.js';
import { isSize, labelsOf, type SweepView } from './view.js';

/** A longer ranking is shown a part at a time. */
const MAX_BARS = 32;
const MAX_RIVALS = 16;
const MAX_GROUPED_BARS = 240;

interface Measure {
  readonly key: keyof Figures;
  readonly title: string;
  readonly axis: Axis;
}

/** A ratio is drawn as its distance from 1, so that bars start at the baseline and at 0 alike. */
function amountOf({ key, axis }: Measure, figures: Figures): Value {
  const value = figures[key];
  return value === undefined ? null : value - (axis.format === 'change' ? 1 : 0);
}

function absoluteMeasures({ isTimed, level }: SweepView): Measure[] {
  const ipc: Measure = {
    key: 'ipc',
    title: 'IPC',
    axis: { title: 'Instructions per cycle', format: 'decimal' },
  };
  const title = `${level} misses per 1,000 instructions`;
  const mpki: Measure = { key: 'mpki', title: `${level} MPKI`, axis: { title, format: 'decimal' } };
  return isTimed ? [ipc, mpki] : [mpki];
}

/** Each is relative to the baseline, unless that would lose a standing that has a result. */
function measuresFor(view: SweepView, standings: readonly Standing[]): Measure[] {
  const named = view.settings.filter(({ key }) => Object.hasOwn(view.results.baseline, key));
  const baseline = labelsOf(named, view.results.baseline);
  return absoluteMeasures(view).map((absolute) => {
    const [key, title] =
      absolute.key === 'ipc'
        ? (['speedup', 'Speedup'] as const)
        : (['missRatio', `Change in ${absolute.title}`] as const);
    const loses = standings.some((each) => each[absolute.key] !== undefined && each[key] === undefined);
    const axis: Axis = {
      title: `${title} ${key === 'speedup' ? 'over' : 'from'} ${baseline} (%)`,
      format: 'change',
    };
    return loses ? absolute : { key, title, axis };
  });
}

/** One group of charts for each set of standings that share a baseline; where those are many, for each size. */
export function baselineBars(view: SweepView): Block[] {
  const { settings, results, summary } = view;
  const groupsBy = (axes: typeof settings): Map<string, Standing[]> => {
    const order = new Set(results.rows.map(({ point }) => pointLabel(axes, point)));
    const groups = groupBy(summary.standings, (standing) => pointLabel(axes, standing.settings));
    return new Map([...order].map((label) => [label, groups.get(label) ?? []]));
  };
  const matched = settings.filter(({ key }) => !Object.hasOwn(results.baseline, key));
  const named = settings.filter((axis) => !matched.includes(axis));
  const isCrowded = [...groupsBy(matched).values()].some(({ length }) => length > MAX_RIVALS);
  const size = isCrowded && named.length > 1 ? named.filter(isSize).slice(0, 1) : [];
  const groups = groupsBy([...matched, ...size]);
  const options = [...groups].flatMap(([where, rivals]) =>
    chunks(rivals, MAX_BARS).map((standings, part) => {
      const places = `places ${part * MAX_BARS + 1} to ${part * MAX_BARS + standings.length}`;
      const name = [where, rivals.length > MAX_BARS ? places : ''].filter(Boolean).join(', ');
      const group: Group = {
        standings,
        where: name && `, ${name}`,
        axisTitle: named.map(({ label }) => label).join(', '),
        nameOf: (standing) => labelsOf(named, standing.settings) + suffixOf(view, standing),
      };
      const measures = measuresFor(view, rivals);
      const ranking = measures.map((measure) => rankingBars(view, group, measure));
      const blocks = [
        ...ranking,
        ...(summary.workloads.length > 1 ? [byWorkload(view, group, measures[0])] : []),
      ];
      return { name, blocks };
    }),
  );
  return choice('Compare at', options);
}

interface Group {
  readonly standings: readonly Standing[];
  /** The end of a title. */
  readonly where: string;
  readonly axisTitle: string;
  nameOf(standing: Standing): string;
}

function suffixOf(view: SweepView, standing: Standing): string {
  const lacks = shortfalls(standing).join(', ');
  const isLacking = standing.mpki === undefined || standing.unmeasured !== undefined;
  return (
    view.roleOf([standing]).suffix +
    (isLacking
      ? ` (${standing.failed + standing.pending > 0 || standing.unmeasured ? lacks : 'points missing'})`
      : '')
  );
}

function rankingBars(view: SweepView, group: Group, measure: Measure): BarChart {
  const { standings } = group;
  const values = standings.map((standing) => amountOf(measure, standing));
  const ranges = standings.map((standing, index) =>
    values[index] === null
      ? null
      : view.rangeOverSeeds(
          view.pointsOf(standing, 'all'),
          (points) => amountOf(measure, view.grid.figures(points)) ?? undefined,
        ),
  );
  const mean = view.meanText(measure.key === 'mpki' ? 'Arithmetic' : 'Geometric', 'all');
  const better = measure.key === 'speedup' || measure.key === 'ipc' ? 'Higher' : 'Lower';
  const why = measure.axis.format === 'change' ? '' : ' The ratio to the baseline is not defined for all.';
  const caution =
    measure.key === 'missRatio' && view.summary.covered.conditions > 1 ? ` ${MEANS_CAN_DISAGREE}` : '';
  return {
    kind: 'bars',
    title: measure.title + group.where,
    caption: `${better} is better.${why} ${mean}${caution}`.trim(),

    categoryTitle: group.axisTitle,
    categories: standings.map(group.nameOf),
    axis: caution ? { ...measure.axis, title: `${measure.axis.title}, geometric mean` } : measure.axis,
    series: [{ name: '', values, ranges }],
    looks: standings.map((standing) => view.roleOf([standing]).look ?? 0),
  };
}

/** Grouped bars, or a table where they would be too many. */
function byWorkload(view: SweepView, group: Group, measure: Measure): BarChart | Table {
  const shown = group.standings.filter(({ isBaseline }) => !isBaseline || measure.axis.format !== 'change');
  const categories = [...view.summary.workloads, measure.key === 'mpki' ? 'mean' : 'geometric mean'];
  const valuesOf = (standing: Standing): Value[] =>
    [...standing.byWorkload, standing].map((figures) => amountOf(measure, figures));
  const card = { title: `${measure.title} by workload${group.where}`, wide: true };
  if (
    shown.length === 0 ||
    shown.length > MAX_SERIES ||
    shown.length * categories.length > MAX_GROUPED_BARS
  ) {
    const columns = [
      { title: group.axisTitle },
      ...categories.map((title) => ({ title, format: measure.axis.format })),
    ];
    const rows = group.standings.map((standing) => [group.nameOf(standing), ...valuesOf(standing)]);
    return { kind: 'table', ...card, columns, rows };
  }
  // In the order written, so that a setting has the colour of its curve whatever its rank.
  const order = [...new Set(view.results.rows.map(({ point }) => labelsOf(view.settings, point)))];
  const written = group.standings.toSorted((a, b) => order.indexOf(a.label) - order.indexOf(b.label));
  const series = written.flatMap((standing, place) => {
    const look = view.roleOf([standing]).look ?? place;
    return shown.includes(standing)
      ? [{ name: group.nameOf(standing), values: valuesOf(standing), look }]
      : [];
  });
  return {
    kind: 'bars',
    ...card,
    upright: true,
    categoryTitle: 'Workload',
    categories,
    axis: measure.axis,
    series,
  };
}

/** For a sweep of only workloads and seeds, in which nothing is ranked. */
export function pointBars(view: SweepView): Block[] {
  const { axes, rows } = view.results;
  const options = chunks(rows, MAX_BARS).map((own, part) => ({
    name: `${part * MAX_BARS + 1} to ${part * MAX_BARS + own.length}`,
    blocks: absoluteMeasures(view).map(
      (measure): BarChart => ({
        kind: 'bars',
        title: measure.title,
        categoryTitle: axes.map(({ label }) => label).join(', '),
        categories: own.map(
          ({ point, result, error }) =>
            labelsOf(axes, point) + (result ? '' : isPending(error) ? ' (to run)' : ' (failed)'),
        ),
        axis: measure.axis,
        series: [{ name: '', values: own.map(({ point }) => amountOf(measure, view.grid.figures([point]))) }],
      }),
    ),
  }));
  return choice('Points', options);
}
