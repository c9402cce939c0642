import { fineSizes, sizesThrough } from './sizes.js';
import type { Steps } from './steps.js';

/** A steep stretch is a knee if it takes away this share of the misses before it. */
const LEAST_FALL = 0.2;
/** The knee is where this share of its fall is done. */
const SETTLED = 0.99;

export interface Fall {
  readonly lines: number;
  readonly missesBefore: number;
  readonly missesAfter: number;
}

/** The sizes at which a working set comes to fit: the ends of stretches where misses fall faster than size grows. */
export function kneesOf(curve: Steps): Fall[] {
  const sizes = sizesThrough(fineSizes, curve.sizes.at(-1) ?? 1);
  const misses = sizes.map((size) => curve.missesAt(size));
  const isSteep = (step: number): boolean =>
    step + 1 < sizes.length && misses[step + 1] * sizes[step + 1] < misses[step] * sizes[step];
  const knees: Fall[] = [];
  for (let first = 0, last = 0; first < sizes.length; first = ++last) {
    while (isSteep(last)) last++;
    const fall = misses[first] - misses[last];
    if (fall === 0 || fall < LEAST_FALL * misses[first]) continue;
    const step = curve.misses.findIndex((left) => left <= misses[first] - SETTLED * fall);
    knees.push({
      lines: curve.sizes[step - 1],
      missesBefore: misses[first],
      missesAfter: curve.misses[step],
    });
  }
  return knees;
}
