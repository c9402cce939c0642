import type { Variable } from '../c/types.js';
import type { Kernel } from '../kernel.js';
import type { Affine } from '../program.js';
import { isConstant } from '../sets/forms.js';
import { everyItem, type Item, type Work } from './tree.js';

/** Dimensions that differ by no more than this are the same size "but for a constant", and one this short is constant. */
const SLACK = 8;

/**
 * The largest sets of arrays that every loop uses all together, in the same order, or not at all (Ding and
 * Kennedy's Algorithm 5). With `byWrites`, a loop must also write to all of a set or to none.
 */
export function affinityGroups(kernel: Kernel, tree: readonly Item[], byWrites: boolean): string[][] {
  const shapes = new Map(
    kernel.arrays.map(({ variable }, index) => [variable, kernel.program.arrays[index].dimensions]),
  );
  const signatures = new Map<Variable, Set<string>>();
  for (const [phase, item] of everyItem(tree).entries()) {
    if (item.kind !== 'loop') continue;
    for (const { origin, subscripts } of statementsOf(item.body)) {
      for (const [index, { variable, isWrite }] of origin.accesses.entries()) {
        const order = orderOf(subscripts[index], shapes.get(variable) ?? []);
        if (order === undefined) continue;
        const signature = signatures.get(variable) ?? new Set();
        signatures.set(variable, signature.add(`${phase} ${order}`));
        if (byWrites && isWrite) signature.add(`${phase} writes`);
      }
    }
  }
  const groups: { signature: string; dimensions: readonly number[]; names: string[] }[] = [];
  for (const { variable, element } of kernel.arrays) {
    const signature = [...(signatures.get(variable) ?? [])].sort().join();
    const dimensions = shapes.get(variable) ?? [];
    if (signature === '' || element.kind !== 'scalar') continue;
    const group = groups.find(
      (other) =>
        other.signature === signature &&
        other.dimensions.every((length, index) => Math.abs(length - dimensions[index]) <= SLACK),
    );
    if (group) group.names.push(variable.name);
    else groups.push({ signature, dimensions, names: [variable.name] });
  }
  return groups.map(({ names }) => names).filter((names) => names.length > 1);
}

/** Those of a loop itself, not of the loops in it. */
function statementsOf(items: readonly Item[]): Work[] {
  return items.flatMap((item) => {
    if (item.kind === 'branch') return statementsOf([...item.body, ...item.otherwise]);
    return item.kind === 'statement' ? [item] : [];
  });
}

/** How a reference goes through its array. Undefined if it stays on a border, which says nothing of affinity. */
function orderOf(subscripts: readonly Affine[], dimensions: readonly number[]): string | undefined {
  const isBorder = subscripts.some((form, index) => isConstant(form) && dimensions[index] > SLACK);
  if (isBorder || subscripts.every(isConstant)) return undefined;
  return subscripts
    .map(({ coefficients }) => coefficients.slice(0, coefficients.findLastIndex(Boolean) + 1).join(' '))
    .join('/');
}
