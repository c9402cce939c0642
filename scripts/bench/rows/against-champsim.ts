import type { Bench, Measurement, Row } from '../row.js';
import { timeRun } from '../setway.js';

/** ChampSim would take minutes for a whole trace, so it runs a prefix, divided among its cores. */
const PREFIX_INSTRUCTIONS = 2_000_000;
const START_UP_INSTRUCTIONS = 1_000;
/** Below this, the difference between the prefix and the start-up is noise. */
const LEAST_INSTRUCTIONS = 200_000;
/** ChampSim gives each core this much of the last level. */
const LLC_MIB = 2;

type Format = 'native' | 'champsim';

/** Instructions a second, without the start-up, which would weigh more on a prefix than on the whole trace. */
async function champsimSpeed(
  { inputs, stopwatch }: Bench,
  program: string,
  cores: number,
  length: number,
): Promise<number> {
  if (length < LEAST_INSTRUCTIONS) {
    throw new Error(`the trace has ${length} instructions, and timing ChampSim takes ${LEAST_INSTRUCTIONS}`);
  }
  const traces = new Array<string>(cores).fill(await inputs.champsim('champsim'));
  const secondsFor = async (instructions: number): Promise<number> => {
    const args = ['--warmup-instructions', '0', '--simulation-instructions', String(instructions), ...traces];
    const { seconds, stdout } = await stopwatch.best({ program, args });
    const done = Number(/CPU 0 cumulative IPC: \S+ instructions: (\d+)/.exec(stdout)?.[1]);
    if (!(done >= instructions)) throw new Error(`ChampSim did not report ${instructions} instructions`);
    return seconds;
  };
  const prefix = Math.min(PREFIX_INSTRUCTIONS / cores, length);
  const seconds = (await secondsFor(prefix)) - (await secondsFor(START_UP_INSTRUCTIONS));
  return (cores * (prefix - START_UP_INSTRUCTIONS)) / seconds;
}

async function measure(bench: Bench, format: Format, cores: number): Promise<Measurement> {
  const trace = new Array<string>(cores).fill(await bench.inputs.champsim(format));
  const set = { 'machine.cores': cores, 'machine.caches.llc.size': `${cores * LLC_MIB}MiB` };
  const { seconds, result } = await timeRun(bench.stopwatch, { experiment: 'champsim', trace, format, set });
  const speed = result.instructions / seconds;
  const peer = cores === 1 ? bench.champsim : bench.champsim4;
  if (peer === undefined) return { ours: formatSpeed(speed) };
  const peerSpeed = await champsimSpeed(bench, peer, cores, result.instructions / cores);
  return { ours: formatSpeed(speed), other: `ChampSim ${formatSpeed(peerSpeed)}`, figure: speed / peerSpeed };
}

function formatSpeed(instructionsPerSecond: number): string {
  return `${(instructionsPerSecond / 1e6).toPrecision(3)} MIPS`;
}

export const champsimRows: readonly Row[] = [1, 4].flatMap((cores) =>
  (['native', 'champsim'] as const).map(
    (format): Row => ({
      name: `champsim/${cores === 1 ? 'one-core' : 'four-cores'}/${format === 'native' ? format : 'xz'}`,
      unit: 'x speed',
      target: { atLeast: format === 'native' ? 100 : 15 },
      measure: (bench) => measure(bench, format, cores),
    }),
  ),
);
