import { Layout } from '../machine/layout.js';
import type { CoherenceSpec, MachineSpec, NetworkSpec } from '../machine/spec.js';
import { formatNumber } from '../support/units.js';
import type { Path } from '../support/values.js';
import { CORES, cacheKey, LINE, TOPOLOGY } from './keys.js';
import type { ParsedMachine } from './machine-schema.js';
import type { OwnParts } from './plug-ins/named.js';
import { resolveHierarchy } from './resolve-hierarchy.js';
import { resolveMemory } from './resolve-memory.js';
import { resolveNetwork } from './resolve-network.js';
import type { Written } from './written.js';

const HOST_BYTES_PER_LINE = 40;
const GIB = 2 ** 30;
const MAX_HOST_BYTES = 8 * GIB;

const TRANSLATION: Path = ['machine', 'translation'];
const VIA: Path = ['machine', 'coherence', 'via'];
const DIRECTORY_LATENCY: Path = ['machine', 'coherence', 'directoryLatency'];

export function resolveMachine(machine: ParsedMachine, ownParts: OwnParts, written: Written): MachineSpec {
  const network = resolveNetwork(machine, written);
  const caches = resolveHierarchy({ machine, network, ownParts, written });
  const resolved: MachineSpec = {
    cores: machine.cores,
    line: machine.line,
    core: machine.core,
    translation: resolveTranslation(machine, written),
    coherence: resolveCoherence(machine, caches, network, written),
    caches,
    network,
    memory: resolveMemory(machine, network, written),
  };
  checkHostMemory(resolved, written);
  checkCombining(resolved, written);
  return resolved;
}

function resolveTranslation(
  { translation, line }: ParsedMachine,
  written: Written,
): MachineSpec['translation'] {
  if (translation === undefined) return undefined;
  const refuse = (key: Path, problem: string, cause: Path): Error =>
    written.refuse([...TRANSLATION, ...key], problem, [cause]);
  const { page, entrySize } = translation;
  if (page < line) throw refuse(['page'], `found ${page}, expected at least the ${line}-byte line`, LINE);
  if (entrySize > page)
    throw refuse(['entrySize'], `found ${entrySize}, expected at most a page`, [...TRANSLATION, 'page']);
  for (const name of ['tlb', 'secondTlb'] as const) {
    const { entries, ways } = translation[name] ?? { entries: 1, ways: 1 };
    if (entries >= ways && Number.isInteger(Math.log2(entries / ways))) continue;
    const problem = `found ${entries}, expected the ${ways} ways times a power of two`;
    throw refuse([name, 'entries'], problem, [...TRANSLATION, name, 'ways']);
  }
  return translation;
}

function checkCombining(machine: MachineSpec, written: Written): void {
  const layout = new Layout(machine);
  for (const level of layout.levels) {
    if (!level.spec.combinesLoads || (level === layout.dataPath[0] && layout.facesOneCore(level))) continue;
    const problem = "found this key, expected it only in a core's own first cache for data";
    throw written.refuse(cacheKey(level.name, 'combinesLoads'), problem);
  }
}

function checkHostMemory(machine: MachineSpec, written: Written): void {
  const { levels } = new Layout(machine);
  const needs = levels.map(({ instances, sets, ways }) => instances * sets * ways * HOST_BYTES_PER_LINE);
  const total = needs.reduce((sum, bytes) => sum + bytes);
  if (total <= MAX_HOST_BYTES) return;
  const largest = levels[needs.indexOf(Math.max(...needs))].name;
  const found = `caches that take about ${formatNumber(total / GIB, 1)} GiB to simulate`;
  const problem = `found ${found}, expected at most ${MAX_HOST_BYTES / GIB} GiB`;
  throw written.refuse(cacheKey(largest, 'size'), problem, [CORES, LINE, cacheKey(largest, 'sharedBy')]);
}

function resolveCoherence(
  { coherence }: ParsedMachine,
  caches: MachineSpec['caches'],
  network: NetworkSpec | undefined,
  written: Written,
): CoherenceSpec {
  const { protocol, directoryLatency } = coherence;
  let via = coherence.via ?? (network?.topology === 'bus' ? 'snooping' : 'directory');
  if (via === 'snooping' && network && network.topology !== 'bus') {
    written.discard(VIA, [TOPOLOGY], `found snooping on a ${network.topology}, expected directory, or a bus`);
    via = 'directory';
  }
  const home = Object.keys(caches).find(
    (name) => caches[name].sharedBy === 'all' && caches[name].holds !== 'instructions',
  );
  if (via === 'directory' && home === undefined) return { protocol, via, directoryLatency };

  const causes = via === 'snooping' ? [VIA, TOPOLOGY] : [];
  if (home !== undefined) causes.push(CORES, cacheKey(home, 'sharedBy'), cacheKey(home, 'holds'));
  const found = via === 'snooping' ? 'with snooping' : `though the directory is part of ${home}`;
  const expected = 'it only for a directory with no shared cache beside it';
  written.discard(DIRECTORY_LATENCY, causes, `found this key ${found}, expected ${expected}`);
  return { protocol, via };
}
