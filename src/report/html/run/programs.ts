import type { ProgramResult, Result } from '../../../run/result/result.js';
import { choice, numberCell } from '../blocks.js';
import type { Block } from '../page.js';
import { programNames } from './facts.js';

const MAX_BARS = 24;

/** What generators and kernels report of themselves. */
export function programBlocks(result: Result): Block[] {
  const names = programNames(result);
  const options = (result.programs ?? []).map((program, index) => ({
    name: names[index] ?? `program ${index}`,
    blocks: [...siteBlocks(program), ...operationBlocks(program), ...figureBlocks(program)],
  }));
  return choice('Program', options);
}

function siteBlocks({ sites = {} }: ProgramResult): Block[] {
  const all = Object.entries(sites);
  return Object.keys(all[0]?.[1].misses ?? {}).flatMap((level): Block[] => {
    const missing = all.filter(([, { misses }]) => misses[level] > 0);
    const worst = missing.toSorted(([, a], [, b]) => b.misses[level] - a.misses[level]).slice(0, MAX_BARS);
    if (worst.length === 0) return [];
    return [
      {
        kind: 'bars',
        title: `${level} misses by what was accessed`,
        caption:
          worst.length < missing.length ? `The worst ${worst.length} of ${missing.length}.` : undefined,
        categoryTitle: 'Data',
        categories: worst.map(([name]) => name),
        axis: { title: 'Demand misses', format: 'count' },
        series: [{ name: '', values: worst.map(([, { misses }]) => misses[level]) }],
      },
    ];
  });
}

function operationBlocks({ operations = {} }: ProgramResult): Block[] {
  const done = Object.entries(operations).filter(([, { count }]) => count > 0);
  if (done.length === 0) return [];
  const statistics = done[0][1].cycles ? (['mean', 'p50', 'p90', 'p99', 'max'] as const) : [];
  return [
    {
      kind: 'table',
      title: 'Operations',
      caption: statistics.length > 0 ? 'Times are in cycles.' : undefined,
      columns: [
        { title: 'Operation' },
        ...['Count', ...statistics].map((title) => ({ title, format: 'count' as const })),
      ],
      rows: done.map(([name, { count, cycles }]) => [
        name,
        count,
        ...statistics.map((key) => cycles?.[key] ?? null),
      ]),
    },
  ];
}

function figureBlocks({ figures = {} }: ProgramResult): Block[] {
  const rows = Object.entries(figures).map(([name, value]) => [name, numberCell(value ?? undefined)]);
  if (rows.length === 0) return [];
  const columns = [{ title: 'Figure' }, { title: 'Value', format: 'count' as const }];
  return [{ kind: 'table', title: "The generator's figures", columns, rows }];
}
