import { groupBy } from '../../../support/collections.js';
import { mean } from '../../../sweep/figures.js';
import { type Axis, type Point, pointLabel, valueLabel } from '../../../sweep/results.js';
import type { Standing } from '../../../sweep/summary.js';
import { choice, chunks, MAX_SERIES } from '../blocks.js';
import type { Block, LineChart, Look, Section } from '../page.js';
import { amountOf, isSize, labelsOf, type Scope, type SweepView } from './view.js';

/** Numbers that span this factor get a log axis, as sizes always do. */
const LOG_SPAN = 8;

interface Curve {
  readonly name: string;
  readonly look?: Look;
  readonly standings: readonly Standing[];
}

interface Quantity {
  readonly name: string;
  readonly unit: string;
  readonly mean: 'Arithmetic' | 'Geometric';
  of(points: readonly Point[]): number | undefined;
}

/** A section for each swept size. Without one, for each setting that has three or more numbers. */
export function curveSections(view: SweepView): Section[] {
  const numeric = view.settings.filter((axis) => {
    const amounts = axis.values.map((value) => amountOf(axis, { [axis.key]: value }));
    const isDistinct = new Set(amounts).size === amounts.length && !amounts.includes(undefined);
    return isDistinct && amounts.length >= (isSize(axis) ? 2 : 3);
  });
  const sizes = numeric.filter(isSize);
  return (sizes.length > 0 ? sizes : numeric).map((axis) => ({
    title: `Over ${axis.label}`,
    blocks: curvesOver(view, axis),
  }));
}

/** The other settings make the curves. Where those are too many, one does and the rest make a menu. */
function curvesOver(view: SweepView, across: Axis): Block[] {
  const place = (axis: Axis, { settings }: Standing): number =>
    axis.labels.indexOf(valueLabel(axis, settings));
  const standings = view.summary.standings.toSorted(
    (a, b) => view.settings.map((axis) => place(axis, a) - place(axis, b)).find(Boolean) ?? 0,
  );
  const combinations = (axes: readonly Axis[]): number =>
    new Set(standings.map(({ settings }) => labelsOf(axes, settings))).size;
  const others = view.settings.filter((axis) => axis !== across);
  const tied = others.filter(
    (axis) => axis.values.length > 1 && combinations([across, axis]) === combinations([across]),
  );
  const free = others.filter((axis) => !tied.includes(axis));
  const longest = free.toSorted((a, b) => b.values.length - a.values.length)[0];
  const chief = free.find(({ key }) => /\.policy(\.name)?$/.test(key)) ?? longest;
  // A bound holds only for the curves that share its other settings.
  const hasBound = standings.some((standing) => view.roleOf([standing]).look === 'bound');
  const inLegend =
    combinations(free) <= MAX_SERIES / 2 && !hasBound
      ? free
      : free.filter((axis) => combinations([chief, axis]) === combinations([chief]));
  const inMenu = free.filter((axis) => !inLegend.includes(axis));

  const options = [...groupBy(standings, ({ settings }) => pointLabel(inMenu, settings))].flatMap(
    ([where, own]) => {
      const curves = [...groupBy(own, ({ settings }) => labelsOf(inLegend, settings))].map(
        ([name, standings]): Curve => {
          const { look, suffix } = inLegend.length === 0 ? { look: 0, suffix: '' } : view.roleOf(standings);
          return { name: name + suffix, look, standings };
        },
      );
      return legendsOf(curves).map((shown, part, parts) => {
        const name = [where, parts.length > 1 ? `part ${part + 1} of ${parts.length}` : '']
          .filter(Boolean)
          .join(', ');
        const byWorkload = view.scopes().map(({ name: workload, scope }) => ({
          name: workload,
          blocks: quantitiesOf(view, across).map((quantity): LineChart => {
            const chart = curveChart(view, across, shown, quantity, scope);
            const moving = tied.map(({ label }) => `${label} changes with ${across.label}.`);
            const title = [chart.title, name, scope === 'all' ? '' : workload].filter(Boolean).join(', ');
            return { ...chart, title, caption: [chart.caption, ...moving].join(' ').trim() };
          }),
        }));
        return { name, blocks: choice('Workload', byWorkload) };
      });
    },
  );
  return choice('Curves at', options);
}

/** Too many curves are divided among several charts, each with the baseline and the bound. */
function legendsOf(curves: readonly Curve[]): (readonly Curve[])[] {
  const plain = curves.filter(({ look }) => look === undefined);
  const withLook = (look: Look): Curve[] => curves.filter((curve) => curve.look === look);
  if (plain.length <= MAX_SERIES)
    return [curves.map((curve, place) => ({ ...curve, look: curve.look ?? place }))];
  const size = Math.ceil(plain.length / Math.ceil(plain.length / MAX_SERIES));
  return chunks(plain, size).map((part) => [
    ...withLook('baseline'),
    ...part.map((curve, look) => ({ ...curve, look })),
    ...withLook('bound'),
  ]);
}

function quantitiesOf({ grid, level, isTimed }: SweepView, across: Axis): Quantity[] {
  const mpki = (cache: string, of: Quantity['of']): Quantity => ({
    name: `${cache} MPKI`,
    unit: `${cache} misses per 1,000 instructions`,
    mean: 'Arithmetic',
    of,
  });
  const quantities = [mpki(level, (points) => grid.figures(points).mpki)];
  const swept = /^machine\.caches\.([^.]+)\./.exec(across.key)?.[1];
  if (swept !== undefined && swept !== level) {
    quantities.unshift(
      mpki(swept, (points) => mean(points.map((point) => grid.at(point)?.caches[swept]?.mpki ?? Number.NaN))),
    );
  }
  if (isTimed) {
    quantities.push({
      name: 'IPC',
      unit: 'Instructions per cycle',
      mean: 'Geometric',
      of: (points) => grid.figures(points).ipc,
    });
  }
  return quantities;
}

function curveChart(
  view: SweepView,
  across: Axis,
  curves: readonly Curve[],
  quantity: Quantity,
  scope: Scope,
): LineChart {
  const x = across.values
    .map((value) => amountOf(across, { [across.key]: value }) as number)
    .sort((a, b) => a - b);
  const log = x[0] > 0 && (isSize(across) || x[x.length - 1] >= LOG_SPAN * x[0]);

  const series = curves.map(({ name, look, standings }, place) => {
    const points = x.map((amount) => {
      const standing = standings.find(({ settings }) => amountOf(across, settings) === amount);
      // The summary has no figures for a standing that lacks a point, and a mean of the rest would mislead.
      return standing && view.figuresOf(standing, scope).mpki !== undefined
        ? view.pointsOf(standing, scope)
        : [];
    });
    const values = points.map((own) => (own.length > 0 ? quantity.of(own) : undefined));
    // Only the first of two bounds or baselines has the look of its role.
    const isSecond = curves.findIndex((each) => each.look === look) < place;
    return {
      name,
      look: isSecond ? curves.length + place : look,
      values: values.map((value) => (Number.isFinite(value) ? (value as number) : null)),
      ranges: points.map((own) => view.rangeOverSeeds(own, quantity.of)),
    };
  });
  const hasGap = series.some(({ values }) => values.includes(null));
  return {
    kind: 'lines',
    marks: 'line and points',
    title: `${quantity.name} over ${across.label}`,
    caption: `${view.meanText(quantity.mean, scope)}${hasGap ? ' A gap is a point that failed or is not in the sweep.' : ''}`,
    xAxis: {
      title: `${across.label}${log ? ' (log scale)' : ''}`,
      format: isSize(across) ? 'bytes' : 'decimal',
      log,
    },
    x,
    axis: { title: quantity.unit, format: 'decimal' },
    series,
  };
}
