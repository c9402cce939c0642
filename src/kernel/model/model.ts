import type { Program } from '../program.js';
import { countFirstTouches } from './first-touches.js';
import { cacheLinesOf, type KernelMisses, resultOf } from './result.js';
import { Walker, type WalkOptions } from './walker.js';

/** Any size serves to count accesses. This one holds the lines of an inner loop's block, and is cheap to jump with. */
const STAND_IN_LINES = 256;

/** The exact misses of a kernel in fully associative LRU caches of the given sizes in bytes. */
export function modelKernel(program: Program, sizes: readonly number[], options?: WalkOptions): KernelMisses {
  const asked = cacheLinesOf(program, sizes);
  const compulsory = countFirstTouches(program);
  const footprint = compulsory.reduce((sum, lines) => sum + lines, 0);
  const overflowing = asked.filter((lines) => lines < footprint);
  const walker = new Walker(
    program,
    overflowing.length > 0 ? overflowing : Int32Array.of(STAND_IN_LINES),
    options,
  );
  walker.walk();
  return resultOf(program, sizes, overflowing, walker.tally, compulsory);
}
