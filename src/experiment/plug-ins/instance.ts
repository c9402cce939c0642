import { distance } from 'fastest-levenshtein';
import type { AnyPart } from '../../policies/part.js';
import type { PartitionPart } from '../../policies/partition/partition.js';
import { alternatives } from '../../support/nearest.js';
import { isPlainObject, quote } from '../../support/values.js';
import type { PlugInKey } from '../part-kinds.js';

type Instance = Readonly<Record<string, unknown>>;

const HOOKS: Readonly<Record<PlugInKey, { required: string[]; optional: string[] }>> = {
  policy: { required: ['onHit', 'onFill', 'victim'], optional: ['onMiss', 'onEvict', 'onInvalidate'] },
  partition: { required: [], optional: ['onAccess', 'restrict', 'setOf'] },
  prefetcher: { required: ['onAccess'], optional: [] },
};

const MOST_SLIPS = 2;

/** Why what a user's `create` returned cannot serve as this kind of part, if it cannot. */
export function faultInInstance(
  key: PlugInKey,
  part: AnyPart<unknown>,
  instance: unknown,
): string | undefined {
  if (!isPlainObject(instance))
    return `found ${quote(instance)}, expected an object with the hooks of a ${key}`;
  if (part.state !== undefined && typeof instance.state !== 'function') {
    return 'found no method state, expected one, as the part declares state';
  }
  return (
    faultInHooks(key, instance) ??
    (key === 'partition' ? faultInPartition(part as PartitionPart, instance) : undefined)
  );
}

function faultInHooks(key: PlugInKey, instance: Instance): string | undefined {
  const { required, optional } = HOOKS[key];
  const hooks = [...required, ...optional];
  const others = methodsOf(instance).filter((name) => !hooks.includes(name));
  for (const hook of hooks) {
    const method = instance[hook];
    if (method === undefined) {
      // A misspelt optional hook would never be called, and nothing else would show it.
      const slip = others.find(
        (name) => name.startsWith(hook.slice(0, 2)) && distance(name, hook) <= MOST_SLIPS,
      );
      if (slip !== undefined && hook.startsWith('on'))
        return `found the method ${slip}, expected the hook ${hook}`;
      if (required.includes(hook))
        return `found no method ${hook}, expected a ${key} with ${required.join(', ')}`;
    } else if (typeof method !== 'function') {
      return `found ${quote(method)} for ${hook}, expected a method`;
    } else if (Symbol.toStringTag in method) {
      return `found that ${hook} is async or a generator, expected a plain method`;
    }
  }
  return undefined;
}

function faultInPartition(part: PartitionPart, instance: Instance): string | undefined {
  const members = [...HOOKS.partition.optional, 'policy'];
  if (members.every((member) => instance[member] === undefined)) {
    return `found none of ${alternatives(members)}, expected a partition with at least one`;
  }
  for (const [member, claim] of [
    ['setOf', 'choosesSets'],
    ['policy', 'replacesPolicy'],
  ] as const) {
    const isThere = instance[member] !== undefined;
    if (isThere && !part[claim]) return `found ${member}, expected the part to declare ${claim}: true`;
    if (!isThere && part[claim]) return `found no ${member}, expected it, as the part declares ${claim}`;
  }
  const { policy } = instance;
  if (policy === undefined) return undefined;
  return isPlainObject(policy)
    ? faultInHooks('policy', policy)
    : `found ${quote(policy)} for policy, expected a policy`;
}

function methodsOf(instance: object | null): string[] {
  if (instance === null || instance === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(instance));
  const methods = own.filter(([, { value }]) => typeof value === 'function').map(([name]) => name);
  return [...methods, ...methodsOf(Object.getPrototypeOf(instance))];
}
