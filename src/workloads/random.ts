import seedrandom, { type PRNG } from 'seedrandom';

export type Random = PRNG;

/** Streams with different names are unrelated. */
export function randomStream(seed: string, ...names: readonly (string | number)[]): Random {
  return seedrandom.xor4096([seed, ...names].join('/'));
}

/** A whole number from 0 to `bound` - 1. */
export function below(random: Random, bound: number): number {
  // Up to here, 32 random bits favour no value by more than one part in 2^12.
  return Math.floor((bound <= 2 ** 20 ? random.quick() : random.double()) * bound);
}

const ROUNDS = 4;

/** A random order of the numbers below `count` that takes no memory: a Feistel network over a square. */
export class Permutation {
  private readonly side: number;
  private readonly keys: Int32Array;

  constructor(
    private readonly count: number,
    random: Random,
  ) {
    this.side = Math.ceil(Math.sqrt(count));
    this.keys = Int32Array.from({ length: ROUNDS }, () => random.int32());
  }

  at(index: number): number {
    const { side, keys } = this;
    let row = Math.floor(index / side) | 0;
    let column = (index - row * side) | 0;
    // The square can be a little too large. Going round again from outside the range stays a permutation.
    for (;;) {
      for (let round = 0; round < ROUNDS; round++) {
        const once = Math.imul(column ^ keys[round], 0x9e3779b1);
        const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
        const sum = row + (((twice >>> 0) * side * 2 ** -32) | 0);
        row = column;
        column = sum >= side ? sum - side : sum;
      }
      const value = row * side + column;
      if (value < this.count) return value;
    }
  }
}
