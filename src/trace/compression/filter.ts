import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { type Chunks, chunksOf, writeChunk } from '../bytes/chunks.js';

/**
 * Feeds `input` to `sink` while handing out `output`. A failure of the input ends the sink, and is thrown in
 * place of whatever the output then ends with.
 */
export async function* filter(input: Chunks, sink: Writable, output: Chunks): Chunks {
  const failures: unknown[] = [];
  // A sink that refuses data says why through its output.
  sink.on('error', () => {});
  const feed = async (): Promise<void> => {
    for await (const chunk of input) if (!(await writeChunk(sink, chunk))) return;
  };
  feed()
    .catch((error) => failures.push(error))
    .then(() => sink.end());
  try {
    yield* output;
  } catch (error) {
    failures.push(error);
  }
  if (failures.length > 0) throw failures[0];
}

/**
 * Runs the input through a program, which aborting stops. Gives undefined, and leaves the input alone, if the
 * program is not on PATH. `fail` makes the error from what the program complains of.
 */
export async function filterThroughProgram(
  command: readonly string[],
  input: Chunks,
  signal: AbortSignal,
  fail: (complaint: string) => Error,
): Promise<Chunks | undefined> {
  const [program, ...args] = command;
  const child = spawn(program, args, {
    // The user's defaults could change what it does, and the locale what it says.
    env: { ...process.env, XZ_OPT: '', BZIP2: '', BZIP: '', LC_ALL: 'C' },
    // Ctrl-C must not reach it, since a recording goes on to finish its file. It ends when its pipes close.
    detached: process.platform !== 'win32',
  });
  try {
    await once(child, 'spawn');
  } catch (error) {
    if (['ENOENT', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
  const stop = (): void => {
    child.kill('SIGKILL');
    child.stdin.destroy();
  };
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop, { once: true });
  let complaint = '';
  child.stderr.on('data', (text) => {
    complaint = `${complaint}${text}`.slice(0, 1000);
  });
  const closed = new Promise((resolve) => child.once('close', resolve));
  const stdout = chunksOf(child.stdout, signal);

  async function* output(): Chunks {
    yield* stdout;
    await closed;
    if (child.signalCode) throw new Error(`${program} was stopped by ${child.signalCode}`);
    // bzip2 only warns of data after its last stream, which may be a stream with a damaged start.
    if (child.exitCode === 0 && !complaint.includes('trailing garbage')) return;
    const reason = complaint
      .trim()
      .split('\n')[0]
      .replace(/^.*stdin\S*\s*:|^bzip2:|;$/g, '')
      .trim();
    throw fail(`${program} says "${reason || `exit status ${child.exitCode}`}"`);
  }
  return filter(input, child.stdin, output());
}
