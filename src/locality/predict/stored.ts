import * as z from 'zod';
import {
  accessesFact,
  ascent,
  checkFacts,
  checkKind,
  count,
  type Fact,
  histogram,
  histogramFacts,
  lineSize,
} from '../stored-parts.js';
import { type Model, PATTERNS_BY_DIMENSIONS, type Pattern, POWERS, PREDICT_METHODS } from './model.js';
import type { Run } from './run.js';
import { GROUPS } from './single-pattern.js';

const KIND = 'setway-model';
const VERSION = 1;
export const MAX_RUNS = 16;

/** What `--save` writes. Its other fields are setway's own, and are for passing back to `predict`. */
export interface SavedModel {
  readonly kind: typeof KIND;
  readonly version: typeof VERSION;
  readonly line: number;
}

/** It keeps its runs, by ascending size, so that they can be left out, added to or fitted in another way. */
export interface FittedModel extends SavedModel, Model {
  readonly runs: readonly Run[];
}

const coefficient = z.number().min(-1e30).max(1e30);
const term = z.strictObject({
  share: z.number().positive(),
  pattern: z.enum(Object.keys(POWERS)),
  offset: coefficient,
  factor: coefficient.min(0),
});
const shape = z.strictObject({
  kind: z.string(),
  version: z.number(),
  line: lineSize,
  method: z.enum(PREDICT_METHODS),
  dimensions: z.literal([1, 2, 3]),
  terms: z.array(term).max(4 * GROUPS),
  firstTouches: z.strictObject({ offset: coefficient, slope: coefficient }),
  runs: z
    .array(z.strictObject({ name: z.string(), accesses: count, lines: count.max(2 ** 31), ...histogram }))
    .min(2)
    .max(MAX_RUNS),
});

export function savedModel(model: Model, runs: readonly Run[], line: number): FittedModel {
  return { kind: KIND, version: VERSION, line, ...model, runs };
}

export function checkModel(value: unknown, place: string): FittedModel {
  checkKind(value, place, { kind: KIND, what: 'a model from predict --save', version: VERSION, shape });
  const model = value as FittedModel;
  const { terms, runs, dimensions } = model;
  const patterns: readonly Pattern[] = PATTERNS_BY_DIMENSIONS[dimensions];
  const shares = terms.reduce((sum, { share }) => sum + share, 0);
  checkFacts(`${place}: `, [
    ['terms', Math.abs(shares - 1) < 1e-6, shares, 'shares that add up to 1'],
    ...terms.flatMap(({ pattern, factor }, at): Fact[] => [
      [`terms.${at}.pattern`, patterns.includes(pattern), pattern, `one of ${patterns.join(', ')}`],
      [
        `terms.${at}.factor`,
        (pattern === 'constant') === (factor === 0),
        factor,
        '0 for a constant, and only then',
      ],
    ]),
    ascent(
      'runs',
      runs.map(({ lines }) => lines),
      { strictly: true },
    ),
  ]);
  for (const [at, run] of runs.entries()) {
    checkFacts(`${place}: runs.${at}.`, [
      ['counts', run.counts.length > 0, run.counts, 'at least one reuse'],
      ...histogramFacts('', run, run.lines),
      accessesFact(run.accesses, run.lines, run.counts),
    ]);
  }
  return model;
}
