import type { Path } from '../support/values.js';
import {
  type Experiment,
  FROM_A_SCRIPT,
  type ProgramSpec,
  type ScriptProgram,
  type TraceProgram,
} from './experiment.js';
import type { Site } from './generators.js';
import { CORES } from './keys.js';
import { computedProgramOf } from './program-argument.js';
import { PROGRAM_KEYS, scriptProgramSchema, traceProgramSchema } from './schema.js';
import type { Written } from './written.js';

const STANDARD_INPUT = '-';

export async function resolveWorkload(
  programs: number,
  written: Written,
  site: Site,
): Promise<ProgramSpec[]> {
  const workload: ProgramSpec[] = [];
  const standardInput = { isTaken: false };
  for (let index = 0; index < programs; index++) {
    const has = (key: string): boolean => written.has(['workload', index, key]);
    if (has('generator') || has('kernel')) {
      const { resolveComputed } = await import('./generators.js');
      workload.push((await resolveComputed(written, ['workload', index], PROGRAM_KEYS, site)) as ProgramSpec);
    } else if (has('accesses')) workload.push(resolveScriptProgram(index, written));
    else {
      workload.push(resolveTraceProgram(index, written, standardInput));
      await refuseComputed(['workload', index, 'trace'], written);
    }
  }
  return workload;
}

/** Refuses a pin to a core that does not exist, or without time slices to one that is taken. */
export function checkPins({ workload, machine, timeSlice }: Experiment, written: Written): void {
  const taken = new Set<number>();
  workload.forEach(({ cores = [] }, index) => {
    const refuse = (problem: string, cause: Path): Error =>
      written.refuse(['workload', index, 'cores'], problem, [cause]);
    for (const core of cores) {
      if (core >= machine.cores)
        throw refuse(`found ${core}, expected a core from 0 to ${machine.cores - 1}`, CORES);
      if (taken.has(core) && timeSlice === undefined) {
        throw refuse(`found core ${core} a second time, expected one thread on it; or set timeSlice`, [
          'timeSlice',
        ]);
      }
      taken.add(core);
    }
  });
}

function resolveTraceProgram(
  index: number,
  written: Written,
  standardInput: { isTaken: boolean },
): TraceProgram {
  const { trace, ...others } = written.parse(traceProgramSchema, ['workload', index], (key) =>
    key.at(-1) === 'trace' && !written.has(key)
      ? '. A program has one of the keys trace, generator and kernel'
      : '',
  );
  const resolveFile = (file: string, path: Path): string => {
    if (file.endsWith('.c'))
      throw written.refuse(path, `found the C file ${file}, expected it under the key kernel`);
    if (file !== STANDARD_INPUT) return written.absolute(path, file);
    if (standardInput.isTaken)
      throw written.refuse(path, 'found standard input a second time, expected it once');
    if (others.replay) {
      const problem = 'found replay of standard input, which can be read only once; expected a file';
      throw written.refuse(['workload', index, 'replay'], problem, [path]);
    }
    standardInput.isTaken = true;
    return file;
  };
  const path = ['workload', index, 'trace'];
  const files =
    typeof trace === 'string'
      ? resolveFile(trace, path)
      : trace.map((file, position) => resolveFile(file, [...path, position]));
  return { trace: files, ...others };
}

async function refuseComputed(path: Path, written: Written): Promise<void> {
  const name = written.scalar(path);
  if (typeof name !== 'string' || !(await computedProgramOf(name, written.origin(path)))) return;
  throw written.refuse(path, `found no file ${name}, expected a trace; or use the key generator or kernel`);
}

function resolveScriptProgram(index: number, written: Written): ScriptProgram {
  const { accesses, threads, cores, replay } = written.parse(scriptProgramSchema, ['workload', index]);
  if (typeof accesses !== 'function' && !Array.isArray(accesses)) {
    const problem = 'which can be read only once; expected an array, or a function that returns the accesses';
    if (replay)
      throw written.refuse(['workload', index, 'replay'], `found replay of an iterable, ${problem}`);
    for (let earlier = 0; earlier < index; earlier++) {
      if (written.scalar(['workload', earlier, 'accesses']) !== accesses) continue;
      throw written.refuse(
        ['workload', index, 'accesses'],
        `found the iterable of program ${earlier}, ${problem}`,
      );
    }
  }
  return { accesses: FROM_A_SCRIPT, threads, cores, replay };
}
