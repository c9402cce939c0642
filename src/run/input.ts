import { existsSync } from 'node:fs';
import type { Experiment } from '../experiment/experiment.js';
import type { ProgramInput } from '../experiment/input.js';
import { presetNames } from '../experiment/presets.js';
import { InputError } from '../support/errors.js';
import { pathsIn } from '../support/values.js';
import { mergeSources, type Programs } from '../trace/merge.js';
import { openTrace } from '../trace/open.js';
import type { AccessSource } from '../trace/source.js';
import { closeWorkload, openPrograms, withHintRules, workloadWarnings } from './workload.js';

/**
 * Accesses for an analysis. Text is a trace, a kernel (`gemm.c:N=512`), a generator (`zipf:size=1MiB`), or an
 * experiment, which stands for its workload. An object is an entry of `workload`.
 */
export type Input = string | ProgramInput;

export interface InputOptions {
  /** Of a trace, where it cannot be detected. */
  readonly format?: string;
  /** What a kernel lays its arrays out for; by default 64, or an experiment's own. */
  readonly line?: number;
  /** By default 1, or an experiment's own. */
  readonly seed?: number;
}

export interface OpenInput {
  /** One for each program. */
  readonly sources: readonly AccessSource[];
  /** The same with each program's files apart, for `mergePrograms`. */
  readonly programs: Programs;
  /** The line size that was asked for, or an experiment's own, or 64. */
  readonly line: number;
  /** What they read, so that no output replaces it. */
  readonly files: readonly string[];
  /** To be asked once they have been read. */
  warnings(): string[];
  close(): Promise<void>;
}

const DEFAULT_LINE = 64;
const EXPERIMENT_FILE = /\.(ya?ml|json)$/i;

export async function openInput(input: Input, options: InputOptions = {}): Promise<OpenInput> {
  if (typeof input === 'string' && isSurelyTrace(input)) {
    const source = await openTrace(input, { format: options.format });
    const sources = [source];
    const line = options.line ?? DEFAULT_LINE;
    const warnings = (): string[] => source.warnings?.() ?? [];
    return { sources, programs: [{ sources }], line, files: [input], warnings, close: () => source.close() };
  }
  const experiment = await experimentOf(input, options);
  if (experiment.workload.length === 0)
    throw new InputError(`${input}: found no workload, expected a program`);
  const programs = await withHintRules(
    experiment,
    await openPrograms(experiment, undefined, undefined, false),
  );
  const close = (): Promise<void> => closeWorkload(programs);
  try {
    const sources = await Promise.all(programs.map((program) => mergeSources(program.sources)));
    return {
      sources,
      programs,
      line: experiment.machine.line,
      files: [...(typeof input === 'string' ? [input] : []), ...pathsIn(experiment.workload)],
      warnings: () => [...unusedKeys(experiment), ...workloadWarnings(programs)],
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Opens an input that has to be one program, and closes it after `use`. */
export async function withSource<T>(
  input: Input,
  options: InputOptions,
  use: (source: AccessSource, files: readonly string[]) => Promise<T>,
): Promise<T> {
  const { sources, files, close } = await openInput(input, options);
  try {
    if (sources.length > 1) throw new InputError(`${input}: found ${sources.length} programs, expected one`);
    return await use(sources[0], files);
  } finally {
    await close();
  }
}

function unusedKeys({ warmup, limit, workload }: Experiment): string[] {
  const keys = [
    ...(warmup === 0 ? [] : ['warmup']),
    ...(limit === undefined ? [] : ['limit']),
    ...(workload.some(({ replay }) => replay) ? ['replay'] : []),
  ];
  return keys.length === 0
    ? []
    : [`the workload is read once from start to end, without its ${keys.join(' or ')}`];
}

/** Such an input has no seed, and is spared the time that loading the experiment's schema takes. */
export function isSurelyTrace(input: unknown): boolean {
  if (typeof input !== 'string') return false;
  return input === '-' || (existsSync(input) && !input.endsWith('.c') && !EXPERIMENT_FILE.test(input));
}

async function experimentOf(input: Input, { format, line, seed }: InputOptions): Promise<Experiment> {
  const { loadExperiment, loadProgram } = await import('../experiment/load.js');
  const isExperiment =
    typeof input === 'string' &&
    ((EXPERIMENT_FILE.test(input) && !input.includes('=')) || presetNames().includes(input.toLowerCase()));
  if (!isExperiment) return loadProgram(input, { format, line, seed });
  const experiment = await loadExperiment(input, { format, set: seed === undefined ? [] : [`seed=${seed}`] });
  return line === undefined ? experiment : { ...experiment, machine: { ...experiment.machine, line } };
}
