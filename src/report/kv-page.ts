import type { KvAnalysis, Sizes } from '../kv/analyze/analyze.js';
import { getsOfTop } from '../kv/analyze/popularity.js';
import { formatDuration, formatSpan } from '../kv/analyze/span.js';
import type { Bin, Distribution } from '../kv/analyze/spread.js';
import type { UniqueKeys } from '../kv/analyze/windows.js';
import { MICROSECONDS } from '../kv/requests.js';
import { formatShort } from './html/format.js';
import type { Axis, BarChart, Block, LineChart, Page, Section, Table } from './html/page.js';
import { describeAnalysis, mixOf, type View, viewsOf } from './kv-analysis.js';

const CURVE_POINTS = 200;

const share = (title: string): Axis => ({ title, format: 'percent', max: 1 });

/** The analysis as a page, after Figures 1, 2, 5, 6 and 7 of Atikoglu et al. */
export function analysisPage(analysis: KvAnalysis): Page {
  const { keySizes, valueSizes, popularity, uniqueKeys, reuse } = analysis;
  const views = viewsOf(analysis);
  const section = (title: string, view: View, charts: (Block | false | null)[]): Section[] => {
    const blocks = [...charts, view.rows.length > 0 && table(title, view)].filter((block) => !!block);
    return blocks.length === 0 ? [] : [{ title, blocks }];
  };
  const warnings = analysis.warnings.map((text): Block => ({ kind: 'warning', text }));
  return {
    title: analysis.input,
    subtitle: describeAnalysis(analysis),
    sections: [
      ...section('Request mix', views.mix, [...warnings, mixChart(analysis)]),
      ...section('Sizes', views.sizes, [
        keySizes && sizeChart('Key sizes', keySizes, false),
        valueSizes && sizeChart('Value sizes', valueSizes, true),
      ]),
      ...section('Popularity', views.popularity, popularity.keys > 0 ? popularityCharts(analysis) : []),
      ...section('Unique keys over time', views.unique, uniqueKeys.map(uniqueChart)),
      ...section('Reuse periods', views.reuse, [
        reuse.microseconds && reuseChart('time', reuse.microseconds, formatDuration),
        reuse.requests && reuseChart('requests', reuse.requests, (count) => formatShort(count, 'count', 3)),
      ]),
    ],
  };
}

function table(title: string, { header, rows }: View): Table {
  return { kind: 'table', title, columns: header.map((name) => ({ title: name })), rows };
}

function mixChart(analysis: KvAnalysis): BarChart {
  const used = mixOf(analysis);
  return {
    kind: 'bars',
    title: 'Requests by operation',
    categoryTitle: 'operation',
    categories: used.map(([op]) => op),
    axis: share('share of requests'),
    series: [{ name: '', values: used.map(([, count]) => count / analysis.requests) }],
  };
}

function sizeChart(title: string, { byKey, byRequest }: Sizes, isWide: boolean): LineChart {
  // A logarithmic axis has no 0, so empty values count from 1.
  const bounds = [...byKey.bins, ...byRequest.bins].map(({ upTo }) => Math.max(upTo, isWide ? 1 : 0));
  const x = [...new Set(bounds)].sort((a, b) => a - b);
  const cumulative = (bins: readonly Bin[], figure: 'count' | 'sum'): number[] => {
    const upTo = (size: number): number =>
      bins.reduce((sum, bin) => sum + (bin.upTo <= size ? bin[figure] : 0), 0);
    return x.map((size) => upTo(size) / upTo(Number.POSITIVE_INFINITY));
  };
  return {
    kind: 'lines',
    title,
    caption: 'The share that is no larger.',
    xAxis: { title: 'bytes', format: 'count', log: isWide },
    x,
    axis: share('cumulative share'),
    series: [
      { name: 'of keys', values: cumulative(byKey.bins, 'count') },
      { name: 'of requests', values: cumulative(byRequest.bins, 'count') },
      ...(isWide ? [{ name: 'of stored bytes', values: cumulative(byKey.bins, 'sum') }] : []),
    ],
    marks: x.length < 8 ? 'line and points' : 'line',
  };
}

function popularityCharts({ popularity: { keys, counts }, operations }: KvAnalysis): LineChart[] {
  const steps = Array.from({ length: CURVE_POINTS + 1 }, (_, step) => step / CURVE_POINTS);
  const ranks = [...new Set(steps.map((step) => Math.round(keys ** step)))];
  return [
    {
      kind: 'lines',
      title: 'Gets by share of keys',
      caption: 'Keys from the least read to the most.',
      xAxis: share('share of keys'),
      x: steps,
      axis: share('cumulative share of gets'),
      series: [
        { name: '', values: steps.map((step) => 1 - getsOfTop(counts, (1 - step) * keys) / operations.gets) },
      ],
      marks: 'line',
    },
    {
      kind: 'lines',
      title: 'Gets by rank',
      caption: "Zipf's law is a straight line.",
      xAxis: { title: 'rank of the key', format: 'count', log: true },
      x: ranks,
      axis: { title: 'gets', format: 'count', log: true },
      series: [
        { name: '', values: ranks.map((rank) => getsOfTop(counts, rank) - getsOfTop(counts, rank - 1)) },
      ],
      marks: ranks.length < 8 ? 'line and points' : 'line',
    },
  ];
}

function uniqueChart(unique: UniqueKeys): LineChart {
  const { amount, unit, gets, keys } = unique;
  const isTimed = unit === 'microseconds';
  return {
    kind: 'lines',
    title: `Unique keys in ${formatSpan(unique)}`,
    caption: 'The last window may be unfinished.',
    xAxis: { title: isTimed ? 'seconds' : 'requests', format: 'count' },
    x: gets.map((_, window) => ((window + 1) * amount) / (isTimed ? MICROSECONDS : 1)),
    axis: share('keys as a share of gets'),
    series: [{ name: '', values: gets.map((count, window) => (count === 0 ? null : keys[window] / count)) }],
    marks: 'steps',
  };
}

/** One bar for each doubling. */
function reuseChart(
  measure: string,
  { bins, count }: Distribution,
  format: (value: number) => string,
): BarChart {
  const doublings = bins.map(({ upTo }) => Math.ceil(Math.log2(Math.max(upTo, 1))));
  const values = new Array<number>(Math.max(...doublings) - doublings[0] + 1).fill(0);
  for (const [index, bin] of bins.entries()) values[doublings[index] - doublings[0]] += bin.count / count;
  return {
    kind: 'bars',
    title: `Reuse periods in ${measure}`,
    caption: 'From one get of a key to its next.',
    categoryTitle: `${measure}, up to`,
    categories: values.map((_, place) => format(2 ** (doublings[0] + place))),
    axis: { title: 'share of repeated gets', format: 'percent' },
    series: [{ name: '', values }],
    upright: true,
  };
}
