import type { CacheSpec, MachineSpec } from '../machine/spec.js';
import { suggestion } from '../support/nearest.js';
import { quote } from '../support/values.js';
import { CACHES, cacheKey } from './keys.js';
import { type CacheContext, resolveCache, sharePath } from './resolve-cache.js';
import type { Written } from './written.js';

const MAX_CACHES = 16;
const CACHE_NAME = /^[a-z][\w-]*$/i;

type NamedCache = readonly [name: string, cache: CacheSpec];

/** Settles the caches, and checks that together they form a tree with the cores as its leaves. */
export function resolveHierarchy(context: CacheContext): MachineSpec['caches'] {
  const { machine, written } = context;
  const levels: NamedCache[] = [];
  for (const name of written.keys(CACHES)) {
    if (!CACHE_NAME.test(name)) {
      const expected = 'a letter and then letters, digits, _ or -';
      throw written.refuse([...CACHES, name], `found the name ${quote(name)}, expected ${expected}`);
    }
    const parsed = machine.caches[name];
    if (parsed === null) continue;
    if (levels.length === MAX_CACHES) {
      throw written.refuse(
        [...CACHES, name],
        `found a ${MAX_CACHES + 1}th cache, expected at most ${MAX_CACHES}`,
      );
    }
    const nearer = levels.map(([, cache]) => cache);
    const level: NamedCache = [name, resolveCache(name, parsed, nearer, context)];
    for (const inner of levels) checkPair(inner, level, written);
    levels.push(level);
  }
  if (levels.every(([, cache]) => cache.holds === 'instructions')) {
    const causes = written.keys(CACHES).map((name) => cacheKey(name, 'holds'));
    throw written.refuse(CACHES, 'found no cache that holds data, expected at least one', causes);
  }
  return Object.fromEntries(levels);
}

function checkPair([innerName, inner]: NamedCache, [name, outer]: NamedCache, written: Written): void {
  const refuse = (key: string, problem: string): Error =>
    written.refuse(cacheKey(name, key), problem, [cacheKey(innerName, key)]);
  if (inner.holds === 'unified' && outer.holds !== 'unified') {
    throw refuse('holds', `found a split cache after the unified ${innerName}, expected split caches first`);
  }
  const width = ({ sharedBy }: CacheSpec): number =>
    sharedBy === 'all' ? Number.POSITIVE_INFINITY : sharedBy;
  const [narrow, wide] = [Math.min(width(inner), width(outer)), Math.max(width(inner), width(outer))];
  const found = `found ${outer.sharedBy} after ${innerName} with ${inner.sharedBy}`;
  if (sharePath(inner, outer) && width(outer) < width(inner)) {
    const expected = 'sharing that does not shrink, as caches are listed from the core outward';
    throw refuse('sharedBy', `${found}, expected ${expected}${suggestion(inner.sharedBy)}`);
  }
  if (Number.isFinite(wide) && wide % narrow !== 0) {
    throw refuse('sharedBy', `${found}, expected one to divide the other${suggestion(inner.sharedBy)}`);
  }
}
