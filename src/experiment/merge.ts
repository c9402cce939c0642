import { resolve } from 'node:path';
import { oneOf } from '../support/nearest.js';
import { type Path, quote } from '../support/values.js';
import { isPartObject, isPlugInPath, PART_KINDS } from './part-kinds.js';
import { isRemoved, type Mapping, mappingOf, refusal, type Tree } from './tree.js';

/** `over` laid on `base`, with every shorthand spelled out. Mappings merge; anything else replaces. */
export function merge(base: Tree | undefined, over: Tree, path: Path = []): Tree {
  const spelt = spellOut(over, path);
  if (spelt.kind !== 'mapping') return spelt;
  const parent = base?.kind === 'mapping' ? base : mappingOf(spelt.origin, []);
  const written = isCacheList(path) ? withInheritedNames(spelt, parent) : spelt;
  const inherited = isPart(path) ? optionsThatCarryOver(parent, written, path) : parent.entries;
  const entries = new Map(inherited);
  for (const [key, item] of written.entries) {
    if (isCacheList(path) && isRemoved(item) && !inherited.has(key)) {
      const expected = inherited.size > 0 ? oneOf(key, [...inherited.keys()]) : 'an inherited cache';
      throw refusal(item.origin, path, `found no cache ${quote(key)} to remove, expected ${expected}`);
    }
    entries.set(key, merge(inherited.get(key), item, [...path, key]));
  }
  const order = mergedOrder([...inherited.keys()], [...written.entries.keys()]);
  return mappingOf(
    parent.origin,
    order.map((key) => [key, entries.get(key) as Tree]),
  );
}

/** `LLC` changes an inherited `llc`, and does not add a level. */
function withInheritedNames({ origin, entries }: Mapping, base: Mapping): Mapping {
  const inherited = [...base.entries.keys()].filter((name) => !entries.has(name));
  const nameFor = (name: string): string =>
    base.entries.has(name)
      ? name
      : (inherited.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
  return mappingOf(
    origin,
    [...entries].map(([name, cache]) => [nameFor(name), cache]),
  );
}

function isCacheList(path: Path): boolean {
  return path.length === 2 && path[0] === 'machine' && path[1] === 'caches';
}

function isPart(path: Path): boolean {
  return path.length === 4 && isCacheList(path.slice(0, 2)) && Object.hasOwn(PART_KINDS, path[3]);
}

/** `coherence: mesi` stands for `{ protocol: mesi }`, and `policy: lru` for `{ name: lru }`. */
function spellOut(tree: Tree, path: Path): Tree {
  if (tree.kind === 'mapping' || isRemoved(tree)) return tree;
  if (path.join('.') === 'machine.coherence') return mappingOf(tree.origin, [['protocol', tree]]);
  return isPart(path) ? mappingOf(tree.origin, [['name', tree]]) : tree;
}

/** Options belong to the part they were written for, even where the next has one of the same name. */
function optionsThatCarryOver(base: Mapping, over: Mapping, path: Path): ReadonlyMap<string, Tree> {
  const { defaultName } = PART_KINDS[path[3] as keyof typeof PART_KINDS];
  const nameIn = ({ entries }: Mapping): unknown => {
    const name = entries.get('name');
    if (name?.kind !== 'scalar') return defaultName;
    if (isPlugInPath(name.value)) return resolve(name.origin.directory, name.value);
    return isPartObject(name.value) ? name.value : String(name.value || defaultName).toLowerCase();
  };
  if (!over.entries.has('name') || nameIn(base) === nameIn(over)) return base.entries;
  return new Map([...base.entries].filter(([, option]) => option.origin.layer === over.origin.layer));
}

/** A new key goes before the next inherited key written after it, or at the end where there is none. */
function mergedOrder(inherited: readonly string[], written: readonly string[]): string[] {
  const newBefore = new Map<string, string[]>(inherited.map((key) => [key, []]));
  let waiting: string[] = [];
  for (const key of written) {
    if (newBefore.has(key)) {
      newBefore.set(key, waiting);
      waiting = [];
    } else {
      waiting.push(key);
    }
  }
  return [...[...newBefore].flatMap(([key, before]) => [...before, key]), ...waiting];
}
