import { type Path, quote } from '../support/values.js';
import { merge } from './merge.js';
import { respell, respellPath } from './spelling.js';
import {
  childOf,
  isRemoved,
  MAX_NESTING,
  mappingOf,
  type Origin,
  refusal,
  type Tree,
  treeFromPlain,
} from './tree.js';
import { treeFromYaml } from './yaml-tree.js';

export function parseAssignment(argument: string, origin: Origin): { key: Path; value: Tree } {
  const equals = argument.indexOf('=');
  const dotted = argument.slice(0, Math.max(equals, 0)).trim();
  const key = respellPath(dotted.replace(/\[(\d+)\]/g, '.$1').split('.'));
  if (key.includes('') || key.length > MAX_NESTING) {
    throw refusal(origin, [], `found ${quote(argument)}, expected KEY=VALUE, as in machine.cores=4`);
  }
  if (key[0] === 'extends') throw refusal(origin, [], 'found extends, which only a file can have');
  const text = argument.slice(equals + 1);
  // To YAML a lone dash starts a list; here it is standard input.
  const value = text === '-' ? treeFromPlain(text, origin) : treeFromYaml(text, () => origin);
  if (!value) throw refusal(origin, [], 'found nothing after =, expected a value, or null to remove the key');
  return { key, value: respell(value, key.at(-1)) };
}

/** `tree` with `value` merged in at `key`, as a file that extends it would, but reaching into lists too. */
export function assign(tree: Tree, key: Path, value: Tree): Tree {
  const { origin } = value;

  function patch(base: Tree | undefined, depth: number): Tree {
    if (depth === key.length) return value;
    const step = String(key[depth]);
    const isIndex = /^\d+$/.test(step);
    const path = key.slice(0, depth);
    if (base?.kind === 'mapping' || (!isIndex && base?.kind !== 'list')) {
      return mappingOf(origin, [[step, patch(childOf(base, step), depth + 1)]]);
    }
    if (base?.kind === 'scalar' && !isRemoved(base)) {
      throw refusal(origin, path, `found ${quote(base.value)}, expected a list to take item ${step} of`);
    }
    const items = base?.kind === 'list' ? [...base.items] : [];
    const index = Number(step);
    const removes = depth === key.length - 1 && isRemoved(value);
    const last = removes ? items.length - 1 : items.length;
    if (!isIndex || index > last) {
      const expected = last < 0 ? 'an item, but the list is empty' : `an index from 0 to ${last}`;
      throw refusal(origin, path, `found ${quote(step)}, expected ${expected}`);
    }
    if (removes) items.splice(index, 1);
    else items[index] = merge(items[index], patch(items[index], depth + 1), [...path, index]);
    return { kind: 'list', origin, items };
  }

  return merge(tree, patch(tree, 0));
}
