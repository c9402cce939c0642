import { fitModel } from '../../locality/predict/fit.js';
import { missRate, type Pattern } from '../../locality/predict/model.js';
import type { PredictResult } from '../../locality/predict/result.js';
import { measuredMisses, type Run } from '../../locality/predict/run.js';
import type { FittedModel } from '../../locality/predict/stored.js';
import { choice, chunks, MAX_SERIES, note, warning } from '../html/blocks.js';
import type { Axis, Block, Cell, LineChart, Page, Series, SurfaceChart } from '../html/page.js';
import { formatPercent, formatSize } from '../table.js';
import { largestError, PATTERN_NAMES, thresholdText } from './predict-text.js';
import { roughSize, shortNames, sizeGrid } from './size-grid.js';

const MISS_RATIO: Axis = { title: 'miss ratio', format: 'percent' };
const CACHE_SIZE: Axis = { title: 'cache size', format: 'bytes', log: true };
const DATA_SIZE: Axis = { title: 'data size', format: 'bytes', log: true };
const SURFACE_POINTS = 40;
const CURVE_POINTS = 128;
const SMALLEST_CACHE = 4096;
const LEAST_REACH = 256;

const sizeCell = (value: number): Cell => ({ value, text: roughSize(value) });

/** The model's miss ratio, for sizes in bytes. */
type Predictor = (dataSize: number, size: number) => number;
/** The sizes along an axis, at most about so many. */
type Grid = (points: number) => number[];

export function predictionPage(prediction: PredictResult, model: FittedModel): Page {
  const { line, runs, rows, maxima, patterns, method, warnings } = prediction;
  const at: Predictor = (dataSize, size) => missRate(model, Math.ceil(dataSize / line), size / line);
  const sizes = maxima.map(({ size }) => size);
  const dataSizes = [...new Set(rows.map(({ dataSize }) => dataSize))];
  const [smallest, largest] = [runs[0].dataSize, runs[runs.length - 1].dataSize];
  const inputs: Grid = (points) =>
    sizeGrid(Math.min(smallest, ...dataSizes), Math.max(LEAST_REACH * largest, ...dataSizes), line, points);
  const caches: Grid = (points) =>
    sizeGrid(Math.min(SMALLEST_CACHE, ...sizes), Math.max(largest, ...sizes), line, points);
  const figures = Object.entries(patterns).map(([pattern, share]) => ({
    label: `reuse distances: ${PATTERN_NAMES[pattern as Pattern]}`,
    text: formatPercent(share),
  }));
  const [dataGrid, cacheGrid] = [inputs(CURVE_POINTS), caches(CURVE_POINTS)];
  const slices = [
    ...curves(
      'Miss ratio by input, for each cache',
      DATA_SIZE,
      dataGrid,
      sizes.map((size) => ({ name: formatSize(size), values: dataGrid.map((data) => at(data, size)) })),
    ),
    ...curves(
      'Miss ratio by cache, for each input',
      CACHE_SIZE,
      cacheGrid,
      dataSizes.map((data) => ({ name: roughSize(data), values: cacheGrid.map((size) => at(data, size)) })),
    ),
  ];
  return {
    title: 'Miss ratio on any input',
    subtitle: `from ${runs.length} runs of ${roughSize(smallest)} to ${roughSize(largest)} · fully associative LRU · ${line}-byte lines · ${method}-pattern model`,
    sections: [
      {
        title: 'Surface',
        blocks: [...warnings.map(warning), { kind: 'figures', figures }, surfaceOf(at, inputs, caches)],
      },
      { title: 'Predictions', blocks: [...slices, ...predictionTables(prediction)] },
      { title: 'Accuracy', blocks: accuracyBlocks(prediction, model) },
    ],
  };
}

function surfaceOf(at: Predictor, inputs: Grid, caches: Grid): SurfaceChart {
  const [x, y] = [inputs(SURFACE_POINTS), caches(SURFACE_POINTS)];
  return {
    kind: 'surface',
    title: 'Miss ratio over input and cache size',
    caption:
      'Drag or use the arrow keys to turn it, and double-click to put it back. Point at it for the values.',
    wide: true,
    xAxis: DATA_SIZE,
    yAxis: CACHE_SIZE,
    axis: MISS_RATIO,
    x,
    y,
    values: y.map((size) => x.map((dataSize) => at(dataSize, size))),
  };
}

function curves(title: string, xAxis: Axis, x: readonly number[], series: readonly Series[]): Block[] {
  const options = chunks(series, MAX_SERIES).map((own) => {
    const chart: LineChart = { kind: 'lines', title, xAxis, x, axis: MISS_RATIO, marks: 'line', series: own };
    return { name: `from ${own[0].name}`, blocks: [chart] };
  });
  return choice('Sizes', options);
}

function predictionTables({ rows, maxima }: PredictResult): Block[] {
  const ofReuses: Axis = { title: 'miss ratio of reuses', format: 'percent' };
  return [
    {
      kind: 'table',
      title: 'Predicted miss ratios',
      columns: [DATA_SIZE, CACHE_SIZE, MISS_RATIO, ofReuses],
      rows: rows.map((row) => [sizeCell(row.dataSize), row.size, row.missRate, row.reuseMissRate]),
    },
    {
      kind: 'table',
      title: 'The most that each cache misses',
      caption: 'On any input, leaving out the first access to each line.',
      columns: [CACHE_SIZE, ofReuses, { title: 'from a data size of', format: 'bytes' }],
      rows: maxima.map((most) => [
        most.size,
        most.reuseMissRate,
        { value: most.dataSize ?? 0, text: thresholdText(most) },
      ]),
    },
  ];
}

function accuracyBlocks({ runs }: PredictResult, model: FittedModel): Block[] {
  const names = shortNames(runs);
  const options = model.runs.map((run, at) => ({
    name: names[at],
    blocks: [againstRun(run, names[at], model)],
  }));
  return [
    ...(runs[0].leftOut ? [] : [note('A third run would show how accurate the model is.')]),
    {
      kind: 'table',
      title: 'The runs',
      caption:
        "Accuracy is how far a run's histogram of reuse distances overlaps the one that the other runs predict for it.",
      wide: true,
      columns: [
        { title: 'run' },
        { title: 'accesses', format: 'count' },
        DATA_SIZE,
        { title: 'accuracy if left out', format: 'percent' },
        { title: 'largest error (points)', format: 'decimal' },
      ],
      rows: runs.map(({ name, accesses, dataSize, leftOut }) => [
        name,
        accesses,
        sizeCell(dataSize),
        leftOut?.accuracy ?? null,
        leftOut ? largestError(leftOut) : null,
      ]),
    },
    ...choice('Run', options.toReversed()),
  ];
}

function againstRun(run: Run, name: string, model: FittedModel): LineChart {
  const { line, runs } = model;
  const x = sizeGrid(line, 2 * run.lines * line, line, CURVE_POINTS);
  const others = runs.filter((other) => other !== run);
  const fits = [
    { name: 'fitted to all runs', fit: model },
    ...(others.length > 1 ? [{ name: 'fitted to the others', fit: fitModel(others, model) }] : []),
  ];
  return {
    kind: 'lines',
    title: `Measured and predicted for ${name}`,
    xAxis: CACHE_SIZE,
    x,
    axis: MISS_RATIO,
    marks: 'line',
    series: [
      { name: 'measured', values: x.map((size) => measuredMisses(run, size / line) / run.accesses) },
      ...fits.map(({ name, fit }) => ({
        name,
        values: x.map((size) => missRate(fit, run.lines, size / line)),
      })),
    ],
  };
}
