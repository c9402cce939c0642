// `locality predict` against measurement on a larger input, and `locality corun` against simulation.
import { basename, join } from 'node:path';
import { simulate } from 'setway';
import { localityCorun as corun } from '../../src/library/corun.js';
import { localityPredict as predict } from '../../src/library/predict.js';
import { LineReader } from '../../src/locality/lines/reader.js';
import { measuredMisses, measureRun, type Run } from '../../src/locality/predict/run.js';
import { withTemporaryFolder } from '../../src/run/temporary-folder.js';
import { packagePath } from '../../src/support/package-path.js';
import { formatSize } from '../../src/support/units.js';
import { writeTrace } from '../../src/trace/write.js';
import type { Check, Comparison } from './check.js';
import { fft, type Kernel, matrixProduct, sourceOf, stencil } from './prediction-kernels.js';

const LINE = 64;
/** The last input has 16 times the data of the one before it. */
const KERNELS = [
  { name: 'stencil', kernel: stencil, training: [64, 96, 128], target: 512 },
  { name: 'FFT', kernel: fft, training: [2 ** 12, 2 ** 13, 2 ** 14], target: 2 ** 18 },
  { name: 'matrix product', kernel: matrixProduct, training: [32, 48, 64], target: 256 },
];
/** 1 KiB to 16 MiB. */
const SIZES = Array.from({ length: 15 }, (_, power) => 1024 * 2 ** power);
/** A size is at a knee if the measured hit rate moves by more points than this from 3/4 of it to 3/2. */
const KNEE_POINTS = 2;
/** The target is for the mean. This only catches one pair that is far out. */
const SINGLE_POINTS = 10;

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;
const hitRate = (run: Run, size: number): number =>
  100 * (1 - measuredMisses(run, size / LINE) / run.accesses);

const runOf = (kernel: Kernel, n: number): Promise<Run> =>
  measureRun(new LineReader([{ sources: [sourceOf(kernel, n)] }], { line: LINE }), `${n}`);

async function* predictionChecks(): AsyncIterable<Check> {
  for (const { name, kernel, training, target } of KERNELS) {
    const measured = await runOf(kernel, target);
    const largest = await runOf(kernel, training[2]);
    const sizes = SIZES.filter(
      (size) => hitRate(measured, 1.5 * size) - hitRate(measured, 0.75 * size) <= KNEE_POINTS,
    );
    const question = { sizes, dataSizes: [measured.lines * LINE] };
    const fits = await withTemporaryFolder(async (folder) => {
      const traces = training.map((n) => join(folder, `${n}.swt`));
      for (const [at, n] of training.entries()) await writeTrace(traces[at], sourceOf(kernel, n).inOrder());
      const regression = await predict(traces, question);
      return {
        'two runs': await predict([traces[0], traces[2]], question),
        regression,
        'multi-pattern': await predict([regression.model], { ...question, method: 'multi' }),
      };
    });
    const unchanged = Math.max(
      ...sizes.map((size) => Math.abs(hitRate(largest, size) - hitRate(measured, size))),
    );
    for (const [method, { rows }] of Object.entries(fits)) {
      const checks = rows.map(({ size, missRate }) => ({
        name: `${name}, ${method}: hit rate at ${formatSize(size)}, the worst of ${sizes.length} sizes (training run: ${unchanged.toFixed(1)} off)`,
        expected: hitRate(measured, size),
        found: 100 * (1 - missRate),
        margin: 1,
      }));
      const errorOf = ({ expected, found }: Check): number => Math.abs(found - expected);
      yield checks.reduce((worst, check) => (errorOf(check) > errorOf(worst) ? check : worst));
    }
  }
}

type Program =
  | { readonly trace: string }
  | { readonly generator: string; readonly size: string; readonly accesses: number };

/** In points. `other` runs beside it, and starts again if it ends first. */
async function simulated(program: Program, other: Program, size: number): Promise<number> {
  const { cores, caches } = await simulate({
    mode: 'functional',
    machine: {
      cores: 5,
      line: LINE,
      caches: { shared: { size, ways: 'full', sharedBy: 'all', holds: 'data' } },
    },
    workload: [program, { ...other, replay: true }],
  });
  const own = caches.shared.cores.filter((_, core) => cores[core].program === 0);
  return (100 * mean(own.map(({ misses }) => misses))) / mean(own.map(({ accesses }) => accesses));
}

async function* corunChecks(folder: string): AsyncIterable<Check> {
  const programs: Program[] = [
    ...['matmul', 'pointer-chase', 'stencil'].map((name) => ({
      trace: packagePath(`traces/${name}.swt.xz`),
    })),
    { trace: join(folder, 'dinero/mm.din.gz') },
    { generator: 'zipf', size: '1MiB', accesses: 300_000 },
    { generator: 'uniform', size: '256KiB', accesses: 300_000 },
  ];
  const measured = await Promise.all(programs.map((program) => corun([program], { line: LINE })));
  const names = programs.map((each) =>
    'trace' in each ? basename(each.trace).split('.')[0] : each.generator,
  );
  const errors = { default: [] as number[], footprint: [] as number[], alone: [] as number[] };
  for (const pair of [...programs.keys()].flatMap((a) =>
    [...programs.keys()].slice(a + 1).map((b) => [a, b]),
  )) {
    // The least power of two in which the smaller program alone would have only its first misses.
    const size = 2 ** Math.ceil(Math.log2(Math.min(...pair.map((at) => measured[at].programs[0].dataSize))));
    const profiles = pair.map((at) => measured[at].profiles);
    const [byDefault, byFootprint] = await Promise.all(
      [undefined, 'footprint' as const].map((model) => corun(profiles, { sizes: [size], model })),
    );
    for (const [place, at] of pair.entries()) {
      const expected = await simulated(programs[at], programs[pair[1 - place]], size);
      const { shared, alone } = byDefault.rows[0].programs[place];
      errors.default.push(Math.abs(100 * shared - expected));
      errors.alone.push(Math.abs(100 * alone - expected));
      errors.footprint.push(Math.abs(100 * byFootprint.rows[0].programs[place].shared - expected));
      const name = `${names[at]} beside ${names[pair[1 - place]]} in ${formatSize(size)} (alone: ${(100 * alone).toFixed(1)})`;
      yield { name, expected, found: 100 * shared, margin: SINGLE_POINTS };
    }
  }
  const pairs = errors.default.length / 2;
  const name = `mean error over ${pairs} pairs (ignoring the co-runner: ${mean(errors.alone).toFixed(2)})`;
  yield { name, expected: 0, found: mean(errors.default), margin: 2 };
  yield { name: 'the same with --model footprint', expected: 0, found: mean(errors.footprint), margin: 2 };
}

export const predictionComparisons: readonly Comparison[] = [
  { title: 'Prediction: the hit rate in % at 16 times the largest training input', checks: predictionChecks },
  { title: 'Co-run prediction: the miss ratio in % against simulation', checks: corunChecks },
];
