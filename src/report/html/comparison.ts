import type { CycleStack, Result } from '../../run/result/result.js';
import { sum } from '../../support/collections.js';
import { choice, leavesOf, note, rate, turnedOff, warning } from './blocks.js';
import { formatValue } from './format.js';
import type { BarChart, Block, Cell, Page, Table, Value } from './page.js';
import { cycleSeries } from './run/cycles.js';
import { activeCores, isTimed } from './run/facts.js';
import { headlineFigures } from './run/headline.js';
import { counterTable } from './run/tables.js';
import { runPage } from './run.js';

export interface NamedResult {
  readonly name: string;
  readonly result: Result;
}

/** Several runs side by side, and then each in full. */
export function comparisonPage(runs: readonly NamedResult[]): Page {
  const counters = counterTable(
    'Counters',
    runs.map(({ name, result: { caches, coherence, network, memory } }) => [
      name,
      { caches, coherence, network, memory },
    ]),
  );
  const inFull = runs.map(({ name, result }) => ({
    name,
    blocks: runPage(result).sections.flatMap(({ title, blocks }): Block[] => [
      { kind: 'heading', text: title },
      ...blocks,
    ]),
  }));
  return {
    title: `${runs.length} runs compared`,
    subtitle: runs.map(({ name }) => name).join(' · '),
    sections: [
      { title: 'Summary', blocks: [...cautions(runs), headlineTable(runs), differences(runs)] },
      { title: 'Time', blocks: timeCharts(runs) },
      { title: 'Misses', blocks: missCharts(runs) },
      { title: 'Counters', blocks: [{ ...counters, wide: true }] },
      { title: 'Each run', blocks: choice('Run', inFull) },
    ],
  };
}

function cautions(runs: readonly NamedResult[]): Block[] {
  const differ = (read: (result: Result) => unknown): boolean =>
    new Set(runs.map(({ result }) => JSON.stringify(read(result)))).size > 1;
  const isOtherWork =
    differ(({ instructions }) => instructions) || differ(({ experiment }) => experiment.workload);
  return [
    ...(isOtherWork
      ? [
          warning(
            'These runs differ in their workloads or instruction counts, so their totals are not of the same work.',
          ),
        ]
      : []),
    ...runs.flatMap(({ name, result }) => result.warnings.map((text) => warning(`${name}: ${text}`))),
  ];
}

/** A row for each key that any run has, and a column for each run. */
function sideBySide(runs: readonly NamedResult[], cellsOf: (result: Result) => [string, Cell][]): Cell[][] {
  const columns = runs.map(({ result }) => new Map(cellsOf(result)));
  const keys = new Set(columns.flatMap((column) => [...column.keys()]));
  return [...keys].map((key) => [key, ...columns.map((column) => column.get(key) ?? null)]);
}

function headlineTable(runs: readonly NamedResult[]): Table {
  const rows = sideBySide(runs, (result) =>
    headlineFigures(result, 'Last-level').map(([label, value, format]) => [
      label,
      value === null ? null : { value, text: formatValue(value, format) },
    ]),
  );
  const columns = [
    { title: 'figure' },
    ...runs.map(({ name }) => ({ title: name, format: 'count' as const })),
  ];
  return { kind: 'table', title: 'Headline figures', wide: true, columns, rows };
}

function differences(runs: readonly NamedResult[]): Block {
  const textOf = (key: string, leaf: unknown): string =>
    /size$/i.test(key) && typeof leaf === 'number' ? formatValue(leaf, 'bytes') : String(leaf);
  const rows = sideBySide(runs, ({ experiment }) =>
    leavesOf({ ...experiment, workload: { ...experiment.workload } }).map(([key, leaf]) => [
      key,
      textOf(key, leaf),
    ]),
  ).filter(([, ...cells]) => new Set(cells).size > 1);
  if (rows.length === 0) return note('The experiments are the same.');
  const columns = [{ title: 'key' }, ...runs.map(({ name }) => ({ title: name }))];
  return { kind: 'table', title: 'Where the experiments differ', wide: true, columns, rows };
}

function barsByRun(
  runs: readonly NamedResult[],
  title: string,
  unit: string,
  read: (result: Result) => Value,
): BarChart {
  return {
    kind: 'bars',
    title,
    categoryTitle: 'Run',
    categories: runs.map(({ name }) => name),
    axis: { title: unit, format: 'decimal' },
    series: [{ name: '', values: runs.map(({ result }) => read(result)) }],
  };
}

function timeCharts(runs: readonly NamedResult[]): Block[] {
  const timed = runs.filter(({ result }) => isTimed(result));
  const untimed = runs.filter((run) => !timed.includes(run)).map(({ name }) => name);
  const lacking = untimed.length > 0 ? [turnedOff(`the time of ${untimed.join(', ')}`, 'mode: timing')] : [];
  if (timed.length === 0) return lacking;
  const stacksOf = (result: Result): CycleStack[] =>
    activeCores(result).flatMap(({ cycleStack }) => cycleStack ?? []);
  const caches = new Set(timed.flatMap(({ result }) => Object.keys(stacksOf(result)[0].caches)));
  const ipc = barsByRun(timed, 'IPC', 'Instructions per cycle, all cores', (result) =>
    rate(result.instructions, result.cycles),
  );
  const stack: BarChart = {
    ...ipc,
    title: 'Where the cycles went',
    caption: "The cores' cycles, summed, over their instructions.",
    stacked: true,
    axis: { title: 'Core cycles per instruction', format: 'decimal' },
    series: cycleSeries([...caches], (read) =>
      timed.map(({ result }) => rate(sum(stacksOf(result).map(read)), result.instructions)),
    ),
  };
  return [ipc, stack, ...lacking];
}

function missCharts(runs: readonly NamedResult[]): BarChart[] {
  const names = new Set(runs.flatMap(({ result }) => Object.keys(result.caches)));
  return [...names].toReversed().map((cache) =>
    barsByRun(
      runs.filter(({ result }) => Object.hasOwn(result.caches, cache)),
      `${cache} MPKI`,
      `${cache} misses per 1,000 instructions`,
      ({ caches }) => caches[cache].mpki,
    ),
  );
}
