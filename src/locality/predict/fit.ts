import { InputError } from '../../support/errors.js';
import {
  type Dimensions,
  type Model,
  PATTERNS_BY_DIMENSIONS,
  type PredictMethod,
  type Term,
} from './model.js';
import { fitMultiPattern } from './multi-pattern.js';
import type { Run } from './run.js';
import { fitSinglePattern, leastSquares } from './single-pattern.js';

export interface Fitting {
  /** One pattern for each of a thousand groups of reuses (the default), or a mixture for each range of distances. */
  readonly method?: PredictMethod;
  /** Of the program's data, which decides the patterns. By default 2 or 3, whichever fits better. */
  readonly dimensions?: Dimensions;
}

/** Three dimensions have one pattern more to fit noise with, so they must do clearly better than two. */
const CLEARLY_BETTER = 0.9;

/** Refuses runs that touch equally many lines. */
export function bySize(runs: readonly Run[]): Run[] {
  const sorted = runs.toSorted((a, b) => a.lines - b.lines);
  const twin = sorted.findIndex(({ lines }, at) => lines === sorted[at + 1]?.lines);
  if (twin < 0) return sorted;
  const [{ name, lines }, other] = sorted.slice(twin);
  throw new InputError(
    `${name} and ${other.name}: found ${lines} lines of data in both, expected different sizes`,
  );
}

/** From two or more runs that ascend in size. */
export function fitModel(runs: readonly Run[], { method = 'single', dimensions }: Fitting): Model {
  const fitOf = method === 'single' ? fitSinglePattern : fitMultiPattern;
  const candidates: Dimensions[] = dimensions === undefined ? [2, 3] : [dimensions];
  const fits = candidates.map((each) => fitOf(runs, PATTERNS_BY_DIMENSIONS[each]));
  const chosen = fits.length > 1 && fits[1].misfit < CLEARLY_BETTER * fits[0].misfit - 1e-9 ? 1 : 0;
  const { offset, slope } = leastSquares(
    runs.map(({ lines }) => Math.log(lines)),
    runs.map(({ lines, accesses }) => Math.log(lines / accesses)),
  );
  return {
    method,
    dimensions: candidates[chosen],
    terms: merged(fits[chosen].terms),
    firstTouches: { offset, slope },
  };
}

/** Most groups equal their neighbours. */
function merged(terms: readonly Term[]): Term[] {
  const byFormula = new Map<string, Term>();
  for (const term of terms) {
    const key = `${term.pattern} ${term.offset} ${term.factor}`;
    byFormula.set(key, { ...term, share: term.share + (byFormula.get(key)?.share ?? 0) });
  }
  return [...byFormula.values()];
}
