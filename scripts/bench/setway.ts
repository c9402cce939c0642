import type { Result } from '../../src/run/result/result.js';
import { packagePath } from '../../src/support/package-path.js';
import type { Stopwatch } from './stopwatch.js';

export interface NodeCommand {
  readonly program: string;
  readonly args: readonly string[];
}

export interface Run {
  /** A file or a preset. */
  readonly experiment: string;
  /** Of a list, each is a program. */
  readonly trace: string | readonly string[];
  readonly format: string;
  readonly set?: Readonly<Record<string, string | number>>;
}

/** The built command line, as users run it. */
export function setway(...args: string[]): NodeCommand {
  return { program: process.execPath, args: [packagePath('dist/cli/main.js'), ...args] };
}

export function setwayRun({ experiment, trace, format, set = {} }: Run): NodeCommand {
  const settings = Object.entries(set).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
  const traces = [trace].flat().flatMap((path) => ['--trace', path]);
  return setway('run', experiment, ...traces, '--format', format, ...settings, '--json', '-');
}

export async function timeRun(stopwatch: Stopwatch, run: Run): Promise<{ seconds: number; result: Result }> {
  const { seconds, stdout } = await stopwatch.best(setwayRun(run));
  return { seconds, result: JSON.parse(stdout) };
}

/** Guards against timing a run that did less than it was given. */
export function requireAccesses({ cores }: Result, expected: number): void {
  const found = cores.reduce((sum, core) => sum + core.loads + core.stores + core.fetches + core.atomics, 0);
  if (found !== expected) throw new Error(`setway simulated ${found} accesses, expected ${expected}`);
}
