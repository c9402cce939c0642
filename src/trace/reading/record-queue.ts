import type { Batch } from '../batch.js';
import { SpillFile } from '../bytes/spill-file.js';
import { BlockDecoder } from '../native/block-decoder.js';
import { BlockEncoder } from '../native/block-encoder.js';
import { MAX_RECORD_BYTES } from '../native/coding.js';

const BLOCK_BYTES = 16_384;
/** A stored block starts with its length and its number of records. */
const HEADER_BYTES = 8;

/** The memory that some queues may still fill before they turn to the disk. */
export interface MemoryBudget {
  bytes: number;
}

/** Holds any number of records, first in, first out, coded as in a native trace. */
export class RecordQueue {
  length = 0;
  private readonly encoder = new BlockEncoder(BLOCK_BYTES);
  private readonly decoder = new BlockDecoder(
    (_, problem) => new Error(`a queued block is damaged: ${problem}`),
  );
  /** Oldest are the block being decoded, then these, then the file's, then the block being encoded. */
  private readonly blocks: Uint8Array[] = [];
  private readonly file: SpillFile;
  private readonly current = new Uint8Array(BLOCK_BYTES + MAX_RECORD_BYTES);
  private readonly view = new DataView(this.current.buffer);

  constructor(
    traceName: string,
    private readonly budget: MemoryBudget,
  ) {
    this.file = new SpillFile(traceName);
  }

  push(batch: Batch, index: number): void {
    if (this.encoder.isFull) this.store();
    this.encoder.add(batch, index);
    this.length++;
  }

  /** Moves records into the batch until it is full or the queue is empty. */
  shiftInto(batch: Batch): void {
    while (this.length > 0 && batch.length < batch.capacity) {
      if (this.decoder.remaining === 0) this.load();
      const before = batch.length;
      this.decoder.decode(batch);
      this.length -= batch.length - before;
    }
  }

  /** Drops what is left. The queue cannot be used again. */
  close(): void {
    for (const block of this.blocks.splice(0)) this.budget.bytes += block.length;
    this.file.close();
    this.length = 0;
  }

  private store(): void {
    const { records } = this.encoder;
    const payload = this.encoder.take();
    const block = new Uint8Array(HEADER_BYTES + payload.length);
    new Int32Array(block.buffer, 0, 2).set([payload.length, records]);
    block.set(payload, HEADER_BYTES);
    if (this.file.isEmpty && this.budget.bytes >= block.length) {
      this.budget.bytes -= block.length;
      this.blocks.push(block);
    } else {
      this.file.write(block);
    }
  }

  private load(): void {
    const { current, view, decoder, encoder, file } = this;
    const block = this.blocks.shift();
    if (block) {
      const [length, records] = new Int32Array(block.buffer, 0, 2);
      current.set(block.subarray(HEADER_BYTES));
      this.budget.bytes += block.length;
      decoder.begin(view, 0, length, records);
    } else if (!file.isEmpty) {
      file.read(current, HEADER_BYTES);
      const [length, records] = new Int32Array(current.buffer, 0, 2);
      file.read(current, length);
      decoder.begin(view, 0, length, records);
    } else {
      const { records } = encoder;
      const payload = encoder.take();
      current.set(payload);
      decoder.begin(view, 0, payload.length, records);
    }
  }
}
