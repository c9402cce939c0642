import type { CacheSpec, NetworkSpec } from '../machine/spec.js';
import type { AnyPart, CacheShape, PartChoice } from '../policies/part.js';
import type { PartitionPart } from '../policies/partition/partition.js';
import type { PlacementPart } from '../policies/placement/placement.js';
import type { Path } from '../support/values.js';
import { CORES, cacheKey, geometryKeys, partNameKey, TOPOLOGY } from './keys.js';
import type { ParsedCache } from './machine-schema.js';
import { NO_PART, PART_KINDS, type PartKey } from './part-kinds.js';
import { ownPartSchema, partSchema } from './part-schema.js';
import type { OwnPart, OwnParts } from './plug-ins/named.js';
import type { Written } from './written.js';

/** One cache, as far as its parts care. */
export interface PartSite {
  readonly name: string;
  readonly shape: CacheShape;
  readonly isPrivate: boolean;
  readonly network: NetworkSpec | undefined;
  readonly ownParts: OwnParts;
  readonly written: Written;
}

/** Settles the pluggable parts of one cache, and checks that they can work together. */
export function resolveParts(cache: ParsedCache, site: PartSite): Pick<CacheSpec, PartKey> {
  const settle = (key: PartKey): PartChoice | undefined => {
    if (cache[key] === NO_PART) return refuseOptionsOfNothing(key, site);
    const own = site.ownParts(site.name, key);
    const part =
      own?.part ?? (PART_KINDS[key].parts.find(({ name }) => name === cache[key]) as AnyPart<unknown>);
    if (key === 'placement') checkPlacement(part as PlacementPart, site);
    if (key === 'partition') checkPartition(part as PartitionPart, cache, site);
    return resolveOptions(key, part, own, site);
  };
  const oneBank = 'found this key with one bank, expected banks beside it';
  return {
    policy: settle('policy') as PartChoice,
    partition: settle('partition'),
    prefetcher: settle('prefetcher'),
    placement:
      cache.banks === 1
        ? site.written.discard(cacheKey(site.name, 'placement'), [cacheKey(site.name, 'banks')], oneBank)
        : settle('placement'),
  };
}

function refuseOptionsOfNothing(key: PartKey, { name, written }: PartSite): undefined {
  const path = cacheKey(name, key);
  const option = written.keys(path).find((each) => each !== 'name' && written.has([...path, each]));
  if (option === undefined) return undefined;
  throw written.refuse([...path, option], `found an option with no ${key}, expected a name beside it`);
}

function resolveOptions(
  key: PartKey,
  part: AnyPart<unknown>,
  own: OwnPart | undefined,
  { name, shape, written }: PartSite,
): PartChoice {
  const path = cacheKey(name, key);
  const choice = written.parse(own ? ownPartSchema(part, own.name) : partSchema(part), path);
  const { name: _, ...options } = choice;
  const objection = part.refuse?.(shape, options);
  if (objection === undefined) return choice;
  const causes = [...Object.keys(choice).map((option) => [...path, option]), ...geometryKeys(name)];
  throw written.refuse(path, `found ${part.name}, which does not fit this cache: ${objection}`, causes);
}

function checkPlacement(part: PlacementPart, { name, isPrivate, network, written }: PartSite): void {
  if (!part.needsMesh) return;
  const refuse = (where: string, expected: string, cause: Path): Error =>
    written.refuse(cacheKey(name, 'placement'), `found ${part.name} ${where}, expected it only ${expected}`, [
      partNameKey(name, 'placement'),
      cause,
    ]);
  if (network?.topology !== 'mesh') {
    throw refuse(network ? `on a ${network.topology}` : 'with no network', 'on a mesh', TOPOLOGY);
  }
  if (isPrivate) {
    throw refuse(
      'in a private cache, whose banks are on one tile',
      'in a shared one',
      cacheKey(name, 'sharedBy'),
    );
  }
}

function checkPartition(
  part: PartitionPart,
  cache: ParsedCache,
  { name, shape, ownParts, written }: PartSite,
): void {
  const refuse = (problem: string, ...causes: Path[]): Error =>
    written.refuse(cacheKey(name, 'partition'), `found ${part.name} ${problem}`, [
      partNameKey(name, 'partition'),
      ...causes,
    ]);
  const requireDefault = (key: 'policy' | 'placement', reason: string): void => {
    const { defaultName } = PART_KINDS[key];
    if (cache[key] === defaultName) return;
    throw refuse(
      `beside the ${key} ${ownParts(name, key)?.part.name ?? cache[key]}, expected ${defaultName}: ${reason}`,
      partNameKey(name, key),
    );
  };
  if (part.replacesPolicy) requireDefault('policy', 'this partition chooses the victims itself');
  if (part.choosesSets && cache.banks > 1)
    requireDefault('placement', 'this partition chooses the sets itself');
  if (shape.cores === 1 && !ownParts(name, 'partition') && !confinesOneCore(part)) {
    const problem = 'in a cache that only one core uses, where it has no effect; expected a shared cache';
    throw refuse(problem, cacheKey(name, 'sharedBy'), CORES);
  }
}

/** Fixed ways or sets shrink the cache even for a core that has it to itself. */
function confinesOneCore(part: PartitionPart): boolean {
  return part.choosesSets === true || Object.hasOwn(part.options ?? {}, 'masks');
}
