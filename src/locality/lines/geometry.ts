import { InputError } from '../../support/errors.js';
import { LineModulus } from '../../support/line-modulus.js';
import { formatSize } from '../../support/units.js';
import { withRoom } from './arrays.js';
import type { Numbering } from './numbering.js';

const MAX_SHIFT = 30;
/** As for a simulated cache. */
const MAX_SETS = 2 ** 26;

/** The logarithm of a line or word size. `option` names it in a refusal. */
export function shiftOf(option: string, bytes: number): number {
  const shift = Math.log2(bytes) | 0;
  if (2 ** shift === bytes && shift >= 0 && shift <= MAX_SHIFT) return shift;
  throw new InputError(`${option}: found ${bytes}, expected a power of two from 1 byte to 1 GiB`);
}

/** How many sets of `ways` lines make a size exactly. Nothing is rounded. */
export function setsIn(option: string, size: number, line: number, ways = 1, unit = 'line'): number {
  const sets = size / (line * ways);
  if (Number.isSafeInteger(sets) && sets >= 1) return sets;
  const step =
    ways === 1 ? `the ${line}-byte ${unit}` : `${formatSize(line * ways)} (${ways} ways of ${line} bytes)`;
  throw new InputError(`${option}: found ${formatSize(size)}, expected a multiple of ${step}`);
}

export interface Shape {
  readonly sets: number;
  readonly ways: number;
}

/** Fully associative without `ways`. */
export function shapeOf(size: number, line: number, ways?: number): Shape {
  const count = setsIn('size', size, line, ways);
  if (ways === undefined) return { sets: 1, ways: count };
  if (count <= MAX_SETS) return { sets: count, ways };
  throw new InputError(`size: found ${formatSize(size)}, which is ${count} sets; expected at most 2^26`);
}

/** The set of each numbered line: its number in memory modulo the sets, as in a simulated cache of one bank. */
export class SetIndex {
  /** Empty where there is one set. */
  ofLine = new Int32Array(0);
  private known = 0;
  private readonly modulus: LineModulus;

  constructor(readonly shape: Shape) {
    this.modulus = new LineModulus(shape.sets);
  }

  setOf(line: number): number {
    return this.known === 0 ? 0 : this.ofLine[line];
  }

  /** Takes in the lines that have been numbered since the last call. */
  catchUp(lines: Numbering): void {
    const { count } = lines;
    if (this.shape.sets === 1) return;
    this.ofLine = withRoom(this.ofLine, count);
    for (; this.known < count; this.known++)
      this.ofLine[this.known] = this.modulus.of(lines.lowOf(this.known), lines.highOf(this.known));
  }
}
