// Zhong, Shen and Ding, "Program Locality Analysis Using Reuse Distance", TOPLAS 2009, section 3.4. Each bin of
// the largest run is a mixture of patterns. Scaled to the other runs' sizes, the mixtures should give their histograms.
import { type Pattern, POWERS, type Term } from './model.js';
import { type Distribution, distributionOf, groupDistances, type Run } from './run.js';
import { type Fit, fitSinglePattern, GROUPS } from './single-pattern.js';

const BINS_PER_DOUBLING = 2;
const MAX_SWEEPS = 500;
const SETTLED = 1e-6;
/** Less of a bin than this is taken for noise. A trace of growth would otherwise count in the maximum miss ratio. */
const LEAST_FRACTION = 0.02;

const placeOf = (distance: number): number => BINS_PER_DOUBLING * Math.log2(distance + 1);

const dot = (a: Float64Array, b: Float64Array): number => {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
};

interface Mixture {
  /** The largest run's groups that fall in this bin. */
  readonly distances: readonly number[];
  /** For each pattern: its part of the bin, and what the whole bin would add to the other runs' histograms. */
  readonly fractions: number[];
  readonly effects: readonly Float64Array[];
}

export function fitMultiPattern(runs: readonly Run[], patterns: readonly Pattern[]): Fit {
  const [others, standard] = [runs.slice(0, -1), runs[runs.length - 1]];
  const histograms = (of: (run: Run) => Distribution): Float64Array =>
    joinedHistograms(others.map(of), Math.ceil(placeOf(standard.lines)) + 2);
  const distances = groupDistances(standard, GROUPS);
  const bins = distances.map((distance) => Math.round(placeOf(distance)));
  // Where the runs leave a choice, the search stays near the single patterns from which it starts.
  const { terms: singles } = fitSinglePattern(runs, patterns);
  const mixtures = [...new Set(bins)].map((bin): Mixture => {
    const groups = [...bins.keys()].filter((group) => bins[group] === bin);
    const own = groups.map((group) => distances[group]);
    const scaled = (pattern: Pattern, { lines }: Run): Distribution => ({
      distances: own.map((distance) => (distance + 1) * (lines / standard.lines) ** POWERS[pattern] - 1),
      shares: own.map(() => 1 / GROUPS),
    });
    return {
      distances: own,
      fractions: patterns.map(
        (each) => groups.filter((group) => singles[group].pattern === each).length / own.length,
      ),
      effects: patterns.map((pattern) => histograms((run) => scaled(pattern, run))),
    };
  });
  const misfit = settle(mixtures, histograms(distributionOf));
  return { terms: mixtures.flatMap((mixture) => termsOf(mixture, patterns, standard.lines)), misfit };
}

/** End to end. A distance is split between its two nearest bins, so that a small shift is a small change. */
function joinedHistograms(distributions: readonly Distribution[], bins: number): Float64Array {
  const joined = new Float64Array(distributions.length * bins);
  distributions.forEach(({ distances, shares }, run) => {
    distances.forEach((distance, at) => {
      const place = placeOf(Math.max(0, distance));
      const bin = Math.floor(place);
      joined[run * bins + bin] += (bin + 1 - place) * shares[at];
      joined[run * bins + bin + 1] += (place - bin) * shares[at];
    });
  });
  return joined;
}

/**
 * Least squares with fractions that are not negative and add up to 1 in each bin: it moves the best amount
 * between two patterns of a bin until nothing moves. Returns the squared error.
 */
function settle(mixtures: readonly Mixture[], measured: Float64Array): number {
  const error = measured.map((share) => -share);
  const addToError = (effect: Float64Array, times: number): void => {
    for (let i = 0; i < error.length; i++) error[i] += times * effect[i];
  };
  for (const { fractions, effects } of mixtures)
    for (const [pattern, effect] of effects.entries()) addToError(effect, fractions[pattern]);
  const moves = mixtures.flatMap(({ fractions, effects }) =>
    effects.flatMap((gained, to) =>
      effects.slice(0, to).map((lost, from) => {
        const change = gained.map((share, i) => share - lost[i]);
        return { fractions, from, to, change, length: dot(change, change) };
      }),
    ),
  );
  for (let sweep = 0, moved = 1; sweep < MAX_SWEEPS && moved > SETTLED; sweep++) {
    moved = 0;
    for (const { fractions, from, to, change, length } of moves) {
      if (length < SETTLED ** 2) continue;
      const step = Math.max(-fractions[to], Math.min(fractions[from], -dot(error, change) / length));
      fractions[from] -= step;
      fractions[to] += step;
      addToError(change, step);
      moved = Math.max(moved, Math.abs(step));
    }
  }
  return dot(error, error);
}

function termsOf({ distances, fractions }: Mixture, patterns: readonly Pattern[], lines: number): Term[] {
  const kept = [...patterns.keys()].filter((at) => fractions[at] >= LEAST_FRACTION);
  const whole = kept.reduce((sum, at) => sum + fractions[at], 0);
  return kept.flatMap((at) => {
    const [pattern, share] = [patterns[at], fractions[at] / whole / GROUPS];
    return distances.map((distance) =>
      pattern === 'constant'
        ? { share, pattern, offset: distance, factor: 0 }
        : { share, pattern, offset: -1, factor: (distance + 1) / lines ** POWERS[pattern] },
    );
  });
}
