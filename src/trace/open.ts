import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../support/errors.js';
import { isStandardInput } from './bytes/input.js';
import { compressionOf, MAGIC_BYTES } from './compression/index.js';
import { FileSource, type TraceSource } from './trace-source.js';

export type { TraceSource };

/** A plain file up to this size is decoded in less time than a worker takes to start. */
const IN_PLACE_BYTES = 64 << 10;

let standardInputTaken = false;

/**
 * Opens a trace file or folder, a pipe, or `-` for standard input. The compression is found from the content, and so is
 * the format unless it is named. Bad input rejects with an InputError, here or from a stream that reaches it.
 */
export async function openTrace(path: string, options: { format?: string } = {}): Promise<TraceSource> {
  if (isStandardInput(path)) {
    if (standardInputTaken) throw new InputError('standard input can be read only once; use a file');
    standardInputTaken = true;
  } else if (isTiny(path)) {
    const [{ openHere }, { decodeInPlace }] = await Promise.all([
      import('./reading/open-here.js'),
      import('./reading/in-place.js'),
    ]);
    return new FileSource(decodeInPlace(await openHere(path, options.format)));
  }
  const { openOnWorker } = await import('./worker/remote.js');
  return new FileSource(await openOnWorker(path, options.format));
}

/** Starts a decoding thread now if these traces will need one, so that it is ready by the time they are opened. */
export async function prepareFor(paths: readonly string[]): Promise<void> {
  if (paths.some((path) => isStandardInput(path) || !isTiny(path)))
    (await import('./worker/pool.js')).chooseWorker();
}

function isTiny(path: string): boolean {
  let fd: number | undefined;
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > IN_PLACE_BYTES) return false;
    const head = Buffer.alloc(MAGIC_BYTES);
    fd = openSync(path, 'r');
    readSync(fd, head);
    return compressionOf(head) === undefined;
  } catch {
    // Opening it will say what is wrong, and needs no worker for that.
    return true;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
