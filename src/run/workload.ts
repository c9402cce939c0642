import { type Experiment, isComputed, type ProgramSpec } from '../experiment/experiment.js';
import { locate } from '../experiment/locate.js';
import { InputError } from '../support/errors.js';
import { openTrace } from '../trace/open.js';
import type { AccessSource } from '../trace/source.js';
import { usesOpt } from './lookahead.js';

export interface Program {
  readonly sources: readonly AccessSource[];
  readonly replay: boolean;
  /** To be asked once it has been run. */
  warnings?(): string[];
}

export interface PlacedSource {
  readonly source: AccessSource;
  /** Ascending; they run on consecutive cores from `firstCore`. */
  readonly threads: readonly number[];
  readonly firstCore: number;
}

export interface PlacedProgram {
  readonly sources: readonly PlacedSource[];
  readonly replay: boolean;
}

/** An InputError about a key of the experiment, with the line where it was written. */
export function refusal(experiment: Experiment, path: (string | number)[], problem: string): InputError {
  const place = locate(experiment, path);
  return new InputError(`${place === undefined ? '' : `${place}: `}${path.join('.')}: ${problem}`);
}

export type TraceOpener = (path: string, options: { format?: string }) => Promise<AccessSource>;

/** The experiment's programs with its hint rules applied. The caller closes them, and asks for `workloadWarnings`. */
export async function openWorkload(
  experiment: Experiment,
  open?: TraceOpener,
  signal?: AbortSignal,
): Promise<readonly Program[]> {
  return withHintRules(experiment, await openPrograms(experiment, open, signal));
}

/** The programs as their traces and scripts have them. The caller closes them. */
export async function openPrograms(
  experiment: Experiment,
  open: TraceOpener = openTrace,
  signal?: AbortSignal,
  takesMarks = true,
): Promise<Program[]> {
  const openProgram = async (spec: ProgramSpec, index: number): Promise<Program> => {
    if (isComputed(spec)) {
      const { openComputed } = await import('../experiment/generators.js');
      const context = { seed: `${experiment.seed}/${index}`, lineBytes: experiment.machine.line, takesMarks };
      const source = await openComputed(spec, context);
      return { sources: [source], replay: spec.replay, warnings: () => source.warnings?.() ?? [] };
    }
    if ('accesses' in spec)
      return (await import('./script/script-program.js')).scriptProgram(experiment, index, signal);
    const opening = [spec.trace].flat().map((path) => open(path, { format: spec.format }));
    return { sources: await allOrNone(opening, (source) => source.close()), replay: spec.replay };
  };
  return allOrNone(experiment.workload.map(openProgram), (program) => closeWorkload([program]));
}

async function allOrNone<T>(
  opening: readonly Promise<T>[],
  close: (opened: T) => Promise<void>,
): Promise<T[]> {
  const outcomes = await Promise.allSettled(opening);
  const opened = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure === undefined) return opened;
  await Promise.all(opened.map(close));
  throw failure.reason;
}

/** Closing the programs returned closes those given. Applying the rules twice changes nothing more. */
export async function withHintRules(
  { hints }: Experiment,
  programs: readonly Program[],
): Promise<readonly Program[]> {
  if (hints.length === 0) return programs;
  const [{ RuleBook }, { hintedSource }] = await Promise.all([
    import('./hints/rule-book.js'),
    import('./hints/hinted-source.js'),
  ]);
  const book = new RuleBook(hints);
  return programs.map(({ sources, replay, warnings }, index) => ({
    sources: book.concerns(index) ? sources.map((source) => hintedSource(source, book, index)) : sources,
    replay,
    warnings: () => [...(warnings?.() ?? []), ...book.warnings()],
  }));
}

/** What the programs have to say after a run, such as that a hint rule never matched. */
export function workloadWarnings(programs: readonly Program[]): string[] {
  return [...new Set(programs.flatMap((program) => program.warnings?.() ?? []))];
}

export async function closeWorkload(programs: readonly Program[]): Promise<void> {
  await Promise.all(programs.flatMap(({ sources }) => sources.map((source) => source.close())));
}

/** Gives each thread the next free core. */
export async function placeThreads(
  experiment: Experiment,
  programs: readonly Program[],
): Promise<PlacedProgram[]> {
  checkRunnable(experiment, programs);
  const { cores } = experiment.machine;
  const placed: PlacedProgram[] = [];
  let later = programs.reduce((count, { sources }) => count + sources.length, 0);
  let firstCore = 0;
  if (later > cores) throw tooManyThreads(experiment, later, 'at least one in each trace');
  for (const { sources, replay } of programs) {
    const own: PlacedSource[] = [];
    for (const source of sources) {
      const room = cores - firstCore - --later;
      const threads = await source.threads(room);
      if (threads.length === 0)
        throw new InputError(`${source.name}: found no records, expected at least one`);
      if (threads.length > room) {
        throw tooManyThreads(
          experiment,
          cores - room + threads.length,
          `${threads.length} of them in ${source.name}`,
        );
      }
      own.push({ source, threads, firstCore });
      firstCore += threads.length;
    }
    placed.push({ sources: own, replay });
  }
  return placed;
}

export function tooManyThreads(experiment: Experiment, threads: number, where: string): InputError {
  const { cores } = experiment.machine;
  const problem = `found ${cores}, expected at least ${threads}: a core for each thread of the workload (${where})`;
  return refusal(experiment, ['machine', 'cores'], problem);
}

function checkRunnable(experiment: Experiment, programs: readonly Program[]): void {
  if (programs.length === 0) {
    throw refusal(experiment, ['workload'], 'found no program, expected at least one; or give --trace FILE');
  }
  if (experiment.alone && programs.length === 1) {
    throw refusal(experiment, ['alone'], 'found this key with one program, expected two or more');
  }
  if (experiment.limit === undefined && programs.every(({ replay }) => replay)) {
    const problem = 'found on every program and no limit, so the run would never end; set a limit';
    throw refusal(experiment, ['workload', 0, 'replay'], problem);
  }
  programs.forEach(({ sources, replay }, index) => {
    const adaptive = sources.find(({ followsTime }) => followsTime);
    const needsSameAccesses = experiment.alone ? 'alone' : usesOpt(experiment) && 'opt';
    if (adaptive && needsSameAccesses && experiment.mode === 'timing') {
      const found = `found ${adaptive.name}, whose accesses depend on the machine's timing`;
      throw refusal(
        experiment,
        ['workload', index],
        `${found}; ${needsSameAccesses} needs the same in each pass`,
      );
    }
    const once = sources.find(({ repeatable }) => !repeatable);
    if (!replay || once === undefined) return;
    throw refusal(
      experiment,
      ['workload', index, 'replay'],
      `${once.name} can be read only once; use a file`,
    );
  });
}
