import { parseSize } from '../support/units.js';

export interface Capacity {
  readonly amount: number;
  readonly unit: 'bytes' | 'objects';
}

/** Bytes from a number with a unit, such as `64MiB`, and objects from a bare one. */
export function parseCapacity(written: unknown): Capacity | undefined {
  const amount = parseSize(written);
  return amount ? { amount, unit: /\d\s*$/.test(`${written}`) ? 'objects' : 'bytes' } : undefined;
}
