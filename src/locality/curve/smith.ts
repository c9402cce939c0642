import type { Steps } from './steps.js';

const NEGLIGIBLE = 1e-15;
const RESCALE = 1e100;

/**
 * Smith's estimate (ICSE 1976) of the misses of a set-associative LRU cache. Each line is taken to fall in a
 * random set, and a reuse misses if at least `ways` of the lines in between share its own.
 */
export function smithMisses(curve: Steps, sets: number, ways: number): number {
  if (sets === 1) return curve.missesAt(ways);
  const { sizes, misses } = curve;
  const share = 1 / sets;
  let distance = ways - 1;
  let missChance = 0;
  // The chance that exactly ways - 1 of `distance` lines share the set is `brink * scale`, which can be tiny.
  let brink = 1;
  let logScale = (ways - 1) * Math.log(share);
  let scale = Math.exp(logScale);
  let total = misses[sizes.length];
  for (let step = 0; step < sizes.length; step++) {
    for (; distance < sizes[step] - 1; distance++) {
      if (distance > sets * ways && brink * scale < NEGLIGIBLE)
        return total + misses[step] - misses[sizes.length];
      missChance += share * brink * scale;
      brink *= ((1 - share) * (distance + 1)) / (distance + 2 - ways);
      if (brink < RESCALE) continue;
      brink /= RESCALE;
      logScale += Math.log(RESCALE);
      scale = Math.exp(logScale);
    }
    total += missChance * (misses[step] - misses[step + 1]);
  }
  return total;
}
