import type { CacheResult, CoreResult, Result } from '../run/result/result.js';
import { programTables } from './programs.js';
import { summaryLines } from './result-lines.js';
import { type Cell, formatNumber, formatPercent, formatTable } from './table.js';

/** More cores than this are summed up by the fastest and the slowest. */
const MAX_CORE_ROWS = 8;

/** One screen of what matters in a result. */
export function formatResult(result: Result): string {
  const parts = [
    headline(result),
    cacheTable(result),
    causeTable(result),
    coreTable(result),
    mixTable(result),
    ...programTables(result),
    summaryLines(result),
  ];
  return parts.filter((part) => part !== '').join('\n\n');
}

const isTimed = ({ experiment }: Result): boolean => experiment.mode === 'timing';
const decimal = (value: number | undefined, digits: number): Cell =>
  value === undefined ? value : formatNumber(value, digits);

function headline(result: Result): string {
  const { cycles, instructions, cores } = result;
  const active = cores.filter(({ program }) => program !== null).length;
  const where = `on ${active} of ${cores.length} ${cores.length === 1 ? 'core' : 'cores'}`;
  const work = `${formatNumber(instructions)} instructions ${where}`;
  if (!isTimed(result)) return `${work}, counted without time`;
  return `${formatNumber(cycles)} cycles, ${work}, IPC ${formatNumber(cycles === 0 ? 0 : instructions / cycles, 2)}`;
}

function cacheTable(result: Result): string {
  const timed = isTimed(result);
  const header = [
    'cache',
    'accesses',
    'hits',
    ...(timed ? ['merges'] : []),
    'misses',
    'miss rate',
    'MPKI',
    'writebacks',
  ];
  const rows = Object.entries(result.caches).map(([name, cache]) => [
    name,
    cache.accesses,
    cache.hits,
    ...(timed ? [cache.merges] : []),
    cache.misses,
    formatPercent(cache.misses / cache.accesses, 2),
    decimal(cache.mpki, 2),
    cache.writebacks,
    ...(timed ? [decimal(cache.meanAccessTime, 1), decimal(cache.mlp, 1)] : []),
  ]);
  return formatTable([...header, ...(timed ? ['cycles/access', 'MLP'] : [])], rows);
}

function causeTable({ caches, experiment }: Result): string {
  if (!experiment.classify) return '';
  const rows = Object.entries(caches).map(([name, { missCauses }]) => [
    name,
    ...Object.values(missCauses ?? {}),
  ]);
  return formatTable(['misses', 'compulsory', 'capacity', 'conflict', 'coherence', '(false sharing)'], rows);
}

function coreTable(result: Result): string {
  const active = result.cores.flatMap((core, index) => (core.program === null ? [] : [{ core, index }]));
  const [lastName, last] = Object.entries(result.caches).at(-1) as [string, CacheResult];
  const timed = isTimed(result);
  if (active.length === 1 && !timed) return '';
  const pace = ({ core, index }: (typeof active)[number]): number =>
    timed ? core.ipc : -last.cores[index].mpki;
  const ranked = active.toSorted((a, b) => pace(b) - pace(a));
  const shown = active.length <= MAX_CORE_ROWS ? active : [...ranked.slice(0, 3), ...ranked.slice(-3)];
  const rows = shown.map(({ core, index }) => [
    String(index),
    core.program ?? undefined,
    core.instructions,
    decimal(last.cores[index].mpki, 2),
    ...(timed ? [core.cycles, decimal(core.ipc, 2), cycleShares(core)] : []),
  ]);
  const header = ['core', 'program', 'instructions', `${lastName} MPKI`];
  const table = formatTable([...header, ...(timed ? ['cycles', 'IPC', 'where the cycles went'] : [])], rows);
  if (shown.length === active.length) return table;
  return `${table}\n(the three best and worst of ${active.length} cores; --json has them all)`;
}

function mixTable({ mix }: Result): string {
  if (mix === undefined) return '';
  const rows = mix.programs.map(({ ipcAlone, ipcShared, slowdown }, program) => [
    String(program),
    decimal(ipcAlone, 3),
    decimal(ipcShared, 3),
    decimal(slowdown, 2),
  ]);
  const figures = [
    `weighted speedup ${formatNumber(mix.weightedSpeedup, 2)} of ${rows.length}`,
    `harmonic speedup ${formatNumber(mix.harmonicSpeedup, 2)}`,
    `unfairness ${formatNumber(mix.unfairness, 2)}`,
  ];
  return `${formatTable(['program', 'IPC alone', 'IPC shared', 'slowdown'], rows)}\n${figures.join(', ')}`;
}

/** The three largest. */
function cycleShares({ cycleStack, cycles }: CoreResult): string {
  if (cycleStack === undefined || cycles === 0) return '';
  const { caches, otherCores, storeBuffer, ...plain } = cycleStack;
  const shares = [...Object.entries(plain), ...Object.entries(caches)];
  shares.push(['other cores', otherCores], ['stores', storeBuffer]);
  return shares
    .filter(([, spent]) => spent >= cycles / 200)
    .sort((a, b) => b[1] - a[1])
    .slice(0, 3)
    .map(([name, spent]) => `${name} ${formatPercent(spent / cycles, 0)}`)
    .join(', ');
}
