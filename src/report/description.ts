import type { Description, TileDescription } from '../experiment/description.js';
import type { CacheSpec, MachineSpec, MemorySpec, NetworkSpec } from '../machine/spec.js';
import type { LatencyRange } from '../machine/unloaded.js';
import type { PartChoice } from '../policies/part.js';
import { counted } from '../support/units.js';
import { type Cell, formatNumber, formatSize, formatTable } from './table.js';

/** A wider mesh does not fit a terminal. */
const MAX_MAP_COLUMNS = 16;

/** The text of `setway describe`. */
export function formatDescription(description: Description): string {
  const { machine } = description.experiment;
  return [
    overview(machine),
    meshMap(machine.network, description.tiles),
    geometryTable(description),
    behaviourTable(machine),
    partTable(machine),
    latencyTable(description),
  ]
    .filter((part) => part !== undefined)
    .join('\n\n');
}

function overview({ cores, core, line, translation, coherence, network, memory }: MachineSpec): string {
  const { protocol, via, directoryLatency } = coherence;
  const directory = directoryLatency === undefined ? '' : ` (${counted(directoryLatency, 'cycle')})`;
  return formatTable(
    [],
    [
      ['cores', `${cores}, of width ${core.width}, window ${core.window}, store buffer ${core.storeBuffer}`],
      ['line', formatSize(line)],
      ...translationRows(translation),
      ['coherence', `${protocol.toUpperCase()} via ${via}${directory}`],
      ['network', networkText(network)],
      ...memoryRows(memory),
    ],
  );
}

function translationRows(translation: MachineSpec['translation']): string[][] {
  if (translation === undefined) return [];
  const { page, frames, tlb, secondTlb, walkers } = translation;
  const tlbs = `TLBs of ${tlb.entries}${secondTlb ? ` and ${secondTlb.entries}` : ''} entries`;
  return [['translation', `${formatSize(page)} pages, ${frames}; ${tlbs}; ${walkers} walkers`]];
}

function networkText(network: NetworkSpec | undefined): string {
  if (!network) return 'none: messages take no time';
  const shape = network.topology === 'mesh' ? `${network.rows} x ${network.columns} mesh` : network.topology;
  return `${shape}, ${counted(network.hopLatency, 'cycle')} a hop, ${formatSize(network.linkBytes)} links`;
}

function memoryRows({ latency, controllers, dram }: MemorySpec): string[][] {
  const time = `${counted(latency, 'cycle')}${dram ? ' plus the DRAM' : ', no bandwidth limit'}`;
  const rows = [['memory', controllers ? `${time}; controllers on tiles ${controllers.join(', ')}` : time]];
  if (!dram) return rows;
  const geometry = `${counted(dram.channels, 'channel')} of ${counted(dram.banks, 'bank')}`;
  const times = `tCAS ${dram.tCAS}, tRCD ${dram.tRCD}, tRP ${dram.tRP}, tBurst ${dram.tBurst}, tTurnaround ${dram.tTurnaround}`;
  return [
    ...rows,
    [
      'dram',
      `${geometry}, ${formatSize(dram.rowSize)} rows, ${dram.pagePolicy} page, interleaved by ${dram.interleave}`,
    ],
    ['', `${times}, write queue ${dram.writeQueue}`],
  ];
}

function meshMap(
  network: NetworkSpec | undefined,
  tiles: readonly TileDescription[] = [],
): string | undefined {
  if (network?.topology !== 'mesh' || network.columns > MAX_MAP_COLUMNS) return undefined;
  const caches = [...new Set(tiles.flatMap((tile) => Object.keys(tile.banks)))];
  const label = (prefix: string, numbers: readonly number[]): string =>
    numbers.length === 0 ? '' : `${prefix}${numbers[0]}${numbers.length > 1 ? `+${numbers.length - 1}` : ''}`;
  const cells = tiles.map(({ core, banks, controllers }) => [
    [label('C', core === undefined ? [] : [core]), label('M', controllers)].join(' ').trim(),
    ...caches.map((name) => label(`${name}.`, Object.hasOwn(banks, name) ? banks[name] : [])),
  ]);
  const width = Math.max(...cells.flat().map((text) => text.length));
  const rule = `+${`${'-'.repeat(width + 2)}+`.repeat(network.columns)}`;
  const lines = [rule];
  for (let first = 0; first < cells.length; first += network.columns) {
    const row = cells.slice(first, first + network.columns);
    lines.push(
      ...row[0].map((_, line) => `| ${row.map((cell) => cell[line].padEnd(width)).join(' | ')} |`),
      rule,
    );
  }
  const more = cells.flat().some((text) => text.includes('+')) ? '; +N: that many more on the tile' : '';
  return [...lines, `C: core; M: memory controller; NAME.N: bank of a shared cache${more}`].join('\n');
}

function geometryTable({ experiment, caches }: Description): string {
  return formatTable(
    ['cache', 'holds', 'shared by', 'size', 'sets', 'ways', 'banks', 'instances', 'total'],
    Object.entries(experiment.machine.caches).map(([name, { holds, sharedBy, size, banks }]) => {
      const { sets, ways, instances, capacity } = caches[name];
      return [name, holds, sharedBy, formatSize(size), sets, ways, banks, instances, formatSize(capacity)];
    }),
  );
}

function behaviourTable({ caches }: MachineSpec): string {
  return formatTable(
    ['cache', 'policy', 'inclusion', 'writes', 'latency', 'MSHRs a bank', 'ports a bank'],
    Object.entries(caches).map(([name, cache]) => [
      name,
      partText(cache.policy),
      cache.inclusion,
      writesText(cache),
      cache.latency,
      cache.mshrs,
      cache.portCycles ? `${cache.ports}, held ${counted(cache.portCycles, 'cycle')}` : cache.ports,
    ]),
  );
}

/** The parts other than policies, and the levels that ignore hints. */
function partTable({ caches }: MachineSpec): string | undefined {
  const rows = Object.entries(caches).flatMap(([name, cache]) => [
    ...(['partition', 'prefetcher', 'placement'] as const).flatMap((key) =>
      cache[key] ? [[name, key, partText(cache[key])]] : [],
    ),
    ...(cache.hints === 'ignore' ? [[name, 'hints', cache.hints]] : []),
  ]);
  return rows.length === 0 ? undefined : formatTable(['cache', 'part', 'choice'], rows);
}

function partText({ name, ...options }: PartChoice): string {
  const settings = Object.entries(options).map(([key, value]) => `${key}=${value}`);
  return [name, ...settings].join(' ');
}

function writesText({ write, writeAllocate }: CacheSpec): Cell {
  return write && `${write}, ${writeAllocate ? 'allocate' : 'no allocate'}`;
}

function latencyTable({ caches, memory }: Description): string {
  const row = (name: string, { min, mean, max }: LatencyRange): Cell[] => [
    name,
    min,
    formatNumber(mean, 1),
    max,
  ];
  return formatTable(
    ['unloaded latency (cycles)', 'min', 'mean', 'max'],
    [
      ...Object.entries(caches).map(([name, level]) => row(`hit in ${name}`, level.unloadedLatency)),
      row('memory', memory.unloadedLatency),
    ],
  );
}
