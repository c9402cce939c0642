import type { Path } from '../support/values.js';

// The keys on which others depend.
export const CORES: Path = ['machine', 'cores'];
export const LINE: Path = ['machine', 'line'];
export const CACHES: Path = ['machine', 'caches'];
export const TOPOLOGY: Path = ['machine', 'network', 'topology'];
export const ROWS: Path = ['machine', 'network', 'rows'];
export const COLUMNS: Path = ['machine', 'network', 'columns'];

/** All that decide how many tiles there are. */
export const GRID: readonly Path[] = [CORES, TOPOLOGY, ROWS, COLUMNS];

export function cacheKey(name: string, key: string): Path {
  return [...CACHES, name, key];
}

/** All that decide a cache's sets and ways. */
export function geometryKeys(name: string): Path[] {
  return [cacheKey(name, 'size'), cacheKey(name, 'ways'), cacheKey(name, 'banks'), LINE];
}

export function partNameKey(cache: string, key: string): Path {
  return [...cacheKey(cache, key), 'name'];
}
