import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../support/errors.js';
import { describeSystemError } from '../../support/system-error.js';
import { type Chunks, chunksOf } from './chunks.js';

/** Large reads save system calls, but many open files must not take much memory. */
const chunkBytes = (): number => (readers <= 8 ? 262_144 : 65_536);
let readers = 0;
const STANDARD_INPUT = 0;

export interface SeekableFile {
  readonly size: number;
  readAt(position: number, length: number): Buffer;
}

/** An open file, pipe or standard input. */
export interface Input {
  readonly name: string;
  /** Present for a regular file. Anything else can be read only once. */
  readonly file: SeekableFile | undefined;
  /** The bytes from the start. Aborting ends the reading, even while it waits on a pipe. */
  read(signal: AbortSignal): Chunks;
  /** Every reading must have been aborted before. */
  close(): void;
}

export function isStandardInput(path: string): boolean {
  return path === '-' || path === '/dev/stdin';
}

export function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch {
    // Opening it will say what is wrong.
    return false;
  }
}

export async function openInput(path: string): Promise<Input> {
  const name = path === '-' ? 'standard input' : path;
  const unreadable = (error: unknown): InputError =>
    new InputError(`${name}: cannot be read: ${describeSystemError(error)}`);
  const attempt = <T>(call: () => T): T => {
    try {
      return call();
    } catch (error) {
      throw unreadable(error);
    }
  };
  // Without O_NONBLOCK, opening a FIFO would stop this thread until a writer comes.
  const flags = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);
  const fd = isStandardInput(path) ? STANDARD_INPUT : attempt(() => openSync(path, flags));
  const stats = attempt(() => fstatSync(fd));

  if (stats.isFIFO() || stats.isSocket()) {
    // A blocking read could not be cancelled, and would keep the process from exiting.
    const { Socket } = await import('node:net');
    const socket = new Socket({ fd, readable: true, writable: false });
    const read = (signal: AbortSignal): Chunks => chunksOf(socket, signal, unreadable);
    return { name, file: undefined, read, close: () => socket.destroy() };
  }

  const close = (): void => {
    if (fd !== STANDARD_INPUT) closeSync(fd);
  };
  if (stats.isCharacterDevice() && (await import('node:tty')).isatty(fd)) {
    close();
    throw new InputError(`${name}: found a terminal, expected a file or a pipe that holds a trace`);
  }
  // Standard input may stand anywhere in its file, so it is read on from there, once.
  const seekable = stats.isFile() && fd !== STANDARD_INPUT;
  const readInto = (buffer: Buffer, position: number | null): Buffer =>
    buffer.subarray(
      0,
      attempt(() => readSync(fd, buffer, 0, buffer.length, position)),
    );

  async function* read(signal: AbortSignal): Chunks {
    readers++;
    try {
      const buffer = Buffer.allocUnsafeSlow(chunkBytes());
      for (let position = 0; ; ) {
        // A read from the page cache is quicker than a trip to the thread pool, but must let other work in.
        await setImmediate();
        signal.throwIfAborted();
        const chunk = readInto(buffer, seekable ? position : null);
        if (chunk.length === 0) return;
        position += chunk.length;
        yield chunk;
      }
    } finally {
      readers--;
    }
  }
  const readAt = (position: number, length: number): Buffer => readInto(Buffer.alloc(length), position);
  return { name, file: seekable ? { size: stats.size, readAt } : undefined, read, close };
}
