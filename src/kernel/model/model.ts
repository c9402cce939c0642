import { sum } from '../../support/collections.js';
import type { Program } from '../program.js';
import { countFirstTouches } from './first-touches.js';
import { Patience, type PatienceOptions } from './patience.js';
import { cacheLinesOf, type KernelMisses, resultOf } from './result.js';
import { Walker } from './walker.js';
import { Weights } from './weights.js';

export interface ModelOptions extends PatienceOptions {
  /** Loops with fewer accesses than this are run without a search for jumps. */
  readonly worthAnalysing?: number;
}

/** Any size serves to count accesses. This one holds the lines of an inner loop's block, and is cheap to jump with. */
const STAND_IN_LINES = 256;

/** The exact misses of a kernel in fully associative LRU caches of the given sizes in bytes. */
export function modelKernel(
  program: Program,
  sizes: readonly number[],
  options: ModelOptions = {},
): KernelMisses {
  const asked = cacheLinesOf(program, sizes);
  const patience = new Patience(options);
  const weights = new Weights(options.worthAnalysing);
  const compulsory = countFirstTouches(program, patience, weights);
  const footprint = sum(compulsory);
  const overflowing = asked.filter((lines) => lines < footprint);
  const walked = overflowing.length > 0 ? overflowing : Int32Array.of(STAND_IN_LINES);
  const walker = new Walker(program, walked, patience, weights);
  walker.walk();
  return resultOf(program, sizes, overflowing, walker.tally, compulsory);
}
