import type { Program } from '../program.js';
import type { Access, Nest } from './plan.js';
import type { Region } from './region.js';

/** Bounds on the subscripts of some accesses, both included. The last dimension counts lines within the row. */
export interface Box {
  readonly low: number[];
  readonly high: number[];
}

export function boxOf({ arrays, lineBytes }: Program, access: Access, region: Region): Box {
  const { subscripts, array, offset } = access.reference;
  const { elementBytes, dimensions } = arrays[array];
  const within = access.within as Nest;
  const low = subscripts.map((subscript) => Math.max(0, region.least(subscript, within)));
  const high = subscripts.map((subscript, at) =>
    Math.min(dimensions[at] - 1, region.greatest(subscript, within)),
  );
  const last = subscripts.length - 1;
  low[last] = Math.floor((low[last] * elementBytes + offset) / lineBytes);
  high[last] = Math.floor((high[last] * elementBytes + offset) / lineBytes);
  return { low, high };
}

export function overlap(a: Box, b: Box): boolean {
  return a.low.every((low, at) => Math.max(low, b.low[at]) <= Math.min(a.high[at], b.high[at]));
}

export function rowsIn({ low, high }: Box): number {
  return low.slice(0, -1).reduce((rows, first, at) => rows * Math.max(0, high[at] - first + 1), 1);
}
