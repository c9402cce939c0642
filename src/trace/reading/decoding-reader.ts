import type { Batch } from '../batch.js';
import type { Chunks } from '../bytes/chunks.js';
import { asUtf8 } from '../bytes/encoding.js';
import type { Input } from '../bytes/input.js';
import { ByteWindow } from '../bytes/window.js';
import { type Decoder, type FolderListener, type FormatReader, fillLimit } from '../formats/format.js';
import { Content } from './content.js';
import { noRecords } from './detect.js';
import type { RecordReader } from './record-reader.js';

/** One pass over an input in its own order. */
export class DecodingReader implements RecordReader {
  private readonly controller = new AbortController();
  private readonly window = new ByteWindow();
  private readonly decoder: Decoder;
  private chunks: Chunks | undefined;
  private hasRecords = false;
  private ended = false;
  private failure: unknown;

  /**
   * `content` is the input's, if it is open already. Otherwise the first `fill` opens it. A file of a `folder` may
   * be without records, as that of an idle core is.
   */
  constructor(
    private readonly input: Input,
    private readonly format: FormatReader,
    private content?: Content,
    private readonly folder?: FolderListener,
  ) {
    this.decoder = format.createDecoder(this.window, input.name, folder);
  }

  async fill(batch: Batch): Promise<void> {
    if (!this.ended) {
      try {
        await this.decode(batch);
      } catch (error) {
        this.ended = true;
        this.failure = error;
      }
    }
    if (!this.ended || batch.length > 0) return;
    const failure = this.failure && (this.content ? await this.content.diagnose(this.failure) : this.failure);
    this.failure = failure;
    this.close();
    if (failure) throw failure;
  }

  close(): void {
    this.controller.abort();
    this.content?.close();
  }

  private async decode(batch: Batch): Promise<void> {
    const { input, decoder } = this;
    if (!this.content) {
      this.content = await Content.open(input, this.controller);
      await this.content.checkPackaging();
    }
    this.chunks ??= this.format.isText ? asUtf8(this.content.bytes, input.name) : this.content.bytes.rest();
    for (;;) {
      decoder.decode(batch);
      this.hasRecords ||= batch.length > 0;
      // A pipe may have nothing more for a long time, so what it gave is passed on first.
      if (batch.length >= (input.file ? fillLimit(batch) : 1)) return;
      const { done, value } = await this.chunks.next();
      if (done) break;
      this.window.append(value);
    }
    decoder.finish(batch);
    this.hasRecords ||= batch.length > 0;
    if (!this.hasRecords && !this.folder) throw noRecords(input.name);
    this.ended = batch.length < fillLimit(batch);
  }
}
