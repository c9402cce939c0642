import type { CacheSpec, NetworkSpec } from '../machine/spec.js';
import type { CacheShape } from '../policies/part.js';
import { alternatives, suggestion } from '../support/nearest.js';
import { formatSize } from '../support/units.js';
import type { Path } from '../support/values.js';
import { CACHES, CORES, cacheKey, geometryKeys } from './keys.js';
import { MAX_LINES, type ParsedCache, type ParsedMachine } from './machine-schema.js';
import type { OwnParts } from './plug-ins/named.js';
import { discardOffMesh, tilesOnMesh } from './resolve-network.js';
import { resolveParts } from './resolve-parts.js';
import type { Written } from './written.js';

export interface CacheContext {
  readonly machine: ParsedMachine;
  readonly network: NetworkSpec | undefined;
  readonly ownParts: OwnParts;
  readonly written: Written;
}

/** Settles one cache. `nearer` are the caches listed before it. */
export function resolveCache(
  name: string,
  cache: ParsedCache,
  nearer: readonly CacheSpec[],
  context: CacheContext,
): CacheSpec {
  const { machine, written } = context;
  const key = (own: string): Path => cacheKey(name, own);
  const sharedBy = resolveSharing(name, cache, context);
  const shape: CacheShape = {
    ...checkedGeometry(name, cache, context),
    banks: cache.banks,
    lineBytes: machine.line,
    cores: sharedBy === 'all' ? machine.cores : sharedBy,
  };
  const unlessInstructions = <Key extends 'write' | 'writeAllocate'>(
    own: Key,
  ): ParsedCache[Key] | undefined =>
    cache.holds === 'instructions'
      ? written.discard(
          key(own),
          [key('holds')],
          'found this key on an instruction cache, which takes no stores',
        )
      : cache[own];
  const portless = 'found this key with unlimited ports, expected a number of ports beside it';
  return {
    size: cache.size,
    ways: cache.ways,
    latency: cache.latency,
    holds: cache.holds,
    sharedBy,
    banks: cache.banks,
    tiles: resolveTiles(name, cache, sharedBy, context),
    inclusion: resolveInclusion(name, cache, nearer, context),
    write: unlessInstructions('write'),
    writeAllocate: unlessInstructions('writeAllocate'),
    mshrs: cache.mshrs,
    ports: cache.ports,
    portCycles:
      cache.ports === 'unlimited'
        ? written.discard(key('portCycles'), [key('ports')], portless)
        : cache.portCycles,
    combinesLoads:
      cache.ports === 'unlimited'
        ? written.discard(key('combinesLoads'), [key('ports')], portless)
        : cache.combinesLoads || undefined,
    ...resolveParts(cache, { ...context, name, shape, isPrivate: sharedBy === 1 }),
    hints: cache.hints,
  };
}

/** Whether some kind of access passes through both. */
export function sharePath(first: Pick<CacheSpec, 'holds'>, second: Pick<CacheSpec, 'holds'>): boolean {
  return first.holds === second.holds || first.holds === 'unified' || second.holds === 'unified';
}

function checkedGeometry(
  name: string,
  { size, ways, banks }: ParsedCache,
  { machine: { line }, written }: CacheContext,
): Pick<CacheShape, 'sets' | 'ways'> {
  const refuse = (expected: string): Error =>
    written.refuse(
      cacheKey(name, 'size'),
      `found ${formatSize(size)}, expected ${expected}`,
      geometryKeys(name),
    );
  const step = line * banks * (ways === 'full' ? 1 : ways);
  if (size % step !== 0) {
    const factors = [`${line}-byte lines`];
    if (ways !== 'full') factors.push(`${ways} ways`);
    if (banks > 1) factors.push(`${banks} banks`);
    const below = size - (size % step);
    const nearest = alternatives([below, below + step].filter((each) => each > 0).map(formatSize));
    throw refuse(`a multiple of ${formatSize(step)} (${factors.join(' x ')})${suggestion(nearest)}`);
  }
  const lines = size / line;
  if (lines > MAX_LINES) throw refuse(`at most 2^26 lines, which is ${formatSize(MAX_LINES * line)}`);
  return ways === 'full' ? { sets: banks, ways: lines / banks } : { sets: lines / ways, ways };
}

function resolveSharing(
  name: string,
  { sharedBy }: ParsedCache,
  { machine: { cores }, written }: CacheContext,
): CacheSpec['sharedBy'] {
  const path = cacheKey(name, 'sharedBy');
  if (sharedBy === 'all' || sharedBy === 1) return sharedBy;
  // A machine that shrinks below one cluster still shares the cluster's cache.
  if (sharedBy === cores || (sharedBy > cores && written.isOvertaken(path, [CORES]))) return 'all';
  if (cores % sharedBy === 0) return sharedBy;
  const divisors = Array.from({ length: cores }, (_, index) => index + 1).filter(
    (each) => cores % each === 0,
  );
  const [nearest] = divisors.toSorted((a, b) => Math.abs(a - sharedBy) - Math.abs(b - sharedBy));
  const expected = `a divisor of cores (${cores}): ${alternatives([...divisors, 'all'])}`;
  throw written.refuse(path, `found ${sharedBy}, expected ${expected}${suggestion(nearest)}`, [CORES]);
}

function resolveTiles(
  name: string,
  { tiles, banks }: ParsedCache,
  sharedBy: CacheSpec['sharedBy'],
  { network, written }: CacheContext,
): CacheSpec['tiles'] {
  const path = cacheKey(name, 'tiles');
  if (tiles === undefined) return undefined;
  if (network?.topology !== 'mesh') return discardOffMesh(path, network, written);
  if (sharedBy !== 'all') {
    const problem = `found this key with sharedBy: ${sharedBy}, expected it only with sharedBy: all`;
    return written.discard(path, [cacheKey(name, 'sharedBy'), CORES], problem);
  }
  if (tiles.length !== banks) {
    const problem = `found a list of ${tiles.length}, expected ${banks}: one tile for each bank`;
    return written.discard(path, [cacheKey(name, 'banks')], problem);
  }
  return tilesOnMesh(tiles, path, network, written);
}

function resolveInclusion(
  name: string,
  cache: ParsedCache,
  nearer: readonly CacheSpec[],
  { machine, written }: CacheContext,
): CacheSpec['inclusion'] {
  if (cache.inclusion === 'non-inclusive' || nearer.some((other) => sharePath(other, cache))) {
    return cache.inclusion;
  }
  const names = Object.keys(machine.caches);
  const causes = names.slice(0, names.indexOf(name) + 1).map((other) => [...CACHES, other, 'holds']);
  const problem = `found ${cache.inclusion}, expected non-inclusive, as no cache lies nearer the core`;
  return written.discard(cacheKey(name, 'inclusion'), causes, problem) ?? 'non-inclusive';
}
