import { type MountedParts, PART_KEYS, type PartKey } from '../../machine/cache/assemble.js';
import type { MountedPart } from '../../machine/cache/mounted-part.js';
import { sum } from '../../support/collections.js';
import type { CacheResult, PartResult } from './result.js';

/** From the parts of each instance of a level. */
export function partResultsOf(instances: readonly MountedParts[]): Pick<CacheResult, PartKey> {
  const present = PART_KEYS.filter((key) => instances[0][key] !== undefined);
  const results = present.map((key) => [key, resultOf(instances.map((parts) => parts[key] as MountedPart))]);
  return Object.fromEntries(results);
}

function resultOf(instances: readonly MountedPart[]): PartResult {
  const [{ part, hasState }] = instances;
  const totals = Object.keys(part.counters ?? {}).map((name) => [
    name,
    sum(instances.map(({ counters }) => counters[name])),
  ]);
  return {
    name: part.name,
    counters: Object.fromEntries(totals),
    ...(hasState && { instances: instances.map((each) => ({ state: each.state(), history: each.history })) }),
  };
}
