import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { loadTree } from '../experiment/load.js';
import { formatPlan, formatSweep, sweepWarnings } from '../report/sweep.js';
import { sweepJson, sweepToFiles } from '../report/sweep-files.js';
import { streamFileAtomically } from '../support/atomic-file.js';
import { InputError } from '../support/errors.js';
import type { Executor } from '../sweep/execution.js';
import { OUTPUTS, SweepFolder } from '../sweep/folder.js';
import { type Plan, planSweep } from '../sweep/plan.js';
import type { SweepResults } from '../sweep/results.js';
import { summarizeSweep } from '../sweep/summary.js';
import { findFinished } from '../sweep/sweep.js';
import { checkDistinct } from '../trace/distinct-files.js';
import { inputsOf } from './inputs.js';
import { emit } from './output.js';
import { checkJsonPath } from './output-paths.js';
import type { SweepFlags } from './sweep.js';
import { SweepDisplay } from './sweep-display.js';

const SLURM_FLAGS = ['partition', 'time', 'memory', 'detach'] as const;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export async function sweepAction(fileOrPreset: string, flags: SweepFlags): Promise<void> {
  const { out, jobs, share, set, trace, format, json } = flags;
  const display = new SweepDisplay();
  const execute = await chooseExecutor(flags, display);
  if (out === undefined && !flags.dryRun) {
    throw new InputError('sweep: found no --out, expected a folder for the results');
  }
  if (out !== undefined && flags.collect && !new SweepFolder(out).exists) {
    throw new InputError(`${out}: found no sweep to collect, expected the --out of an earlier one`);
  }
  const plan = await planSweep(await loadTree(fileOrPreset), { set, traces: trace, format });
  await checkOutputs(fileOrPreset, plan, flags);
  if (out === undefined || flags.dryRun) return listPoints(plan, flags);

  const farewell = flags.executor === 'slurm' ? 'submitted tasks stay queued' : 'finished points are kept';
  const results = await interruptible(`${farewell}, and the same command resumes`, (signal) =>
    sweepToFiles(plan, execute, { out, jobs, share, signal, onProgress: (now) => display.show(now) }).finally(
      () => display.close(),
    ),
  );
  if (results) await present(results, out, json);
  else
    console.error(
      'note: without --detach this command waits for the tasks; with --collect it takes what is done',
    );
}

async function checkOutputs(
  fileOrPreset: string,
  { rows }: Plan,
  { out, json, dryRun }: SweepFlags,
): Promise<void> {
  const inputs = await inputsOf(
    fileOrPreset,
    rows.map(({ experiment }) => experiment),
  );
  if (out === undefined) return checkJsonPath(json, inputs);
  for (const name of OUTPUTS) await checkDistinct('--out', join(out, name), inputs);
  if (json === undefined || json === '-') return;
  // Only results.json is what --json would write there.
  const own = [...OUTPUTS, 'setway-sweep.json'].filter((name) => dryRun || name !== 'results.json');
  const taken = [...inputs, ...own.map((name) => join(out, name))];
  const awaitsFolder = !dryRun && !existsSync(out) && resolve(dirname(json)) === resolve(out);
  await (awaitsFolder ? checkDistinct('--json', json, taken) : checkJsonPath(json, taken));
}

async function chooseExecutor(flags: SweepFlags, display: SweepDisplay): Promise<Executor> {
  const { partition, time, memory, detach } = flags;
  const misplaced =
    flags.executor === 'slurm' ? undefined : SLURM_FLAGS.find((name) => flags[name] !== undefined);
  if (misplaced) throw new InputError(`sweep: found --${misplaced}, expected it only with --executor slurm`);
  if (flags.collect) return (await import('../sweep/collect.js')).collectOnly;
  if (flags.executor === 'local') return (await import('../sweep/local/executor.js')).runLocally;
  const { slurmExecutor } = await import('../sweep/slurm/executor.js');
  return slurmExecutor({ partition, time, memory }, { detach, onNote: (note) => display.note(note) });
}

async function listPoints(plan: Plan, { out, json }: SweepFlags): Promise<void> {
  const finished = out === undefined ? undefined : await findFinished(plan, new SweepFolder(out));
  const rows = plan.rows.map((row, index) => ({ ...row, finished: finished?.[index] }));
  await emit(json, { ...plan, rows }, () => formatPlan(plan, finished));
}

async function present(results: SweepResults, out: string, json: string | undefined): Promise<void> {
  const summary = summarizeSweep(results);
  const failed = summary.failures.length + summary.pending;
  if (failed > 0) process.exitCode = 1;
  if (json === undefined) console.log(formatSweep(results, summary));
  else await streamFileAtomically(json === '-' ? '/dev/stdout' : json, sweepJson(results));
  for (const warning of sweepWarnings(results, summary)) console.error(`warning: ${warning}`);
  console.error(`note: results.json, results.csv and report.html are in ${out}`);
  if (failed > 0) console.error(`setway: ${failed} of ${results.rows.length} points have no result`);
}

/** Lets `work` clean up after Ctrl-C, and then ends the process by that signal, as a shell's loop expects. */
async function interruptible<T>(farewell: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const release = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  };
  const stop = (name: NodeJS.Signals): void => {
    controller.abort(name);
    // A second one ends the process at once.
    setImmediate(release);
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
    if (controller.signal.aborted) {
      console.error(`setway: interrupted; ${farewell}`);
      process.kill(process.pid, controller.signal.reason);
    }
  }
}
