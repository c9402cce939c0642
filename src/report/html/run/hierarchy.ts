import { Layout, type Level } from '../../../machine/layout.js';
import type { CacheResult, Result } from '../../../run/result/result.js';
import { sum } from '../../../support/collections.js';
import { counted } from '../../../support/units.js';
import { rate } from '../blocks.js';
import { formatValue } from '../format.js';
import type { HierarchyChart, Lane } from '../page.js';
import { activeCores } from './facts.js';

type Box = HierarchyChart['boxes'][number];
type Arrow = HierarchyChart['arrows'][number];
type Traffic = Arrow['traffic'];

const LANES = { instructions: 'left', data: 'right', unified: 'both' } as const satisfies Record<
  string,
  Lane
>;

/** The cores are box 0, each level follows at its index + 1, and memory is last. */
export function hierarchyChart(result: Result): HierarchyChart {
  const { levels, dataPath, instructionPath } = new Layout(result.experiment.machine);
  const splitDepth = Math.max(...[dataPath, instructionPath].map((path) => path.filter(isSplit).length));
  const rowOf = (level: Level): number => {
    const peers = levels.filter(({ spec }) => spec.holds === level.spec.holds);
    return 1 + peers.indexOf(level) + (isSplit(level) ? 0 : splitDepth);
  };
  const caches = levels.map((level) => cacheBox(level, result.caches[level.name], rowOf(level)));
  const { reads, writes } = result.memory;
  const boxes: Box[] = [
    {
      name: counted(activeCores(result).length, 'active core'),
      facts: [counted(result.instructions, 'instruction')],
      row: 0,
      lane: 'both',
    },
    ...caches,
    {
      name: 'memory',
      facts: [`${counted(reads, 'read')} · ${counted(writes, 'write')}`],
      row: 1 + Math.max(...caches.map(({ row }) => row)),
      lane: 'both',
    },
  ];

  const boxOf = (level: Level | undefined): number =>
    level === undefined ? boxes.length - 1 : level.index + 1;
  const below = levels.map((level): Arrow => {
    const path = level.spec.holds === 'instructions' ? instructionPath : dataPath;
    const to = boxOf(path[path.indexOf(level) + 1]);
    return {
      from: boxOf(level),
      to,
      lane: LANES[level.spec.holds],
      traffic: sentDown(result.caches[level.name]),
    };
  });
  const { data, fetches } = issued(result);
  const fromCores: Arrow[] =
    splitDepth === 0
      ? [{ from: 0, to: 1, lane: 'both', traffic: [...fetches, ...data].filter(([count]) => count > 0) }]
      : [
          { from: 0, to: boxOf(instructionPath[0]), lane: 'left', traffic: fetches },
          { from: 0, to: boxOf(dataPath[0]), lane: 'right', traffic: data },
        ];
  const { transfers } = result.coherence;
  const sideways =
    transfers > 0 ? ` Another core's cache answered ${formatValue(transfers, 'count')} of the requests.` : '';
  return {
    kind: 'hierarchy',
    title: 'The hierarchy and its traffic',
    caption: `What each level sends down, summed over its instances; reads are on demand. An arrow's width follows the square root of its traffic.${sideways}`,
    boxes,
    arrows: [...fromCores, ...below],
  };
}

const isSplit = ({ spec }: Level): boolean => spec.holds !== 'unified';

function cacheBox(
  { name, spec, instances }: Level,
  { accesses, misses, mpki, policy, partition }: CacheResult,
  row: number,
): Box {
  const size = `${instances > 1 ? `${instances} × ` : ''}${formatValue(spec.size, 'bytes')}`;
  const missRate = formatValue(rate(misses, accesses), 'percent');
  return {
    name: `${name} · ${size} · ${policy.name}${partition ? `, ${partition.name}` : ''}`,
    facts: [
      `${formatValue(accesses, 'count')} accesses`,
      `${missRate}\u00a0miss · ${formatValue(mpki, 'decimal')}\u00a0MPKI`,
    ],
    row,
    lane: LANES[spec.holds],
  };
}

function issued({ cores }: Result): { data: Traffic; fetches: Traffic } {
  const total = (key: 'loads' | 'stores' | 'atomics' | 'fetches'): Traffic[number] => [
    sum(cores.map((core) => core[key])),
    key,
  ];
  return {
    data: [total('loads'), ...nonZero([total('stores'), total('atomics')])],
    fetches: [total('fetches')],
  };
}

function sentDown({ readsBelow, writebacks, storesBelow, prefetches }: CacheResult): Traffic {
  return [
    [readsBelow, 'reads'],
    ...nonZero([
      [prefetches.issued + prefetches.missesFromAbove, 'prefetches'],
      [writebacks, 'write-backs'],
      [storesBelow, 'stores'],
    ]),
  ];
}

const nonZero = (traffic: Traffic): Traffic => traffic.filter(([count]) => count > 0);
