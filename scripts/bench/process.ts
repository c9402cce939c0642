import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

/** A peer that cannot read its input may spin for ever. */
const TIMEOUT_MILLISECONDS = 10 * 60_000;

/** With this set, Node parses the certificates at every start, which can double the time of `node -e 0`. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  /** Standard input: the path of a file, or a function that starts a stream. */
  readonly input?: string | (() => AsyncIterable<Uint8Array> | Iterable<Uint8Array>);
  /** A file for standard output, which is otherwise returned. */
  readonly output?: string;
}

export interface Finished {
  /** Wall time from the start of the process to its end. */
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Rejects unless the process takes all its input and succeeds. */
export async function execute({ program, args, input, output }: Command): Promise<Finished> {
  const stdin = typeof input === 'string' ? openSync(input, 'r') : input ? 'pipe' : 'ignore';
  const stdout = output === undefined ? 'pipe' : openSync(output, 'w');
  const start = performance.now();
  const child = spawn(program, args, { env, stdio: [stdin, stdout, 'pipe'], timeout: TIMEOUT_MILLISECONDS });
  for (const file of [stdin, stdout]) if (typeof file === 'number') closeSync(file);
  const feeding = typeof input === 'function' ? pipeline(input(), child.stdin as Writable) : undefined;
  const [[status, signal], printed, stderr, feedingError] = await Promise.all([
    once(child, 'close'),
    child.stdout ? text(child.stdout) : '',
    text(child.stderr as Readable),
    // A process that fails breaks the pipe, and its own message says more.
    feeding?.catch((error: Error) => error),
  ]);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0)
    throw new Error(`${program} ended with ${signal ?? `status ${status}`}: ${stderr.trim()}`);
  if (feedingError) throw feedingError;
  return { seconds, stdout: printed, stderr };
}
