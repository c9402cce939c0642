import { InputError } from '../../support/errors.js';
import { setsIn, shiftOf } from '../lines/geometry.js';
import type { CurvePolicy } from './result.js';

export interface CurveSettings {
  readonly line: number;
  readonly policies: readonly CurvePolicy[];
  /** Bytes. By default the powers of two up to the size of the data. */
  readonly sizes?: readonly number[] | 'all';
  /** Adds Smith's estimate. */
  readonly ways?: number;
  readonly by?: readonly ('thread' | 'pc')[];
  /** At most one of these three, which make `lru` approximate. */
  readonly relativeError?: number;
  readonly absoluteError?: number;
  readonly sampleLines?: number;
  /** The share of the accesses that `footprint` measures. */
  readonly sampleRate?: number;
  readonly seed?: number;
  /** Whether to fill `fineRows`, which takes `opt` and `lru-mru` longer. */
  readonly drawn?: boolean;
}

/** Refuses settings that contradict each other, or that would have no effect. */
export function checkSettings(settings: CurveSettings): void {
  const { line, policies, sizes, ways, by, sampleRate } = settings;
  shiftOf('line', line);
  if (sizes !== 'all') for (const size of sizes ?? []) setsIn('sizes', size, line, ways);
  const given = (options: Record<string, unknown>): string[] =>
    Object.keys(options).filter((name) => options[name] !== undefined);
  const approximations = given({
    relativeError: settings.relativeError,
    absoluteError: settings.absoluteError,
    sampleLines: settings.sampleLines,
  });
  if (approximations.length > 1)
    throw new InputError(
      `${approximations[1]}: found it beside another way to approximate lru, expected only one`,
    );
  const needs = (policy: CurvePolicy, [option]: readonly string[]): void => {
    if (option === undefined || policies.includes(policy)) return;
    throw new InputError(
      `${option}: found only ${policies.join(', ')}, expected the policy ${policy} with it`,
    );
  };
  needs('lru', [...approximations, ...given({ ways, by })]);
  needs('footprint', given({ sampleRate }));
  if (ways !== undefined && sizes === 'all')
    throw new InputError(
      "sizes: found all, expected a list with ways: Smith's estimate is made size by size",
    );
  if (sampleRate !== undefined && !Array.isArray(sizes))
    throw new InputError(
      'sampleRate: found no list of sizes, expected one: the largest sets the length of a sample',
    );
}
