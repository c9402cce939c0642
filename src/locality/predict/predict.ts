import { InputError } from '../../support/errors.js';
import { setsIn } from '../lines/geometry.js';
import { fitModel } from './fit.js';
import {
  maximumOf,
  missRate,
  PATTERNS_BY_DIMENSIONS,
  predictedDistribution,
  reuseMissRate,
  shareOf,
} from './model.js';
import { type LeftOut, PREDICTION_VERSION, type PredictResult } from './result.js';
import { type Distribution, distributionOf, measuredMisses, type Run } from './run.js';
import { type FittedModel, MAX_RUNS } from './stored.js';

/** As the command's flags, in bytes. */
export interface Questions {
  readonly sizes?: readonly number[];
  readonly dataSizes?: readonly number[];
}

const DEFAULT_SIZES = [32, 256, 1024, 8192, 32768].map((kibibytes) => 1024 * kibibytes);
const DEFAULT_SCALES = [1, 4, 16, 64, 256];
/** Closer runs show too little growth to tell one pattern from the next. */
const LEAST_SPREAD = 1.5;
const LEAST_ACCURACY = 0.8;

/** Everything that can be refused before the runs are measured. */
export function checkQuestions({ sizes, dataSizes }: Questions, line: number, runs: number): void {
  if (runs < 2 || runs > MAX_RUNS)
    throw new InputError(`runs: found ${runs}, expected 2 to ${MAX_RUNS}, each on an input of another size`);
  for (const size of sizes ?? []) setsIn('sizes', size, line);
  const tiny = dataSizes?.find((size) => size < line);
  if (tiny !== undefined)
    throw new InputError(`data sizes: found ${tiny} B, expected at least a line of ${line}`);
}

export function answer(model: FittedModel, questions: Questions): PredictResult {
  const { line, runs, method, dimensions, terms } = model;
  const {
    sizes = [...new Set(DEFAULT_SIZES.map((size) => Math.max(size, line)))],
    dataSizes = DEFAULT_SCALES.map((scale) => scale * runs[runs.length - 1].lines * line),
  } = questions;
  const described = runs.map((run) => ({
    name: run.name,
    accesses: run.accesses,
    dataSize: run.lines * line,
    ...(runs.length > 2 && { leftOut: leaveOut(run, model, sizes) }),
  }));
  const shares = PATTERNS_BY_DIMENSIONS[dimensions].map((pattern) => [
    pattern,
    shareOf(terms.filter((term) => term.pattern === pattern)),
  ]);
  const rows = dataSizes.flatMap((dataSize) =>
    sizes.map((size) => {
      const [input, cache] = [Math.ceil(dataSize / line), size / line];
      return {
        dataSize,
        size,
        missRate: missRate(model, input, cache),
        reuseMissRate: reuseMissRate(model, input, cache),
      };
    }),
  );
  const maxima = sizes.map((size) => {
    const { reuseMissRate, input = Infinity } = maximumOf(model, size / line);
    return { size, reuseMissRate, dataSize: Number.isSafeInteger(input * line) ? input * line : null };
  });
  return {
    version: PREDICTION_VERSION,
    line,
    method,
    dimensions,
    patterns: Object.fromEntries(shares),
    runs: described,
    rows,
    maxima,
    warnings: warningsOf(described),
  };
}

function leaveOut(
  run: Run,
  { runs, line, method, dimensions }: FittedModel,
  sizes: readonly number[],
): LeftOut {
  const model = fitModel(
    runs.filter((other) => other !== run),
    { method, dimensions },
  );
  return {
    accuracy: overlap(distributionOf(run), predictedDistribution(model, run.lines)),
    rows: sizes.map((size) => ({
      size,
      measured: measuredMisses(run, size / line) / run.accesses,
      predicted: missRate(model, run.lines, size / line),
    })),
  };
}

/** One less half the summed differences of the bins (section 3.1). */
export function overlap(first: Distribution, second: Distribution): number {
  const [a, b] = [first, second].map(({ distances, shares }) => {
    const bins = new Float64Array(33);
    for (const [at, distance] of distances.entries())
      bins[32 - Math.clz32(Math.round(distance))] += shares[at];
    return bins;
  });
  return Math.min(
    1,
    a.reduce((sum, share, bin) => sum + Math.min(share, b[bin]), 0),
  );
}

function warningsOf(runs: PredictResult['runs']): string[] {
  const [smallest, largest] = [runs[0], runs[runs.length - 1]];
  const warnings = [];
  if (largest.dataSize < LEAST_SPREAD * smallest.dataSize)
    warnings.push(
      `the largest run has under ${LEAST_SPREAD} times the data of the smallest, too little to show how distances grow`,
    );
  if (largest.leftOut !== undefined && largest.leftOut.accuracy < LEAST_ACCURACY)
    warnings.push(
      `the smaller runs predict under ${100 * LEAST_ACCURACY}% of the largest one's reuse distances, so larger inputs may be predicted badly too`,
    );
  return warnings;
}
