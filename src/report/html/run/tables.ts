import { PART_KINDS } from '../../../experiment/part-kinds.js';
import type { Result } from '../../../run/result/result.js';
import { lastLevel } from '../../../sweep/figures.js';
import { leavesOf, numberCell } from '../blocks.js';
import type { Table } from '../page.js';
import { activeCores, idleText, isTimed, programNames } from './facts.js';

/** The numbers of a part of the result, by their names in the JSON. Lists are left out. */
function countersOf(tree: object): Map<string, number> {
  const leaves = leavesOf(tree).filter(([path]) => !Object.hasOwn(PART_KINDS, path.split('.')[0]));
  return new Map(leaves.filter((leaf): leaf is [string, number] => typeof leaf[1] === 'number'));
}

/** A column for each tree. Counters that are 0 in all are left out. */
export function counterTable(
  title: string,
  trees: readonly (readonly [name: string, tree: object])[],
): Table {
  const columns = trees.map(([, tree]) => countersOf(tree));
  const paths = [...new Set(columns.flatMap((column) => [...column.keys()]))];
  return {
    kind: 'table',
    title,
    caption: 'Named as in the JSON. Counters that are 0 throughout are left out.',
    wide: trees.length > 4,
    columns: [{ title: 'counter' }, ...trees.map(([name]) => ({ title: name, format: 'count' as const }))],
    rows: paths
      .filter((path) => columns.some((column) => column.get(path)))
      .map((path) => [path, ...columns.map((column) => numberCell(column.get(path)))]),
  };
}

export function counterTables(result: Result): Table[] {
  const { caches, translation, coherence, network, memory } = result;
  return [
    counterTable('Caches', Object.entries(caches)),
    counterTable('Coherence, network and memory', [['value', { translation, coherence, network, memory }]]),
    coreTable(result),
  ];
}

function coreTable(result: Result): Table {
  const names = programNames(result);
  const last = lastLevel(result);
  const counts = ['instructions', 'loads', 'stores', 'atomics'] as const;
  const timeColumns: Table['columns'] = [
    { title: 'cycles', format: 'count' },
    { title: 'IPC', format: 'decimal' },
    { title: 'mean load latency (cycles)', format: 'decimal' },
  ];
  return {
    kind: 'table',
    title: 'Cores',
    caption: idleText(result),
    wide: true,
    columns: [
      { title: 'core', format: 'count' },
      { title: 'program' },
      ...['thread', ...counts].map((title) => ({ title, format: 'count' as const })),
      { title: `${last} MPKI`, format: 'decimal' },
      ...(isTimed(result) ? timeColumns : []),
    ],
    rows: activeCores(result).map((core) => [
      core.index,
      names[core.program ?? 0],
      core.thread,
      ...counts.map((count) => core[count]),
      result.caches[last].cores[core.index].mpki,
      ...(isTimed(result)
        ? [core.cycles, core.ipc, core.loads > 0 ? (core.loadLatency?.mean ?? null) : null]
        : []),
    ]),
  };
}
