import type { PartChoice } from '../policies/part.js';
import type { Result } from '../run/result/result.js';
import { sum } from '../support/collections.js';
import { formatNumber, formatPercent } from './table.js';

const MAX_SHARES = 16;

/** What stands under a result's tables: a line for each part of the machine that has something to say. */
export function summaryLines(result: Result): string {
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
