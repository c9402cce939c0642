import { closeSync, readSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { InputError } from '../../support/errors.js';
import { describeSystemError } from '../../support/system-error.js';
import { openUnlinked } from '../../support/unlinked-file.js';

/** The temporary folder is missing or full. */
export class NoScratchSpace extends InputError {}

/** A temporary file that is made on the first write. */
export class ScratchFile {
  size = 0;
  private fd: number | undefined;

  /** `purpose` completes "a temporary file for". */
  constructor(private readonly purpose: string) {}

  /** Returns where the data starts. */
  append(data: NodeJS.ArrayBufferView): number {
    const position = this.size;
    this.write(data, position);
    this.size += data.byteLength;
    return position;
  }

  write(data: NodeJS.ArrayBufferView, position: number): void {
    this.transfer(writeSync, data, position);
  }

  read(into: NodeJS.ArrayBufferView, position: number): void {
    this.transfer(readSync, into, position);
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  private transfer(
    move: (fd: number, data: NodeJS.ArrayBufferView, at: number, length: number, position: number) => number,
    data: NodeJS.ArrayBufferView,
    position: number,
  ): void {
    try {
      this.fd ??= openUnlinked();
      for (let done = 0; done < data.byteLength; ) {
        const moved = move(this.fd, data, done, data.byteLength - done, position + done);
        if (moved === 0) throw new Error('it was cut short');
        done += moved;
      }
    } catch (error) {
      throw new NoScratchSpace(
        `${tmpdir()}: cannot hold a temporary file for ${this.purpose}: ${describeSystemError(error)}; ` +
          'set TMPDIR to a directory with room',
      );
    }
  }
}
