import { closeSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { InputError } from '../../support/errors.js';
import { describeSystemError } from '../../support/system-error.js';
import { openUnlinked } from '../../support/unlinked-file.js';

/** A first-in, first-out store of bytes in a temporary file. */
export class SpillFile {
  private fd: number | undefined;
  private readPosition = 0;
  private writePosition = 0;

  constructor(private readonly traceName: string) {}

  get isEmpty(): boolean {
    return this.readPosition === this.writePosition;
  }

  write(bytes: Uint8Array): void {
    this.use((fd) => {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(fd, bytes, done, bytes.length - done, this.writePosition + done);
      }
      this.writePosition += bytes.length;
    });
  }

  /** Takes the oldest `length` bytes. */
  read(into: Uint8Array, length: number): void {
    this.use((fd) => {
      if (readSync(fd, into, 0, length, this.readPosition) < length) throw new Error('it was cut short');
      this.readPosition += length;
      if (!this.isEmpty) return;
      ftruncateSync(fd);
      this.readPosition = this.writePosition = 0;
    });
  }

  /** Looks at bytes without taking them. Past the end there are fewer. */
  readAt(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    let count = 0;
    this.use((fd) => {
      count = readSync(fd, bytes, 0, length, position);
    });
    return bytes.subarray(0, count);
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    this.readPosition = this.writePosition = 0;
  }

  private use(action: (fd: number) => void): void {
    try {
      this.fd ??= openUnlinked();
      action(this.fd);
    } catch (error) {
      throw new InputError(
        `${this.traceName}: records that were read ahead cannot be kept in a temporary file in ${tmpdir()}: ` +
          `${describeSystemError(error)}; set TMPDIR to a directory with room`,
      );
    }
  }
}
