import { InputError } from '../../support/errors.js';
import { ByteReader, type Chunks } from '../bytes/chunks.js';
import type { Input } from '../bytes/input.js';
import { DamagedData } from '../compression/codec.js';
import { compressionOf, MAGIC_BYTES } from '../compression/index.js';

/** How far to read on, after a bad record, to learn whether the compressed data is at fault. */
const DIAGNOSIS_BYTES = 256 << 20;

const EXPECTED_PACKAGING = 'expected a trace, plain or with gzip, xz, zstd, bzip2 or zip';

const UNREADABLE: readonly (readonly [RegExp, string])[] = [
  [/^04224d18/, `lz4 data, ${EXPECTED_PACKAGING}; unpack it with lz4 -d`],
  [/^ff060000734e61507059/, `Snappy data, ${EXPECTED_PACKAGING}; unpack it first`],
  [/^(377abcaf271c|526172211a07)/, `a 7z or RAR archive, ${EXPECTED_PACKAGING}; unpack it first`],
  [/^.{514}7573746172(00|2020)/, 'a tar archive, expected one trace; unpack it first'],
];
const TAR_HEADER_BYTES = 512;

/** One pass over the decompressed bytes of an input. */
export class Content {
  private constructor(
    readonly bytes: ByteReader,
    readonly isCompressed: boolean,
    readonly name: string,
    private readonly controller: AbortController,
  ) {}

  /** Aborting `controller` ends the pass at once, also while it is being opened. */
  static async open(input: Input, controller: AbortController): Promise<Content> {
    const raw = new ByteReader(input.read(controller.signal));
    const compression = compressionOf(await raw.peek(MAGIC_BYTES));
    if (!compression) return new Content(raw, false, input.name, controller);
    const { codec } = await compression.load();
    const chunks = await codec.decompress(raw, controller.signal, input);
    return new Content(
      new ByteReader(placeDamage(chunks, input.name, compression.name)),
      true,
      input.name,
      controller,
    );
  }

  /** Refuses what is no trace in any format: nothing at all, or an archive. */
  async checkPackaging(): Promise<void> {
    const bytes = await this.bytes.peek(TAR_HEADER_BYTES);
    const head = bytes.toString('hex');
    if (head === '') throw new InputError(`${this.name}, byte 0: found an empty file, expected a trace`);
    const inner = compressionOf(bytes)?.name;
    const problem = inner
      ? `${inner} data inside compressed data, expected a trace that is packed once; unpack it first`
      : UNREADABLE.find(([magic]) => magic.test(head))?.[1];
    if (problem) throw new InputError(`${this.name}, byte 0: found ${problem}`);
  }

  /**
   * Damaged compressed data often decodes to nonsense well before its checksum is reached. Given the error
   * that the content led to, this returns the one to report.
   */
  async diagnose(error: unknown): Promise<unknown> {
    if (!this.isCompressed || !(error instanceof InputError)) return error;
    try {
      const end = this.bytes.position + DIAGNOSIS_BYTES;
      while (this.bytes.position < end && (await this.bytes.read()));
    } catch (damage) {
      if (damage instanceof InputError) return damage;
    }
    return error;
  }

  close(): void {
    this.controller.abort();
  }
}

async function* placeDamage(chunks: Chunks, name: string, compression: string): Chunks {
  let position = 0;
  try {
    for await (const chunk of chunks) {
      position += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (!(error instanceof DamagedData)) throw error;
    throw new InputError(
      `${name}, byte ${position} of the decompressed data: found the file damaged or cut short ` +
        `(${error.message}), expected intact ${compression} data`,
    );
  }
}
