/** A series of cache sizes in lines: the first that is above `lines`, or Infinity. */
export type SizeAfter = (lines: number) => number;

const STEPS_PER_DOUBLING = 8;

export const everySize: SizeAfter = (lines) => lines + 1;

export const powersOfTwo: SizeAfter = (lines) => (lines < 1 ? 1 : 2 * powerUpTo(lines));

/** The caches of so many ways whose sets are a power of two. */
export function doublings(ways = 1): SizeAfter {
  return (lines) => ways * powersOfTwo(Math.floor(lines / ways));
}

/** Eight even steps from each power of two to the next. */
export const fineSizes: SizeAfter = (lines) => {
  const step = Math.max(1, powerUpTo(lines) / STEPS_PER_DOUBLING);
  return (Math.floor(lines / step) + 1) * step;
};

export function listedSizes(ascending: readonly number[]): SizeAfter {
  return (lines) => ascending.find((size) => size > lines) ?? Number.POSITIVE_INFINITY;
}

/** The series up to its first size of at least `last`. */
export function sizesThrough(after: SizeAfter, last: number): number[] {
  const sizes: number[] = [];
  for (let size = after(0); Number.isFinite(size); size = after(size)) {
    sizes.push(size);
    if (size >= last) break;
  }
  return sizes;
}

function powerUpTo(value: number): number {
  return 2 ** Math.floor(Math.log2(value));
}
