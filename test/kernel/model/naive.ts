import { evaluate, highestOf, holds, lowestOf } from '../../../src/kernel/program.js';

/** Calls `visit(reference, subscripts)` for every access, in order. */
export function forEachAccess(nodes, visit, counters = []) {
  for (const node of nodes) {
    if (node.kind === 'statement') {
      for (const reference of node.references) {
        visit(
          reference,
          reference.subscripts.map((form) => evaluate(form, counters)),
        );
      }
    } else if (node.kind === 'branch') {
      forEachAccess(holds(node.condition, counters) ? node.body : node.otherwise, visit, counters);
    } else {
      const [low, high] = [lowestOf(node, counters), highestOf(node, counters)];
      for (let value = node.step > 0 ? low : high; low <= value && value <= high; value += node.step) {
        forEachAccess(node.body, visit, [...counters, value]);
      }
    }
  }
}

/** By reference: accesses, compulsory misses and capacity misses at each size, from a plain list of lines. */
export function naiveCounts(program, sizes) {
  const counts = program.references.map(() => [0, 0, ...sizes.map(() => 0)]);
  const recent = [];
  forEachAccess(program.body, ({ id, array, offset }, subscripts) => {
    const { base, strides } = program.arrays[array];
    const address = subscripts.reduce(
      (sum, value, dimension) => sum + value * strides[dimension],
      base + offset,
    );
    const line = Math.floor(address / program.lineBytes);
    const position = recent.lastIndexOf(line);
    counts[id][0]++;
    if (position < 0) counts[id][1]++;
    else {
      const distance = recent.length - position;
      for (const [row, size] of sizes.entries())
        if (distance * program.lineBytes > size) counts[id][2 + row]++;
      recent.splice(position, 1);
    }
    recent.push(line);
  });
  return counts;
}

/** A result in the form that `naiveCounts` gives. */
export const countsOf = (result) =>
  result.references.map(({ accesses, compulsory, rows }) => [
    accesses,
    compulsory,
    ...rows.map((row) => row.capacity),
  ]);
