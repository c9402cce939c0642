import { type BoundResult, measureBound } from '../locality/bound/bound.js';
import { measureCurves } from '../locality/curve/curves.js';
import { CURVE_POLICIES, type CurvePolicy, type CurveResult } from '../locality/curve/result.js';
import type { HintsResult } from '../locality/hints/pacman.js';
import type { Input } from '../run/input.js';
import { choice, either, field, filePath, listOf, real, section, whole } from '../support/fields.js';
import type { CommonOptions, Size } from './common-options.js';
import { checkHintFiles, writeHints } from './hint-files.js';
import { analyseInput } from './locality-input.js';
import { COMMON, checked, MAX_LIST, oneOrMore, optional, shareWithout, size } from './locality-options.js';

export interface CurveOptions extends CommonOptions {
  readonly line?: Size;
  readonly policy?: CurvePolicy | readonly CurvePolicy[];
  readonly sizes?: readonly Size[] | 'all';
  readonly by?: 'thread' | 'pc' | readonly ('thread' | 'pc')[];
  readonly relativeError?: number;
  readonly absoluteError?: number;
  readonly sampleLines?: number;
  readonly sampleRate?: number;
}

export interface BoundOptions extends CommonOptions {
  readonly size: Size;
  readonly line?: Size | readonly Size[];
  readonly word?: Size;
}

export interface HintsOptions extends CommonOptions {
  readonly size: Size;
  readonly line?: Size;
  readonly threshold?: number;
  readonly out?: string;
  readonly rules?: string;
}

/** What `setway locality curve --json` writes. */
export async function localityCurve(input: Input, options?: CurveOptions): Promise<CurveResult> {
  const keys = {
    ...COMMON,
    line: optional(size),
    policy: oneOrMore(choice(CURVE_POLICIES)),
    sizes: optional(either(choice(['all']), listOf(size, 'sizes', MAX_LIST))),
    by: oneOrMore(choice(['thread', 'pc'])),
    relativeError: optional(shareWithout(0, 1)),
    absoluteError: optional(whole(1, 2 ** 27)),
    sampleLines: optional(whole(16, 2 ** 24)),
    sampleRate: optional(shareWithout(0)),
  };
  const settings = checked('localityCurve', section(keys, ''), options);
  const { fineRows: _, ...result } = await analyseInput(input, settings, ({ programs, line }) =>
    measureCurves(programs, { ...settings, line, policies: settings.policy ?? ['lru'] }),
  );
  return result;
}

/** What `setway locality bound --json` writes. */
export async function localityBound(input: Input, options: BoundOptions): Promise<BoundResult> {
  const keys = { ...COMMON, size: field(size, ''), line: oneOrMore(size), word: optional(size) };
  const { line: lines, word = 8, ...settings } = checked('localityBound', section(keys, ''), options);
  return analyseInput(input, settings, ({ programs }) =>
    measureBound(programs, { ...settings, lines, word }),
  );
}

/** What `setway locality hints --json` writes. Its `rules` can be an experiment's `hints` as they are. */
export async function localityHints(input: Input, options: HintsOptions): Promise<HintsResult> {
  const keys = {
    ...COMMON,
    size: field(size, ''),
    line: optional(size),
    threshold: optional(real(0, 1)),
    out: optional(filePath),
    rules: optional(filePath),
  };
  const settings = checked('localityHints', section(keys, ''), options);
  return analyseInput(input, settings, async ({ programs, line, files }) => {
    await checkHintFiles(settings, files);
    return writeHints(programs, { ...settings, line }, settings);
  });
}
