import { execFileSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../support/errors.js';
import { describeSystemError } from '../../support/system-error.js';

const PIPE_BYTES = 65_536;
const LONGEST_NAP_MS = 16;

/**
 * A named pipe that Valgrind writes its log to. It is polled, for two reasons. Lackey writes each line by itself,
 * and waking a reader for each would cost more than the recording does. And the program's children inherit the
 * pipe, so its end may come long after the program's.
 */
export class LogPipe {
  readonly path: string;
  private readonly folder: string;
  private readonly fd: number;
  private readonly buffer = Buffer.allocUnsafeSlow(PIPE_BYTES);
  private isLinked = true;

  constructor() {
    let folder: string | undefined;
    try {
      folder = mkdtempSync(join(tmpdir(), 'setway-'));
      this.folder = folder;
      this.path = join(folder, 'log');
      execFileSync('mkfifo', [this.path], { stdio: 'ignore' });
      this.fd = openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
    } catch (error) {
      if (folder) rmSync(folder, { recursive: true, force: true });
      throw new InputError(
        `${tmpdir()}: cannot hold a named pipe: ${describeSystemError(error)}; ` +
          'set TMPDIR to a directory that can, and keep mkfifo on PATH',
      );
    }
  }

  /** The next bytes, valid until the next call. Undefined once the writer has ended and the pipe is empty. */
  async read(hasEnded: () => boolean): Promise<Buffer | undefined> {
    for (let nap = 1; ; nap = Math.min(2 * nap, LONGEST_NAP_MS)) {
      await setTimeout(nap);
      const isLast = hasEnded();
      const length = this.readNow();
      if (length > 0) {
        // Valgrind has it open now, so nothing need be left behind even if this process is killed.
        this.unlink();
        return this.buffer.subarray(0, length);
      }
      if (isLast) return undefined;
    }
  }

  close(): void {
    closeSync(this.fd);
    this.unlink();
  }

  private readNow(): number {
    try {
      return readSync(this.fd, this.buffer);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return 0;
      throw error;
    }
  }

  private unlink(): void {
    if (this.isLinked) rmSync(this.folder, { recursive: true, force: true });
    this.isLinked = false;
  }
}
