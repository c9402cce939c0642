import type { PartChoice } from '../policies/part.js';
import type { CacheResult, CoreResult, Result } from '../run/result/result.js';
import { sum } from '../run/result/statistics.js';
import { programTables } from './programs.js';
import { type Cell, formatNumber, formatPercent, formatTable } from './table.js';

/** More cores than this are summed up by the fastest and the slowest. */
const MAX_CORE_ROWS = 8;
const MAX_SHARES = 16;

/** One screen of what matters in a result. */
export function formatResult(result: Result): string {
  const parts = [
    headline(result),
    cacheTable(result),
    causeTable(result),
    coreTable(result),
    mixTable(result),
    ...programTables(result),
    summary(result),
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
  return formatTable([...header, ...(timed ? ['time', 'MLP'] : [])], rows);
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

function summary(result: Result): string {
  const lines = [
    memoryLine(result),
    translationLine(result),
    coherenceLine(result),
    networkLine(result),
    ...prefetchLines(result),
    ...partitionLines(result),
    ...boundLines(result),
    hostLine(result),
  ];
  const rows = lines
    .filter(([, facts]) => facts.length > 0)
    .map(([name, facts]) => `${name.padEnd(10)} ${facts.join(', ')}`);
  return rows.join('\n');
}

type Line = [name: string, facts: string[]];

function memoryLine({ memory: { reads, writes, readLatency, rows } }: Result): Line {
  const facts = [`${formatNumber(reads)} reads`, `${formatNumber(writes)} writes`];
  if (readLatency !== undefined && reads > 0)
    facts.push(`${formatNumber(readLatency.mean, 1)} cycles a read`);
  if (rows !== undefined && reads > 0)
    facts.push(`${formatPercent(rows.hits / sum(Object.values(rows)))} row hits`);
  return ['memory', facts];
}

function translationLine({ translation }: Result): Line {
  if (translation === undefined) return ['TLBs', []];
  const { dataTlbMisses, instructionTlbMisses, walks, faults } = translation;
  const facts = [
    `${formatNumber(dataTlbMisses + instructionTlbMisses)} first-level misses`,
    `${formatNumber(walks)} walks`,
  ];
  return ['TLBs', faults === 0 ? facts : [...facts, `${formatNumber(faults)} faults`]];
}

function coherenceLine({ coherence: { transfers, invalidations, upgrades } }: Result): Line {
  const facts = [
    `${formatNumber(transfers)} transfers between caches`,
    `${formatNumber(invalidations)} invalidations`,
    `${formatNumber(upgrades)} upgrades`,
  ];
  return ['coherence', transfers + invalidations + upgrades === 0 ? [] : facts];
}

function networkLine({ network: { messages, meanHops, meanLatency, links } }: Result): Line {
  if (messages === 0) return ['network', []];
  const facts = [`${formatNumber(messages)} messages`, `${formatNumber(meanHops, 1)} hops each`];
  if (meanLatency === undefined) return ['network', facts];
  const busiest = Math.max(...links.map(({ utilization = 0 }) => utilization));
  return [
    'network',
    [...facts, `${formatNumber(meanLatency, 1)} cycles each`, `busiest link ${formatPercent(busiest)} used`],
  ];
}

function prefetchLines({ caches }: Result): Line[] {
  return Object.entries(caches)
    .filter(([, { prefetches }]) => prefetches.issued > 0)
    .map(([name, { prefetches }]) => [
      'prefetch',
      [
        `${name} issued ${formatNumber(prefetches.issued)}`,
        `accuracy ${formatPercent(prefetches.accuracy)}`,
        `coverage ${formatPercent(prefetches.coverage)}`,
        `late ${formatPercent(prefetches.lateness)}`,
      ],
    ]);
}

/** What a partition gives each owner in the end: its state, or where it is fixed its options. */
function partitionLines({ caches, cores, experiment }: Result): Line[] {
  const programs = [...new Set(cores.flatMap(({ program }) => program ?? []))];
  return Object.entries(caches).flatMap(([name, cache]): Line[] => {
    if (cache.partition === undefined) return [];
    const { instances = [] } = cache.partition;
    const { name: _, ...options } = experiment.machine.caches[name].partition as PartChoice;
    const shares = Object.entries(instances[0]?.state ?? options).map(([key, value]) =>
      listed(key, [value].flat()),
    );
    const held = programs.map((program) =>
      sum(cache.cores.map(({ occupancy }, core) => (cores[core].program === program ? occupancy : 0))),
    );
    const which = instances.length > 1 ? ` (the first of ${instances.length})` : '';
    const facts = [...shares, listed('lines of each program', held)];
    return [['partition', [`${cache.partition.name} in ${name}${which} ends with: ${facts.join(', ')}`]]];
  });
}

function listed(key: string, values: readonly (number | string | boolean)[]): string {
  const shown = values.slice(0, MAX_SHARES).map((value) => {
    if (typeof value !== 'number') return value;
    return key === 'masks' ? `0x${value.toString(16)}` : formatNumber(value, Number.isInteger(value) ? 0 : 2);
  });
  return `${key} ${[...shown, ...(values.length > MAX_SHARES ? ['...'] : [])].join(' / ')}`;
}

function boundLines({ caches }: Result): Line[] {
  return Object.entries(caches).flatMap(([name, { bound }]): Line[] => {
    if (bound === undefined) return [];
    return [
      [
        'opt',
        [`in ${name} is ${bound.exact ? 'the' : 'only an estimate of the'} lower bound for ${bound.stream}`],
      ],
    ];
  });
}

function hostLine({ host }: Result): Line {
  return [
    'host',
    [
      `${formatNumber(host.seconds, 2)} s`,
      `${formatNumber(host.accessesPerSecond / 1e6, 1)}M accesses a second`,
    ],
  ];
}
