// How the time of the footprint, `corun` and `predict` grows with ten times the accesses to ten times the data.
import { LONG } from '../inputs/inputs.js';
import { type Bench, type Measurement, type Row, relativeTime } from '../row.js';
import { setway } from '../setway.js';

const ACCESSES_PER_LINE = 64;

function uniform(accesses: number, dataShare = 1): string {
  return `uniform:size=${64 * Math.ceil((dataShare * accesses) / ACCESSES_PER_LINE)},accesses=${accesses}`;
}

interface Analysis {
  /** The arguments for inputs of so many accesses each. */
  args(accesses: number): string[];
  /** The list in the JSON whose entries each count the accesses of one input. */
  readonly counts: 'rows' | 'programs' | 'runs';
}

const threeRuns = (accesses: number): string[] => [1 / 4, 1 / 2, 1].map((share) => uniform(accesses, share));

const footprint = (accesses: number): string[] => [
  'curve',
  uniform(accesses),
  '--policy',
  'footprint',
  '--sizes',
  '32KiB,1MiB',
];

const ANALYSES: Readonly<Record<string, Analysis>> = {
  footprint: { args: footprint, counts: 'rows' },
  'footprint-sampled': {
    args: (accesses) => [...footprint(accesses), '--sample-rate', '0.1'],
    counts: 'rows',
  },
  corun: { args: (accesses) => ['corun', ...threeRuns(accesses), '--caches', '2'], counts: 'programs' },
  predict: { args: (accesses) => ['predict', ...threeRuns(accesses)], counts: 'runs' },
  'predict-multi': {
    args: (accesses) => ['predict', ...threeRuns(accesses), '--method', 'multi'],
    counts: 'runs',
  },
};

async function growth({ stopwatch, accesses }: Bench, { args, counts }: Analysis): Promise<Measurement> {
  const time = async (each: number): Promise<number> => {
    const { seconds, stdout } = await stopwatch.best(setway('locality', ...args(each), '--json', '-'));
    const counted: { accesses: number }[] = JSON.parse(stdout)[counts];
    if (counted.some((own) => own.accesses !== each))
      throw new Error(`setway did not analyse ${each} accesses`);
    return seconds;
  };
  const short = Math.ceil(accesses / LONG);
  return relativeTime(await time(LONG * short), 'a tenth', await time(short));
}

export const predictionRows: readonly Row[] = Object.entries(ANALYSES).map(([name, analysis]) => ({
  name: `prediction/${name}-growth`,
  unit: 'x time',
  target: { atMost: 15 },
  measure: (bench) => growth(bench, analysis),
}));
