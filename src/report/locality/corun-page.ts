import { predictCorun } from '../../locality/corun/corun.js';
import type { Profile } from '../../locality/corun/profile.js';
import type { CorunResult, CorunRow } from '../../locality/corun/result.js';
import { Footprint } from '../../locality/footprint/footprint.js';
import { counted } from '../../support/units.js';
import { choice, chunks, MAX_SERIES, note, warning } from '../html/blocks.js';
import type { Axis, Block, LineChart, Page, Table } from '../html/page.js';
import { formatSize } from '../table.js';
import { ALL_PROGRAMS, groupingText, NOT_EXHAUSTIVE } from './corun-text.js';
import { roughSize, shortNames, sizeGrid } from './size-grid.js';

const MISS_RATIO: Axis = { title: 'miss ratio', format: 'percent' };
const CACHE_SIZE: Axis = { title: 'cache size', format: 'bytes', log: true };
const WAYS_TO_RUN = ['alone', 'shared', 'partitioned'] as const;
const CURVE_POINTS = 64;
const SMALLEST_DRAWN = 16 * 1024;

type MissRates = Pick<CorunRow, (typeof WAYS_TO_RUN)[number]>;

/** `parts` is the option that the result was computed with. */
export function corunPage(result: CorunResult, profiles: readonly Profile[], parts?: number): Page {
  const { line, model, programs, rows } = result;
  const names = shortNames(programs);
  const asked = rows.map(({ size }) => size);
  const data = programs.reduce((sum, { dataSize }) => sum + dataSize, 0);
  const least = Math.min(SMALLEST_DRAWN, ...asked);
  const sizes = sizeGrid(least, Math.max(data, 4 * least), (parts ?? 64) * line, CURVE_POINTS);
  const curves = predictCorun(profiles, line, {
    sizes,
    parts,
    model,
    rates: programs.map(({ rate }) => rate),
  }).rows;
  const sections = [
    { title: 'Every cache size', blocks: [...result.warnings.map(warning), ...curveBlocks(curves, names)] },
    {
      title: 'One size',
      blocks: choice(
        'Cache size',
        rows.map((row) => ({ name: formatSize(row.size), blocks: sizeBlocks(row, names) })),
      ),
    },
    { title: 'Grouping', blocks: groupingBlocks(rows, names) },
    { title: 'Programs', blocks: [programTable(result), ...footprintCharts(profiles, names)] },
  ];
  return {
    title: 'Programs in a shared cache',
    subtitle: `${counted(programs.length, 'program')}, each measured alone · fully associative LRU · ${line}-byte lines · ${model} model`,
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}

function sizeBlocks(row: CorunRow, names: readonly string[]): Block[] {
  const { size, programs } = row;
  const shares = (key: 'occupancy' | 'partition'): number[] => programs.map((own) => own[key] / size);
  return [
    {
      kind: 'bars',
      title: `Miss ratio in ${formatSize(size)}`,
      caption: 'With the whole cache, sharing it, and with a part of it in the best static partition.',
      categoryTitle: 'program',
      categories: [...names, ALL_PROGRAMS],
      axis: MISS_RATIO,
      series: WAYS_TO_RUN.map((name) => ({ name, values: [...programs, row].map((own) => own[name]) })),
    },
    {
      kind: 'bars',
      title: `Who has the ${formatSize(size)}`,
      caption: 'What each program holds on average when they share, and what the best partition gives it.',
      categoryTitle: 'program',
      categories: names,
      axis: { title: 'share of the cache', format: 'percent', max: 1 },
      series: [
        { name: 'shared', values: shares('occupancy'), look: 1 },
        { name: 'partitioned', values: shares('partition'), look: 2 },
      ],
    },
  ];
}

function curveBlocks(curves: readonly CorunRow[], names: readonly string[]): Block[] {
  const chart = (name: string, own: (row: CorunRow) => MissRates): LineChart => ({
    kind: 'lines',
    title: `Miss ratio of ${name}`,
    xAxis: CACHE_SIZE,
    x: curves.map(({ size }) => size),
    axis: MISS_RATIO,
    marks: 'line',
    series: WAYS_TO_RUN.map((way) => ({ name: way, values: curves.map((row) => own(row)[way]) })),
  });
  const each = names.map((name, at) => chart(name, ({ programs }) => programs[at]));
  if (names.length === 1) return each;
  const options = each.map((own, at) => ({ name: names[at], blocks: [own] }));
  return [chart('all programs', (row) => row), ...(names.length <= 5 ? each : choice('Program', options))];
}

function groupingBlocks(rows: readonly CorunRow[], names: readonly string[]): Block[] {
  const found = rows.flatMap(({ size, grouping }) => (grouping ? [{ size, ...grouping }] : []));
  if (found.length === 0) return [];
  const kinds = ['best', 'worst'] as const;
  const title = 'size of each cache';
  return [
    ...(found[0].exhaustive ? [] : [note(NOT_EXHAUSTIVE)]),
    {
      kind: 'bars',
      title: 'Miss ratio of all programs by grouping',
      categoryTitle: title,
      categories: found.map(({ size }) => formatSize(size)),
      upright: true,
      axis: MISS_RATIO,
      series: kinds.map((name) => ({ name, values: found.map((each) => each[name].missRate) })),
    },
    {
      kind: 'table',
      title: 'Programs on each cache',
      wide: true,
      columns: [{ title, format: 'bytes' }, { title: 'grouping' }, MISS_RATIO, { title: 'programs' }],
      rows: found.flatMap((each) =>
        kinds.map((kind) => [each.size, kind, each[kind].missRate, groupingText(each[kind], names)]),
      ),
    },
  ];
}

function programTable({ programs }: CorunResult): Table {
  return {
    kind: 'table',
    title: 'What was measured',
    caption: "A program's rate is its accesses in a unit of time.",
    wide: true,
    columns: [
      { title: 'program' },
      { title: 'accesses', format: 'count' },
      { title: 'data', format: 'bytes' },
      { title: 'rate', format: 'decimal' },
    ],
    rows: programs.map(({ name, accesses, dataSize, rate }) => [
      name,
      accesses,
      { value: dataSize, text: roughSize(dataSize) },
      rate,
    ]),
  };
}

function footprintCharts(profiles: readonly Profile[], names: readonly string[]): Block[] {
  const windows = sizeGrid(1, Math.max(...profiles.map(({ accesses }) => accesses)), 1, 2 * CURVE_POINTS);
  const series = profiles.map((profile, at) => {
    const footprint = new Footprint(profile);
    return { name: names[at], values: windows.map((window) => footprint.at(window)) };
  });
  const options = chunks(series, MAX_SERIES).map((own, at) => {
    const chart: LineChart = {
      kind: 'lines',
      title: 'Average footprint',
      caption:
        'The distinct lines that a program touches in a window of its accesses: what it pushes out of a shared cache.',
      xAxis: { title: 'window (accesses)', format: 'count', log: true },
      x: windows,
      axis: { title: 'lines', format: 'count', log: true },
      marks: 'line',
      series: own,
    };
    return { name: `from number ${at * MAX_SERIES + 1}`, blocks: [chart] };
  });
  return choice('Programs', options);
}
