import { PART_KINDS, type PartKey } from '../../../experiment/part-kinds.js';
import type { PartChoice } from '../../../policies/part.js';
import type { PartResult, Result } from '../../../run/result/result.js';
import { sum } from '../../../support/collections.js';
import { lastLevel } from '../../../sweep/figures.js';
import { choice, linesOrHeat, turnedOff } from '../blocks.js';
import { formatValue } from '../format.js';
import type { Block, Chart, Table } from '../page.js';
import { programNames } from './facts.js';

interface PlacedPart {
  readonly cache: string;
  readonly key: PartKey;
  readonly part: PartResult;
}

type History = NonNullable<PartResult['instances']>[number]['history'];

function partsOf({ caches }: Result): PlacedPart[] {
  return Object.entries(caches).flatMap(([cache, own]) =>
    (Object.keys(PART_KINDS) as PartKey[]).flatMap((key) =>
      own[key] ? [{ cache, key, part: own[key] }] : [],
    ),
  );
}

/** What a built-in part says that one of its counters or states means. */
function meaningOf(
  { key, part }: PlacedPart,
  field: 'counters' | 'state',
  entry: string,
): string | undefined {
  return PART_KINDS[key].parts.find(({ name }) => name === part.name)?.[field]?.[entry];
}

export function partBlocks(result: Result): Block[] {
  const parts = partsOf(result);
  const followed = parts.toReversed().map((placed) => {
    const instances = (placed.part.instances ?? []).map(({ history }, instance, all) => {
      const owner = all.length > 1 ? `${placed.cache} ${instance}` : placed.cache;
      const entries = Object.keys(history[0]?.state ?? {});
      const changing = entries.filter(
        (entry) => new Set(history.map(({ state }) => String(state[entry]))).size > 1,
      );
      const constant = entries.filter((entry) => !changing.includes(entry));
      return {
        name: owner,
        blocks: [
          ...changing.map((entry) => stateChart(result, placed, owner, history, entry)),
          ...constantTable(placed, owner, history, constant),
        ],
      };
    });
    return {
      name: `${placed.cache} ${placed.key}: ${placed.part.name}`,
      blocks: choice('Instance', instances),
    };
  });
  const charts = choice('Part', followed);
  const none = turnedOff('shares and state over time', `machine.caches.${lastLevel(result)}.partition: ucp`);
  return [...(charts.length > 0 ? charts : [none]), ...counterTable(parts)];
}

/** A state that never changes has no course to draw. */
function constantTable(
  placed: PlacedPart,
  owner: string,
  history: History,
  entries: readonly string[],
): Table[] {
  const rows = entries.map((entry) => [
    entry,
    [history[0].state[entry]]
      .flat()
      .map((value) => formatValue(value, Number.isInteger(value) ? 'count' : 'decimal'))
      .join('; '),
    meaningOf(placed, 'state', entry) ?? '',
  ]);
  const title = `${owner} ${placed.key} ${placed.part.name}: the same in every sample`;
  const columns = [{ title: 'state' }, { title: 'value' }, { title: 'meaning' }];
  return rows.length === 0 ? [] : [{ kind: 'table', title, wide: true, columns, rows }];
}

function stateChart(
  result: Result,
  placed: PlacedPart,
  owner: string,
  history: History,
  entry: string,
): Chart {
  const { cache, key, part } = placed;
  const spec = result.experiment.machine.caches[cache];
  const states = history.map(({ state }) => [state[entry]].flat());
  const length = Math.max(...states.map((state) => state.length));
  const isList = Array.isArray(history[0].state[entry]);
  const { rowTitle, nameOf } = ownersOf(
    result,
    key === 'partition' ? spec.partition : undefined,
    length,
    entry,
  );
  const series = Array.from({ length }, (_, index) => ({
    name: isList ? nameOf(index) : '',
    values: states.map((state) => state[index] ?? null),
  }));
  // Only shares that make up the whole cache may be stacked; other lists overlap or have no sum.
  const isDivision =
    isList && key === 'partition' && entry === 'ways' && states.every((state) => sum(state) === spec.ways);
  const isWhole = states.every((state) => state.every(Number.isInteger));
  return linesOrHeat(
    {
      kind: 'lines',
      marks: isDivision ? 'areas' : 'line',
      title: `${owner} ${key} ${part.name}: ${entry}`,
      caption: meaningOf(placed, 'state', entry),

      xAxis: { title: `Look-ups in ${owner}`, format: 'count' },
      x: history.map(({ lookups }) => lookups),
      axis: {
        title: entry,
        format: isWhole ? 'count' : 'decimal',
        max: isDivision ? Number(spec.ways) : undefined,
      },
      series,
    },
    rowTitle,
  );
}

/** A partition's lists go by program or by core, as its option `by` says. Of other lists nothing is known. */
function ownersOf(
  result: Result,
  partition: PartChoice | undefined,
  length: number,
  entry: string,
): { rowTitle: string; nameOf(index: number): string } {
  const programs = programNames(result);
  if (partition?.by === 'program' && length === programs.length) {
    return { rowTitle: 'Program', nameOf: (index) => programs[index] };
  }
  if (partition?.by === 'core') return { rowTitle: 'Core', nameOf: (index) => `core ${index}` };
  return { rowTitle: 'Entry', nameOf: (index) => `${entry}[${index}]` };
}

function counterTable(parts: readonly PlacedPart[]): Table[] {
  const rows = parts.flatMap((placed) =>
    Object.entries(placed.part.counters).map(([counter, count]) => [
      placed.cache,
      `${placed.key}: ${placed.part.name}`,
      counter,
      count,
      meaningOf(placed, 'counters', counter) ?? '',
    ]),
  );
  const columns = [
    { title: 'cache' },
    { title: 'part' },
    { title: 'counter' },
    { title: 'count', format: 'count' as const },
    { title: 'meaning' },
  ];
  return rows.length === 0
    ? []
    : [{ kind: 'table', title: "The parts' own counters", wide: true, columns, rows }];
}
