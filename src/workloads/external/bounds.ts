// Sanders, "Memory Hierarchies - Models and Lower Bounds", section 1.5. All count transfers of a block.

/** The external-memory model, in elements: N in the input, M in the fast memory and B in a block. */
export interface Model {
  readonly n: number;
  readonly m: number;
  readonly b: number;
}

/** Equation 1.1. */
export function scanBound({ n, b }: Model): number {
  return Math.ceil(n / b);
}

/** Equation 1.2 without its constant, and at least one scan. It needs room for two blocks. */
export function sortBound({ n, m, b }: Model): number {
  return (n / b) * Math.max(1, Math.log(n / b) / Math.log(m / b));
}

/** Theorem 1.1: no algorithm does with fewer for every permutation, and so none that sorts. */
export function permutingLowerBound({ n, m, b }: Model): number {
  if (n <= Math.E * b) return 0;
  const perTransfer = Math.log((Math.E * m) / b) + (2 * Math.log(n / b)) / b;
  return (2 * (n / b) * Math.log(n / (Math.E * b))) / perTransfer;
}

/** Equation 1.3, for one search of a structure of pointers. */
export function searchLowerBound({ n, m, b }: Model): number {
  return Math.max(0, Math.log(n / m) / Math.log(b));
}
