import type { CurveResult, CurveRow, DrawnCurves } from '../../locality/curve/result.js';
import { groupBy } from '../../support/collections.js';
import { formatNumber, formatSize } from '../../support/units.js';
import { choice, note, rate } from '../html/blocks.js';
import type { Axis, Block, LineChart, Page, Section, Series, Table, Value } from '../html/page.js';
import { type Owner, ownersOf, sizeThatHolds } from './curve-table.js';
import { roughSize } from './size-grid.js';
import { moreRows, opening, PAGE_ROWS } from './wording.js';

const SIZE_AXIS: Axis = { title: 'Cache size', format: 'bytes', log: true };
const CHARTED_OWNERS = 8;

export function curvePage({ fineRows, ...result }: DrawnCurves): Page {
  const { input, accesses, lines, line, warnings } = result;
  const figures = {
    Accesses: formatNumber(accesses),
    ...(lines !== null && { 'Distinct lines': formatNumber(lines), Data: roughSize(lines * line) }),
    Line: formatSize(line),
  };
  const sections: Section[] = [
    {
      title: 'Miss ratio',
      blocks: [
        ...opening(figures, warnings),
        ...missCharts(result, fineRows),
        ...kneeTable(result),
        rowTable(result, fineRows),
      ],
    },
    { title: 'Reuse distance', blocks: histogramChart(result) },
    ...ownersOf(result).map(([kind, owners]) => ({
      title: `By ${kind}`,
      blocks: ownerBlocks(kind, owners, line),
    })),
    { title: 'Footprint', blocks: footprintCharts(result, fineRows) },
  ];
  return {
    title: 'Miss-ratio curves',
    subtitle: input,
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}

function sizesOf(rows: readonly CurveRow[]): number[] {
  return [...new Set(rows.map(({ size }) => size))].sort((a, b) => a - b);
}

/** Smith's estimate exists only at whole sets, so the sizes that it lacks between two of its own are left out. */
function missCharts({ methods, knees = [] }: CurveResult, rows: readonly CurveRow[]): Block[] {
  const smith = sizesOf(rows.filter(({ policy }) => policy === 'smith'));
  const x = sizesOf(rows).filter((size) => smith.length === 0 || size < smith[0] || smith.includes(size));
  const series = [...groupBy(rows, ({ policy }) => policy)].map(([name, own]): Series => {
    const ratios = new Map(own.map(({ size, missRate }) => [size, missRate]));
    return {
      name,
      values: x.map((size) => ratios.get(size) ?? null),
      ...(name === 'opt' && { look: 'bound' }),
    };
  });
  const estimates = Object.entries(methods).filter(([, method]) => method !== 'exact');
  const chart = (log: boolean): LineChart => ({
    kind: 'lines',
    title: 'Miss ratio by cache size',
    caption: [
      'Data accesses, fully associative.',
      ...estimates.map(([policy, method]) => `${policy}: ${method}.`),
    ].join(' '),
    wide: true,
    xAxis: SIZE_AXIS,
    x,
    axis: { title: 'Miss ratio', format: 'percent', log },
    series,
    marks: 'line',
    markers: knees.map(({ size }) => ({ x: size, label: `knee ${roughSize(size)}` })),
  });
  return choice('Scale', [
    { name: 'Linear', blocks: [chart(false)] },
    { name: 'Logarithmic', blocks: rows.every(({ misses }) => misses > 0) ? [chart(true)] : [] },
  ]);
}

function kneeTable({ knees = [] }: CurveResult): Table[] {
  if (knees.length === 0) return [];
  return [
    {
      kind: 'table',
      title: 'Working sets',
      caption: 'Sizes at which the misses of lru end a steep fall.',
      columns: [
        { title: 'Size', format: 'bytes' },
        { title: 'Miss ratio before', format: 'percent' },
        { title: 'After', format: 'percent' },
      ],
      rows: knees.map(({ size, missRateBefore, missRateAfter }) => [
        { value: size, text: roughSize(size) },
        missRateBefore,
        missRateAfter,
      ]),
    },
  ];
}

function rowTable({ rows, methods }: CurveResult, fineRows: readonly CurveRow[]): Table {
  const policies = Object.keys(methods);
  const shown = rows.length > PAGE_ROWS * policies.length ? fineRows : rows;
  const bySize = groupBy(shown, ({ size }) => String(size));
  const missesOf = (size: number, name: string): Value =>
    bySize.get(String(size))?.find(({ policy }) => policy === name)?.misses ?? null;
  return {
    kind: 'table',
    title: 'Misses',
    columns: [
      { title: 'Size', format: 'bytes' },
      ...policies.map((title) => ({ title, format: 'count' as const })),
    ],
    rows: sizesOf(shown).map((size) => [size, ...policies.map((name) => missesOf(size, name))]),
  };
}

function histogramChart({ histogram, line }: CurveResult): Block[] {
  return histogram === undefined ? [] : [bars('Reuse distance', { ...histogram, label: '' }, line)];
}

function bars(title: string, { accesses, compulsory, reuses }: Owner, line: number): Block {
  return {
    kind: 'bars',
    title,
    wide: true,
    upright: true,
    categoryTitle: 'Smallest LRU cache that hits, in powers of two',
    categories: [...reuses.map((_, power) => formatSize(line * 2 ** power)), 'compulsory'],
    axis: { title: 'Share of accesses', format: 'percent' },
    series: [{ name: '', values: [...reuses, compulsory].map((count) => rate(count, accesses)) }],
  };
}

function ownerBlocks(kind: string, owners: readonly Owner[], line: number): Block[] {
  const listed = owners.slice(0, PAGE_ROWS);
  const charted = [...owners].sort((a, b) => b.accesses - a.accesses).slice(0, CHARTED_OWNERS);
  const powers = Array.from(
    { length: Math.max(1, ...charted.map(({ reuses }) => reuses.length)) },
    (_, power) => power,
  );
  const missesAt = ({ compulsory, reuses }: Owner, power: number): number =>
    reuses.slice(power + 1).reduce((sum, count) => sum + count, compulsory);
  return [
    {
      kind: 'lines',
      title: `Misses of each ${kind} in one LRU cache for all`,
      caption: owners.length > charted.length ? `The ${charted.length} with the most accesses.` : undefined,
      wide: true,
      xAxis: SIZE_AXIS,
      x: powers.map((power) => line * 2 ** power),
      axis: { title: 'Misses', format: 'count' },
      series: charted.map((owner) => ({
        name: owner.label,
        values: powers.map((power) => missesAt(owner, power)),
      })),
      marks: 'line and points',
    },
    ...choice(
      `Histogram of ${kind}`,
      listed.map((owner) => ({
        name: owner.label,
        blocks: [bars(`Reuse distance of ${kind} ${owner.label}`, owner, line)],
      })),
    ),
    {
      kind: 'table',
      title: `Reuse by ${kind}`,
      wide: true,
      columns: [
        { title: kind },
        ...['Accesses', 'Cold'].map((title) => ({ title, format: 'count' as const })),
        ...['50% of reuses hit in', '90% in', 'All in'].map((title) => ({ title, format: 'bytes' as const })),
      ],
      rows: listed.map((owner) => [
        owner.label,
        owner.accesses,
        owner.compulsory,
        ...[0.5, 0.9, 1].map((share) => sizeThatHolds(owner, share, line)),
      ]),
    },
    ...moreRows(owners.length, PAGE_ROWS).map(note),
  ];
}

function footprintCharts({ footprint }: CurveResult, fineRows: readonly CurveRow[]): Block[] {
  if (footprint === undefined) return [];
  const rows = fineRows.filter(({ policy }) => policy === 'footprint');
  return [
    {
      kind: 'lines',
      title: 'Average footprint',
      caption: 'The mean number of distinct lines over all windows of a length.',
      xAxis: { title: 'Window (accesses)', format: 'count', log: true },
      x: footprint.map(({ window }) => window),
      axis: { title: 'Lines', format: 'count', log: true },
      series: [{ name: '', values: footprint.map(({ lines }) => lines) }],
      marks: 'line',
    },
    {
      kind: 'lines',
      title: 'Fill time and inter-miss time',
      xAxis: SIZE_AXIS,
      x: rows.map(({ size }) => size),
      axis: { title: 'Accesses', format: 'count', log: true },
      series: [
        { name: 'Fill time', values: rows.map(({ fillTime }) => fillTime ?? null) },
        { name: 'Inter-miss time', values: rows.map(({ interMissTime }) => interMissTime ?? null) },
      ],
      marks: 'line',
    },
  ];
}
