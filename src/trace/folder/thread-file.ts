import type { Batch } from '../batch.js';
import { type Input, openInput } from '../bytes/input.js';
import type { FolderListener, FormatReader } from '../formats/format.js';
import { DecodingReader } from '../reading/decoding-reader.js';
import type { RecordReader } from '../reading/record-reader.js';

/** A file of a folder, and the thread that it is. */
export interface ThreadFile {
  readonly path: string;
  readonly format: FormatReader;
  readonly thread: number;
  /** The time of its first record, in a format that has times. */
  readonly start: number | undefined;
}

const DEAF: FolderListener = { noteTime: () => {}, noteProcess: () => {} };

/** One pass over a thread's file. It holds the file only while it reads, since a folder may have thousands. */
export class ThreadReader implements RecordReader {
  private input: Input | undefined;
  private pass: DecodingReader | undefined;
  private isClosed = false;

  constructor(
    private readonly file: Omit<ThreadFile, 'start'>,
    private readonly listener = DEAF,
  ) {}

  async fill(batch: Batch): Promise<void> {
    if (!this.pass && !this.isClosed) await this.open();
    await this.pass?.fill(batch);
    batch.threads.fill(this.file.thread, 0, batch.length);
    if (batch.length === 0) this.close();
  }

  close(): void {
    this.isClosed = true;
    this.pass?.close();
    this.input?.close();
    this.pass = undefined;
    this.input = undefined;
  }

  private async open(): Promise<void> {
    this.input = await openInput(this.file.path);
    if (this.isClosed) this.close();
    else this.pass = new DecodingReader(this.input, this.file.format, undefined, this.listener);
  }
}
