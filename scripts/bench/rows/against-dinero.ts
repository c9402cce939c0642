import { dineroArguments, requireSameMisses } from '../dinero.js';
import type { Form, Pattern } from '../inputs/inputs.js';
import { type Bench, formatSeconds, type Measurement, type Row } from '../row.js';
import { requireAccesses, timeRun } from '../setway.js';
import { THREE_LEVELS } from '../three-levels.js';

type Mode = 'functional' | 'timing';

/** The least speed, as a multiple of Dinero's. */
const TARGETS: Record<Mode, Record<Pattern, Record<Form, number>>> = {
  functional: {
    'hit-heavy': { xdin: 3, 'dinero-binary': 1.5, native: 1.5 },
    'miss-heavy': { xdin: 3, 'dinero-binary': 3, native: 3 },
  },
  timing: {
    'hit-heavy': { xdin: 1, 'dinero-binary': 1, native: 1 },
    'miss-heavy': { xdin: 1, 'dinero-binary': 1, native: 1 },
  },
};

async function measure(bench: Bench, mode: Mode, pattern: Pattern, format: Form): Promise<Measurement> {
  const { inputs, stopwatch, dinero } = bench;
  const trace = await inputs.oneThread(pattern, format);
  const { seconds, result } = await timeRun(stopwatch, {
    experiment: THREE_LEVELS,
    trace,
    format,
    set: { mode },
  });
  requireAccesses(result, inputs.accesses);
  const ours = formatSeconds(seconds);
  if (dinero === undefined) return { ours };

  const peerFormat = format === 'native' ? 'dinero-binary' : format;
  const peer = await stopwatch.best({
    program: dinero,
    args: dineroArguments(result.experiment.machine, peerFormat),
    input: await inputs.oneThread(pattern, peerFormat),
  });
  requireSameMisses(result, peer.stdout);
  return { ours, other: `Dinero ${formatSeconds(peer.seconds)}`, figure: peer.seconds / seconds };
}

const keysOf = <Key extends string>(record: Record<Key, unknown>): Key[] => Object.keys(record) as Key[];

export const dineroRows: readonly Row[] = keysOf(TARGETS).flatMap((mode) =>
  keysOf(TARGETS[mode]).flatMap((pattern) =>
    keysOf(TARGETS[mode][pattern]).map(
      (form): Row => ({
        name: `${mode}/${pattern}/${form}`,
        unit: 'x speed',
        target: { atLeast: TARGETS[mode][pattern][form] },
        measure: (bench) => measure(bench, mode, pattern, form),
      }),
    ),
  ),
);
