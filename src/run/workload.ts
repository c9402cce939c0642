import { type Experiment, isComputed, type ProgramSpec } from '../experiment/experiment.js';
import { openTrace } from '../trace/open.js';
import type { AccessSource } from '../trace/source.js';

export interface Program {
  readonly sources: readonly AccessSource[];
  readonly replay: boolean;
  /** To be asked once it has been run. */
  warnings?(): string[];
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
