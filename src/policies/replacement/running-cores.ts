import type { PartContext } from '../part.js';

/** For each of the cache's cores, its place among those that have a thread. An idle one gets 0. */
export function runningRanks({ cores, firstCore, programOfCore }: PartContext): Int32Array {
  let running = 0;
  return Int32Array.from({ length: cores }, (_, core) =>
    programOfCore[firstCore + core] >= 0 ? running++ : 0,
  );
}

/** How many of the cache's cores have a thread. At least 1, so that an idle cache can be built. */
export function runningCores(context: PartContext): number {
  return Math.max(...runningRanks(context)) + 1;
}
