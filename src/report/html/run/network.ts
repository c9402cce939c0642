import { Layout, type Level } from '../../../machine/layout.js';
import type { MeshSpec } from '../../../machine/spec.js';
import type { LinkResult, Result } from '../../../run/result/result.js';
import { sum } from '../../../support/collections.js';
import { turnedOff } from '../blocks.js';
import type { Axis, BarChart, Block, MeshChart } from '../page.js';
import { isTimed } from './facts.js';

/** A wider mesh takes the whole page. */
const MAX_NARROW_COLUMNS = 10;
const MAX_LINK_BARS = 20;

export function networkBlocks(result: Result): Block[] {
  const layout = new Layout(result.experiment.machine);
  const { network } = layout.machine;
  const banked = layout.levels.filter(({ spec }) => spec.banks > 1);
  if (network === undefined) {
    return [
      ...banked.map((level) => bankChart(result, level)),
      turnedOff('network traffic', 'machine.network.topology: mesh'),
    ];
  }
  if (network.topology !== 'mesh') {
    return [linkChart(result), ...banked.map((level) => bankChart(result, level))];
  }
  // The result sums a bank's accesses over the instances, so only a single instance can be put on the map.
  const mapped = layout.levels.filter(({ instances, scope }) => instances === 1 && scope > 1);
  return [
    ...(mapped.length > 0 ? mapped.toReversed() : [undefined]).map((level) =>
      meshChart(result, layout, network, level),
    ),
    ...banked.filter((level) => !mapped.includes(level)).map((level) => bankChart(result, level)),
  ];
}

function linkAxis(result: Result): Axis {
  return isTimed(result)
    ? { title: 'Link busy (% of cycles)', format: 'percent' }
    : { title: 'Flits on the link', format: 'count' };
}

const loadOf = ({ utilization, flits }: LinkResult): number => utilization ?? flits;

function meshChart(result: Result, layout: Layout, { rows, columns }: MeshSpec, level?: Level): MeshChart {
  const banks = level === undefined ? [] : result.caches[level.name].banks;
  const placed = banks.map(({ accesses }, bank) => ({
    accesses,
    bank,
    tile: layout.bankEndpoint(level as Level, 0, bank),
  }));
  const tiles = Array.from({ length: rows * columns }, (_, tile) => {
    const own = placed.filter((bank) => bank.tile === tile);
    const isActive = (result.cores[tile]?.program ?? null) !== null;
    const hasController = layout.machine.memory.controllers?.includes(tile);
    const contents = [
      isActive && `core ${tile}`,
      own.length > 0 && `bank ${own.map(({ bank }) => bank).join(' and ')}`,
      hasController && 'memory controller',
    ];
    return {
      label: [isActive && `C${tile}`, hasController && 'M'].filter(Boolean).join(' '),
      detail: [`Tile ${tile}`, ...contents].filter(Boolean).join(', '),
      value: own.length === 0 ? null : sum(own.map(({ accesses }) => accesses)),
    };
  });
  return {
    kind: 'mesh',
    title: level === undefined ? 'The mesh: links' : `The mesh: ${level.name} banks and links`,
    caption: 'Tiles are numbered row by row. A grey link carried nothing.',
    key: 'C: active core, M: memory controller',
    wide: columns > MAX_NARROW_COLUMNS,
    columns,
    tiles,
    tileAxis: { title: 'Bank accesses', format: 'count' },
    links: result.network.links.map((link) => ({
      from: Number(link.from),
      to: Number(link.to),
      value: loadOf(link),
    })),
    linkAxis: linkAxis(result),
  };
}

function linkChart(result: Result): BarChart {
  const { links } = result.network;
  const shown = links.toSorted((a, b) => b.flits - a.flits).slice(0, MAX_LINK_BARS);
  return {
    kind: 'bars',
    title: 'Load on the links',
    caption: shown.length < links.length ? `The ${shown.length} busiest of ${links.length}.` : undefined,
    categoryTitle: 'Link',
    categories: shown.map(({ from, to }) => (from === to ? `${from}` : `${from} → ${to}`)),
    axis: linkAxis(result),
    series: [{ name: '', values: shown.map(loadOf) }],
  };
}

function bankChart({ caches }: Result, { name, instances }: Level): BarChart {
  const { banks } = caches[name];
  return {
    kind: 'bars',
    title: `Accesses to the banks of ${name}`,
    caption: instances > 1 ? `Summed over ${instances} instances.` : undefined,
    upright: true,
    categoryTitle: 'Bank',
    categories: banks.map((_, bank) => String(bank)),
    axis: { title: 'Demand accesses', format: 'count' },
    series: [{ name: '', values: banks.map(({ accesses }) => accesses) }],
  };
}

export function messageBlocks({ network }: Result): BarChart[] {
  const chart: BarChart = {
    kind: 'bars',
    title: 'Network messages by kind',
    wide: true,
    upright: true,
    categoryTitle: 'Kind',
    categories: Object.keys(network.byKind),
    axis: { title: 'Messages', format: 'count' },
    series: [{ name: '', values: Object.values(network.byKind) }],
  };
  return network.flits > 0 ? [chart] : [];
}
