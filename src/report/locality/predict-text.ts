import type { Pattern } from '../../locality/predict/model.js';
import type { LeftOut, PredictResult } from '../../locality/predict/result.js';
import { formatNumber, formatPercent, formatSize, formatTable } from '../table.js';
import { roughSize, shortNames } from './size-grid.js';

export const PATTERN_NAMES: Readonly<Record<Pattern, string>> = {
  constant: 'constant',
  '1/3': 'data^(1/3)',
  '1/2': 'data^(1/2)',
  '2/3': 'data^(2/3)',
  linear: 'linear',
};

const percent = (share: number): string => formatPercent(share, 2);

/** In percentage points, over the cache sizes. */
export function largestError({ rows }: LeftOut): number {
  return 100 * Math.max(...rows.map(({ measured, predicted }) => Math.abs(predicted - measured)));
}

export function thresholdText({ reuseMissRate, dataSize }: PredictResult['maxima'][number]): string {
  if (dataSize !== null) return roughSize(dataSize);
  return reuseMissRate === 0 ? 'any' : 'over 8 PiB';
}

export function predictionText({ runs, rows, maxima, patterns }: PredictResult): string {
  const names = shortNames(runs);
  const measured = formatTable(
    ['run', 'accesses', 'data', ...(runs[0].leftOut ? ['accuracy if left out', 'largest error'] : [])],
    runs.map(({ accesses, dataSize, leftOut }, at) => [
      names[at],
      accesses,
      roughSize(dataSize),
      ...(leftOut
        ? [formatPercent(leftOut.accuracy), `${formatNumber(largestError(leftOut), 2)} points`]
        : []),
    ]),
  );
  const shares = Object.entries(patterns).map(
    ([pattern, share]) => `${formatPercent(share)} ${PATTERN_NAMES[pattern as Pattern]}`,
  );
  const byInput = Array.from({ length: rows.length / maxima.length }, (_, at) =>
    rows.slice(at * maxima.length, (at + 1) * maxima.length),
  );
  const predicted = formatTable(
    ['data \\ cache', ...maxima.map(({ size }) => formatSize(size))],
    byInput.map((own) => [roughSize(own[0].dataSize), ...own.map(({ missRate }) => percent(missRate))]),
  );
  const worst = formatTable(
    ['cache', 'reuses that miss', 'once the data reaches'],
    maxima.map((most) => [formatSize(most.size), percent(most.reuseMissRate), thresholdText(most)]),
  );
  return [
    measured,
    `Reuse distances: ${shares.join(', ')}`,
    `Predicted miss ratios, fully associative LRU:\n${predicted}`,
    `The worst that any input can do:\n${worst}`,
    ...(runs[0].leftOut ? [] : ['A third run would show how accurate this is.']),
  ].join('\n\n');
}
