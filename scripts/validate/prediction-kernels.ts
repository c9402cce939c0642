// Three programs whose input can have any size, as the addresses that they use.
import { Batch, Head, Op } from '../../src/trace/batch.js';
import { appendRecord } from '../../src/trace/records.js';
import type { AccessSource, BatchStream } from '../../src/trace/source.js';

/** Calls `touch` for each access, and yields at least once in every `LONGEST_STEP` of them. */
export type Kernel = (n: number, touch: (array: number, byte: number) => void) => Generator<void>;

const LONGEST_STEP = 4096;
const ARRAY_SPACING = 2 ** 28;
const DOUBLE = 8;
const COMPLEX = 16;
const STENCIL_STEPS = 4;

/** Jacobi's five-point stencil on two n x n grids. */
export const stencil: Kernel = function* (n, touch) {
  for (let step = 0; step < STENCIL_STEPS; step++) {
    for (let i = 1; i < n - 1; i++) {
      for (let at = i * n + 1; at < (i + 1) * n - 1; at++) {
        for (const offset of [-n, -1, 0, 1, n]) touch(step % 2, DOUBLE * (at + offset));
        touch(1 - (step % 2), DOUBLE * at);
      }
      yield;
    }
  }
};

/** Radix 2 in place on n complex numbers, with the bit reversal and a table of twiddle factors. */
export const fft: Kernel = function* (n, touch) {
  const update = (a: number, b: number): void => {
    for (const at of [a, b, a, b]) touch(0, COMPLEX * at);
  };
  for (let i = 1, reversed = 0; i < n; i++) {
    let bit = n >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i < reversed) update(i, reversed);
    if (i % 256 === 0) yield;
  }
  for (let half = 1; half < n; half *= 2) {
    for (let butterfly = 0; butterfly < n / 2; butterfly++) {
      const k = butterfly % half;
      touch(1, COMPLEX * k * (n / 2 / half));
      update(2 * butterfly - k, 2 * butterfly - k + half);
      if (butterfly % 256 === 0) yield;
    }
  }
};

/** The product of two n x n matrices, by rows and columns. */
export const matrixProduct: Kernel = function* (n, touch) {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < n; k++) {
        touch(0, DOUBLE * (i * n + k));
        touch(1, DOUBLE * (k * n + j));
      }
      touch(2, DOUBLE * (i * n + j));
      yield;
    }
  }
};

export function sourceOf(kernel: Kernel, n: number): AccessSource {
  const inOrder = (): BatchStream => {
    const batch = new Batch(2 * LONGEST_STEP);
    const head = Op.Load | (DOUBLE << Head.SizeShift);
    const steps = kernel(n, (array, byte) => appendRecord(batch, head, 0, array * ARRAY_SPACING + byte, 0));
    const next = async (): Promise<Batch | undefined> => {
      batch.length = 0;
      while (batch.length < LONGEST_STEP && !steps.next().done);
      return batch.length > 0 ? batch : undefined;
    };
    return { next, close: async () => {} };
  };
  return {
    name: `n=${n}`,
    repeatable: true,
    threads: async () => [0],
    inOrder,
    byThread: () => [inOrder()],
    close: async () => {},
  };
}
