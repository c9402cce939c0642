import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { describeSystemError } from '../../support/system-error.js';
import { LogPipe } from './log-pipe.js';

const OPTIONS = [
  '--tool=lackey',
  '--quiet',
  '--basic-counts=no',
  '--trace-mem=yes',
  '--trace-sched=yes',
  // Only these show that the program forks, or replaces itself.
  '--trace-syscalls=yes',
  // A record does not say which process it is from, so no other may write to the log.
  '--trace-children=no',
  '--child-silent-after-fork=yes',
  // Otherwise a thread that spins can keep the one that it waits for from running.
  '--fair-sched=try',
  '--time-stamp=no',
  '--vgdb=no',
];

const FORWARDED_SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const;

/** How long a program that is asked to stop has for tidying up. */
const GRACE_MS = 2000;

export type Ending = { readonly status: number } | { readonly signal: NodeJS.Signals };

/** Refuses, before anything is started or written, a command that cannot be recorded. */
export function checkCommand([program]: readonly string[]): void {
  if (process.platform !== 'linux') {
    throw new InputError(`trace record: found ${process.platform}, expected Linux, where Valgrind runs`);
  }
  if (whyNotRunnable('valgrind') !== undefined) {
    throw new InputError(
      'trace record needs Valgrind, which is not on PATH; install it with "apt install valgrind" (Debian, Ubuntu), ' +
        '"dnf install valgrind" (Fedora, RHEL) or "conda install -c conda-forge valgrind" (without root)',
    );
  }
  const problem = whyNotRunnable(program);
  if (problem === undefined) return;
  const isHere = !program.includes('/') && whyNotRunnable(`./${program}`) === undefined;
  throw new InputError(
    `${program}: cannot be run: ${problem}${isHere ? `; did you mean ./${program}?` : ''}`,
  );
}

function whyNotRunnable(program: string): string | undefined {
  if (!program.includes('/')) {
    const folders = (process.env.PATH ?? '').split(delimiter);
    const isFound = folders.some((folder) => whyNotRunnable(resolve(folder, program)) === undefined);
    return isFound ? undefined : 'it is not on PATH';
  }
  try {
    accessSync(program, constants.X_OK);
    return statSync(program).isDirectory() ? 'it is a directory' : undefined;
  } catch (error) {
    return describeSystemError(error);
  }
}

/** A program under Lackey. It has this process's standard streams, and gets the signals that are sent to it. */
export class Valgrind {
  ending: Ending | undefined;
  private readonly pipe = new LogPipe();
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;
  private killer: NodeJS.Timeout | undefined;

  constructor(command: readonly string[]) {
    const log = `--log-file=${this.pipe.path.replaceAll('%', '%%')}`;
    this.watchProcess('on');
    this.child = spawn('valgrind', [...OPTIONS, log, '--', ...command], { stdio: 'inherit' });
    this.ended = once(this.child, 'exit').then(
      ([status, signal]) => {
        this.ending = signal ? { signal } : { status };
      },
      // It could not be started. A shell gives this status for that.
      () => {
        this.ending = { status: 126 };
      },
    );
  }

  /** The next bytes of the log, valid until the next call. Undefined after the program's end. */
  read(): Promise<Buffer | undefined> {
    return this.pipe.read(() => this.ending !== undefined);
  }

  /** Asks the program to end, and kills it if it does not. It can only do so while its log is read. */
  stop(): void {
    this.child.kill('SIGTERM');
    this.killer ??= setTimeout(this.kill, GRACE_MS);
  }

  /** Kills the program if it is still running. Call it once. */
  async close(): Promise<void> {
    clearTimeout(this.killer);
    this.kill();
    await this.ended;
    this.pipe.close();
    this.watchProcess('off');
  }

  private readonly kill = (): void => {
    this.child.kill('SIGKILL');
  };

  private readonly forward = (signal: NodeJS.Signals): void => {
    const isFromKeyboard = (signal === 'SIGINT' || signal === 'SIGQUIT') && isInForeground();
    // The terminal has sent that to the program too, which may take a second one to mean "at once".
    if (!isFromKeyboard) this.child.kill(signal);
  };

  private watchProcess(method: 'on' | 'off'): void {
    process[method]('exit', this.kill);
    for (const signal of FORWARDED_SIGNALS) process[method](signal, this.forward);
  }
}

/** Whether this process is in the group to which its terminal sends Ctrl-C. */
function isInForeground(): boolean {
  const status = readFileSync('/proc/self/stat', 'latin1');
  const [, , group, , , foregroundGroup] = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return group === foregroundGroup;
}
