import { InputError } from '../../support/errors.js';
import type { Batch } from '../batch.js';
import type { SeekableFile } from '../bytes/input.js';
import type { ByteWindow } from '../bytes/window.js';
import { BlockDecoder } from '../native/block-decoder.js';
import {
  Block,
  BlockKind,
  checksumOf,
  FILE_HEADER_BYTES,
  fileHeader,
  MAGIC,
  MAX_PAYLOAD_BYTES,
  POINTER_BYTES,
  parseEndMark,
  VERSION,
} from '../native/container.js';
import { type Decoder, type FormatReader, fillLimit } from './format.js';

class NativeDecoder implements Decoder {
  private readonly block = new BlockDecoder((at, problem) => this.refuse(at, problem));
  private state: 'header' | 'blocks' | 'ended' = 'header';
  private blocks = 0;
  private records = 0;

  constructor(
    private readonly window: ByteWindow,
    private readonly name: string,
  ) {}

  decode(batch: Batch): void {
    if (this.state === 'header' && !this.readHeader()) return;
    // More bytes are asked for only between blocks, so the window never moves under the block decoder.
    while (batch.length < fillLimit(batch) && (this.block.remaining > 0 || this.readBlock())) {
      if (this.block.remaining > 0) this.block.decode(batch);
    }
  }

  finish(): void {
    if (this.state === 'ended') return;
    const rest = this.state === 'header' ? 'the rest of the header' : 'the rest of the block';
    const expected = this.window.length > 0 ? rest : 'another block or the end mark';
    throw this.refuse(this.window.end, `the trace is cut short: found its end, expected ${expected}`);
  }

  private readHeader(): boolean {
    const { bytes, start, length } = this.window;
    if (length < FILE_HEADER_BYTES) return false;
    const magic = bytes.subarray(start, start + MAGIC.length);
    if (!magic.equals(MAGIC)) {
      const expected = `the magic number of a native trace, ${MAGIC.toString('hex')}`;
      throw this.refuse(start, `found ${magic.toString('hex')}, expected ${expected}`);
    }
    const version = bytes.readUInt32LE(start + MAGIC.length);
    if (version !== VERSION) {
      const advice = version > VERSION ? '; a newer setway may read it' : '';
      const problem = `found version ${version} of the native format, expected version ${VERSION}${advice}`;
      throw this.refuse(start + MAGIC.length, problem);
    }
    this.window.start += FILE_HEADER_BYTES;
    this.state = 'blocks';
    return true;
  }

  /** Takes the next block, if all of it is there. */
  private readBlock(): boolean {
    const { bytes, view, start, length } = this.window;
    if (this.state === 'ended' && length > 0)
      throw this.refuse(start, 'found more data, expected none after the end mark');
    if (length < Block.Payload) return false;
    const field = (offset: Block): number => bytes.readUInt32LE(start + offset);
    if (field(Block.Length) > MAX_PAYLOAD_BYTES) {
      throw this.damaged(
        `found a block of ${field(Block.Length)} bytes, expected at most ${MAX_PAYLOAD_BYTES}`,
      );
    }
    const end = start + Block.Payload + field(Block.Length);
    if (end > this.window.end) return false;

    const block = bytes.subarray(start, end);
    const checksum = checksumOf(block);
    if (checksum !== field(Block.Checksum)) {
      const [found, expected] = [checksum, field(Block.Checksum)].map((sum) => sum.toString(16));
      throw this.damaged(`found a block with checksum ${found}, expected ${expected}`);
    }
    if (field(Block.Number) !== this.blocks) {
      throw this.damaged(`found block ${field(Block.Number)}, expected block ${this.blocks}`);
    }
    if (field(Block.Kind) === BlockKind.Records) {
      this.block.begin(view, start + Block.Payload, end, field(Block.Count));
      this.records += field(Block.Count);
    } else if (field(Block.Kind) === BlockKind.End) {
      this.readEndMark(block);
    } else {
      throw this.refuse(start, `found a block of kind ${field(Block.Kind)}, expected kind 1 or 2`);
    }
    this.blocks++;
    this.window.start = end;
    return true;
  }

  private readEndMark(block: Buffer): void {
    const counts = parseEndMark(block, this.window.origin + this.window.start);
    if (!counts) throw this.damaged('found a malformed end mark, expected its threads and its own position');
    const stated = [...counts.values()].reduce((sum, records) => sum + records, 0);
    if (stated !== this.records) throw this.damaged(`found ${this.records} records, expected ${stated}`);
    this.state = 'ended';
  }

  private damaged(problem: string): InputError {
    return this.refuse(this.window.start, `the trace is damaged: ${problem}`);
  }

  private refuse(at: number, problem: string): InputError {
    return new InputError(`${this.name}, byte ${this.window.origin + at}: ${problem}`);
  }
}

/** Anything amiss gives undefined: the pass that is then made finds the place and says what is wrong. */
function readThreadCounts(file: SeekableFile): Map<number, number> | undefined {
  if (!file.readAt(0, FILE_HEADER_BYTES).equals(fileHeader())) return undefined;
  const pointer = file.readAt(file.size - POINTER_BYTES, POINTER_BYTES);
  const position = pointer.length === POINTER_BYTES ? Number(pointer.readBigUInt64LE()) : file.size;
  const payloadBytes = file.size - position - Block.Payload;
  if (payloadBytes < 0 || payloadBytes > MAX_PAYLOAD_BYTES) return undefined;
  const block = file.readAt(position, Block.Payload + payloadBytes);
  const counts =
    checksumOf(block) === block.readUInt32LE(Block.Checksum) ? parseEndMark(block, position) : undefined;
  return counts?.size ? counts : undefined;
}

export const reader: FormatReader = {
  isText: false,
  hasThreads: true,
  createDecoder: (window, name) => new NativeDecoder(window, name),
  readThreadCounts,
};
