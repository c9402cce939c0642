import seedrandom from 'seedrandom';
import { layOut } from '../../../src/kernel/program.js';
import { forEachAccess } from './naive.js';

/**
 * A random kernel with some cache sizes, or undefined if it makes no accesses or more than `limit`. Subscripts are
 * drawn first; each array is then made just large enough for them.
 */
export function randomCase(seed, limit = 20_000) {
  const random = seedrandom(`nest ${seed}`);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const pick = (...items) => items[between(0, items.length - 1)];
  const some = (low, high, make) => Array.from({ length: between(low, high) }, make);
  // Every third is a nest of three loops as in a factorisation, which chance alone seldom gives.
  const isTriangle = seed % 3 === 0;
  const maxDepth = isTriangle ? 3 : pick(1, 2, 2, 3, 3, 3, 3, 4);
  // A jump needs several lines' worth of iterations, so one depth gets longer loops than the others.
  const longDepth = isTriangle ? -1 : between(0, Math.max(0, maxDepth - 2));
  const usual = (limit / (isTriangle ? 2 : 40)) ** (1 / maxDepth);
  const extentAt = (depth) => Math.round(depth === longDepth ? 8 * usual : usual);
  // Jumps need regular nests, and faults hide in those that are nearly so.
  const wildness = pick(0.03, 0.1, 0.3);
  const triangularity = isTriangle ? 0 : pick(0, 0, 0.3, 0.8);
  const isStencil = random() < 0.3;
  const rarely = () => random() < wildness;
  const lineBytes = isTriangle ? pick(8, 16) : pick(8, 16, 16, 32, 64);
  const shapes = some(1, 6, (_, index) => ({
    name: `a${index}`,
    elementBytes: rarely() ? pick(1, 2, 12, 24, 40) : pick(4, 8, 8),
    dimensions: Array(pick(1, 2, 2, 2, 3)).fill(1),
  }));
  const references = [];

  const constant = (depth, value) => ({ constant: value, coefficients: Array(depth).fill(0) });
  const moving = (depth, value) => {
    const form = constant(depth, value);
    if (depth === 0) return form;
    do form.coefficients[between(0, depth - 1)] = rarely() ? pick(-1, -1, 2, 3, -2, 8) : 1;
    while (rarely());
    return form;
  };
  const bound = (depth, value) => {
    const isMoving = random() < triangularity / 2 || rarely();
    const form = isMoving ? moving(depth, between(-2, 2)) : constant(depth, value);
    return { ...form, divisor: isMoving && rarely() ? pick(2, 3, 4) : 1 };
  };
  const reference = (depth) => {
    const array = between(0, shapes.length - 1);
    const { elementBytes, dimensions } = shapes[array];
    const bytes = elementBytes > 8 ? 4 : elementBytes;
    const model = references.find((other) => other.array === array);
    const subscripts = dimensions.map((_, dimension) => {
      const value = rarely() ? between(-9, 9) : pick(0, 0, 0, 1, -1);
      const form = random() < 0.1 ? constant(depth, value) : moving(depth, value);
      if (!model || !isStencil) return form;
      return {
        ...form,
        coefficients: form.coefficients.map((_, at) => model.subscripts[dimension].coefficients[at] ?? 0),
      };
    });
    const offset = bytes * between(0, elementBytes / bytes - 1);
    const id = references.length;
    references.push({
      id,
      array,
      subscripts,
      offset,
      bytes,
      isWrite: pick(true, false),
      line: 1,
      column: 1,
      text: `r${id}`,
    });
    return references[id];
  };
  const loop = (depth) => {
    const extent = extentAt(depth);
    const lower = [bound(depth, between(-1, 2))];
    const upper = [bound(depth, between(Math.ceil(extent / 2), extent))];
    if (isTriangle && depth > 0) {
      const outer = constant(depth, between(-1, 1));
      outer.coefficients[depth - 1] = 1;
      pick(lower, upper, upper)[0] = { ...outer, divisor: 1 };
      if (depth === 2 && pick(true, false)) pick(lower, upper)[0].coefficients[0] ||= 1;
    } else if (depth > 0 && random() < 0.15) {
      const tile = { ...moving(depth, 0), divisor: 1 };
      lower[0] = tile;
      upper.push({ ...tile, constant: between(1, 7) });
    }
    if (rarely()) lower.push(bound(depth, between(0, 4)));
    if (rarely()) upper.push(bound(depth, between(2, extent)));
    const step = pick(1, 1, 1, -1) * (rarely() ? pick(2, 3, 4, 8) : 1);
    const parallel = rarely() ? {} : undefined;
    return {
      kind: 'loop',
      counter: `i${depth}`,
      lower,
      upper,
      step,
      parallel,
      line: 1,
      body: body(depth + 1),
    };
  };
  const comparison = (depth) => {
    const form = moving(depth, -between(0, extentAt(between(0, depth))));
    if (depth > 1 && pick(true, false)) form.coefficients[between(0, depth - 1)] = -1;
    const sign = pick(1, -1);
    return { constant: sign * form.constant, coefficients: form.coefficients.map((value) => sign * value) };
  };
  const node = (depth, wantsLoop) => {
    if (rarely()) {
      const condition = some(1, 2, () => some(1, 2, () => comparison(depth)));
      const taken = [node(depth, wantsLoop)];
      return {
        kind: 'branch',
        condition,
        line: 1,
        body: taken,
        otherwise: some(0, 1, () => node(depth, wantsLoop)),
      };
    }
    if (depth < maxDepth && (wantsLoop || random() < 0.3)) return loop(depth);
    return { kind: 'statement', line: 1, references: some(rarely() ? 0 : 1, 3, () => reference(depth)) };
  };
  const body = (depth) => {
    const length = pick(1, 1, 2, 3);
    const main = between(0, length - 1);
    return Array.from({ length }, (_, index) => node(depth, index === main));
  };

  const nodes = body(0);
  if (!fitArrays(shapes, references, nodes, limit)) return undefined;
  const arrays = layOut(shapes, lineBytes);
  if (arrays.some(({ bytes }) => bytes > 2 ** 17 * lineBytes)) return undefined;
  const sizes = some(
    1,
    3,
    () => lineBytes * pick(between(1, 4), between(5, 24), between(5, 24), between(25, 300)),
  );
  return {
    program: { file: 'random.c', sourceLines: [''], lineBytes, arrays, references, body: nodes },
    sizes,
  };
}

function fitArrays(shapes, references, nodes, limit) {
  const lows = shapes.map(({ dimensions }) => dimensions.map(() => 0));
  const highs = structuredClone(lows);
  let accesses = 0;
  const tooMany = new Error();
  try {
    forEachAccess(nodes, ({ array }, subscripts) => {
      if (++accesses > limit) throw tooMany;
      for (const [dimension, value] of subscripts.entries()) {
        lows[array][dimension] = Math.min(lows[array][dimension], value);
        highs[array][dimension] = Math.max(highs[array][dimension], value);
      }
    });
  } catch (error) {
    if (error === tooMany) return false;
    throw error;
  }
  for (const { array, subscripts } of references) {
    for (const [dimension, form] of subscripts.entries()) form.constant -= lows[array][dimension];
  }
  for (const [array, shape] of shapes.entries()) {
    shape.dimensions = highs[array].map((high, dimension) => high - lows[array][dimension] + 1);
  }
  return accesses > 0;
}
