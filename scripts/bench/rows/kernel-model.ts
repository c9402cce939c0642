import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { enumerateKernel } from '../../../src/kernel/model/enumerate.js';
import { modelKernel } from '../../../src/kernel/model/model.js';
import type { KernelMisses } from '../../../src/kernel/model/result.js';
import type { Program } from '../../../src/kernel/program.js';
import { readKernel } from '../../../src/kernel/read.js';
import { formatNumber, formatTable } from '../../../src/report/table.js';
import { type Bench, formatSeconds, type Measurement, type Row, relativeTime } from '../row.js';
import { setway } from '../setway.js';

const KERNEL_COUNT = 30;
const SIZES = [32 * 2 ** 10, 2 ** 20];
/** The small data sets nearly fit the usual caches, and jumps depend on the smallest and the largest size. */
const SMALL_SIZES = [SIZES, [1024, 4096], [128, 512, 16_384]];
const NO_POLYBENCH: Measurement = { ours: 'needs --polybench' };

interface Timing {
  readonly name: string;
  readonly accesses: number;
  readonly modelSeconds: number;
  /** Scaled up from a prefix. */
  readonly enumerationSeconds: number;
}

async function* kernels(folder: string, dataset: string): AsyncIterable<[string, Program]> {
  const files = readFileSync(join(folder, 'utilities/benchmark_list'), 'utf8').trim().split('\n');
  if (files.length !== KERNEL_COUNT)
    throw new Error(`found ${files.length} kernels, expected ${KERNEL_COUNT}`);
  const options = { defines: { [`${dataset}_DATASET`]: 1 }, includeDirs: [join(folder, 'utilities')] };
  for (const file of files) yield [basename(file, '.c'), await readKernel(join(folder, file), options)];
}

function countsOf({ references }: KernelMisses): unknown {
  return references.map(({ accesses, compulsory, rows }) => [accesses, compulsory, rows]);
}

async function compareSmall(folder: string): Promise<void> {
  for await (const [name, program] of kernels(folder, 'SMALL')) {
    for (const sizes of SMALL_SIZES) {
      if (
        !isDeepStrictEqual(countsOf(modelKernel(program, sizes)), countsOf(enumerateKernel(program, sizes)))
      ) {
        throw new Error(
          `${name}: the model differs from enumeration with caches of ${sizes.join(', ')} bytes`,
        );
      }
    }
  }
}

/** The least processor time of several runs. */
function best(runs: number, count: () => KernelMisses): { seconds: number; accesses: number } {
  let seconds = Infinity;
  let accesses = 0;
  for (let run = 0; run < runs; run++) {
    const before = process.cpuUsage();
    accesses = count().accesses;
    const { user, system } = process.cpuUsage(before);
    seconds = Math.min(seconds, (user + system) / 1e6);
  }
  return { seconds, accesses };
}

async function timeLarge(folder: string, { stopwatch, accesses: prefixLength }: Bench): Promise<Timing[]> {
  const timings: Timing[] = [];
  for await (const [name, program] of kernels(folder, 'LARGE')) {
    const { seconds, accesses } = best(stopwatch.runs, () => modelKernel(program, SIZES));
    const prefix = best(stopwatch.runs, () => enumerateKernel(program, SIZES, prefixLength));
    const enumerationSeconds = (prefix.seconds * accesses) / prefix.accesses;
    timings.push({ name, accesses, modelSeconds: seconds, enumerationSeconds });
  }
  const rows = timings.map(({ name, accesses, modelSeconds, enumerationSeconds }) => [
    name,
    accesses,
    formatSeconds(modelSeconds),
    formatSeconds(enumerationSeconds),
    enumerationSeconds / modelSeconds,
  ]);
  console.error(formatTable(['kernel', 'accesses', 'model', 'enumeration', 'ratio'], rows));
  return timings;
}

let compared: Promise<void> | undefined;
let timed: Promise<Timing[]> | undefined;

function comparedOnce(folder: string): Promise<void> {
  compared ??= compareSmall(folder);
  return compared;
}

/** Nothing is timed that gives wrong counts. The comparison also has both sides compiled before they are timed. */
function timedOnce(folder: string, bench: Bench): Promise<Timing[]> {
  timed ??= comparedOnce(folder).then(() => timeLarge(folder, bench));
  return timed;
}

function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export const kernelModelRows: readonly Row[] = [
  {
    name: 'kernel model: gemm 1024',
    unit: 'x time',
    target: { atMost: 1 },
    async measure({ stopwatch }) {
      const command = setway(
        'kernel',
        'model',
        'gemm',
        '-D',
        'N=1024',
        '--sizes',
        '32KiB,512KiB',
        '--json',
        '-',
      );
      const { seconds, stdout } = await stopwatch.best(command);
      const { accesses } = JSON.parse(stdout) as KernelMisses;
      if (accesses !== 2 * 1024 ** 2 + 4 * 1024 ** 3)
        throw new Error(`counted ${formatNumber(accesses)} accesses`);
      return relativeTime(seconds, 'limit', 2);
    },
  },
  {
    name: 'kernel model: PolyBench small',
    unit: 'x speed',
    async measure({ polybench }) {
      if (polybench === undefined) return NO_POLYBENCH;
      await comparedOnce(polybench);
      return { ours: `${KERNEL_COUNT} kernels`, other: 'enumeration: equal' };
    },
  },
  {
    name: 'kernel model: PolyBench large, geometric mean',
    unit: 'x speed',
    target: { atLeast: 100 },
    async measure(bench) {
      if (bench.polybench === undefined) return NO_POLYBENCH;
      const timings = await timedOnce(bench.polybench, bench);
      const model = geometricMean(timings.map((timing) => timing.modelSeconds));
      const enumeration = geometricMean(timings.map((timing) => timing.enumerationSeconds));
      return {
        ours: formatSeconds(model),
        other: `enumeration ${formatSeconds(enumeration)}`,
        figure: enumeration / model,
      };
    },
  },
  {
    name: 'kernel model: PolyBench large, slowest',
    unit: 'x time',
    target: { atMost: 1 },
    async measure(bench) {
      if (bench.polybench === undefined) return NO_POLYBENCH;
      const timings = await timedOnce(bench.polybench, bench);
      const { name, modelSeconds } = timings.reduce((a, b) => (b.modelSeconds > a.modelSeconds ? b : a));
      return { ...relativeTime(modelSeconds, 'limit', 60), ours: `${name} ${formatSeconds(modelSeconds)}` };
    },
  },
];
