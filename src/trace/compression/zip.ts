import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';
import { InputError } from '../../support/errors.js';
import { ByteReader, type Chunks } from '../bytes/chunks.js';
import type { Input, SeekableFile } from '../bytes/input.js';
import { SpillFile } from '../bytes/spill-file.js';
import { quote } from '../quote.js';
import { type Codec, DamagedData } from './codec.js';
import { decompressGzip } from './gzip.js';

const enum Method {
  Stored = 0,
  Deflated = 8,
}

/** The most that one stored block of deflate holds. */
const PIECE_BYTES = 0xffff;
const GZIP_HEADER = Buffer.from('1f8b08000000000000ff', 'hex');
const MAX_MEMBERS = 100_000;
/** Folders, and what macOS adds to an archive. */
const NO_CONTENT = /[/\\]$|^__MACOSX\/|(^|\/)\.DS_Store$/;
/** drmemtrace cuts a trace into members with these names. */
const CHUNK = /^chunk\.(\d+)$/;

interface Member {
  readonly name: string;
  readonly entry: Entry;
}

class DirectoryReader extends RandomAccessReader {
  constructor(private readonly file: SeekableFile) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    try {
      const count = position < this.file.size ? this.file.readAt(position, length).copy(buffer, offset) : 0;
      process.nextTick(done, null, count);
    } catch (error) {
      process.nextTick(done, error);
    }
  }
}

async function* decompress(input: ByteReader, signal: AbortSignal, { file, name }: Input): Chunks {
  const archive = file ?? (await keep(input, signal, name));
  yield* decompressGzip(new ByteReader(asGzip(archive, signal, name)), signal);
}

/** An archive's directory is at its end, so one from a pipe has to be stored first. */
async function keep(input: ByteReader, signal: AbortSignal, name: string): Promise<SeekableFile> {
  const spill = new SpillFile(name);
  signal.addEventListener('abort', () => spill.close(), { once: true });
  for await (const chunk of input.rest()) {
    signal.throwIfAborted();
    spill.write(chunk);
  }
  return { size: input.position, readAt: (position, length) => spill.readAt(position, length) };
}

/**
 * The trace's members, each framed as a member of gzip, which has the same coding and the same checksum. So zlib
 * checks the content, which yauzl does not.
 */
async function* asGzip(file: SeekableFile, signal: AbortSignal, name: string): Chunks {
  // The descriptor of a pass that has been closed may be another file's by now.
  const readAt: SeekableFile['readAt'] = (position, length) => {
    signal.throwIfAborted();
    return file.readAt(position, length);
  };
  try {
    const reader = new DirectoryReader({ size: file.size, readAt });
    const zip = await fromRandomAccessReaderPromise(reader, file.size, {
      autoClose: false,
      decodeStrings: false,
    });
    for (const { entry } of chooseMembers(await listMembers(zip, name), name)) {
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      yield* frame(entry, (offset, length) => readAt(fileDataStart + offset, length));
    }
  } catch (error) {
    if (error instanceof InputError || signal.aborted) throw error;
    throw new DamagedData(`yauzl says "${(error as Error).message.split('. ')[0]}"`);
  }
}

function* frame(entry: Entry, readAt: SeekableFile['readAt']): Iterable<Uint8Array> {
  const isStored = entry.compressionMethod === Method.Stored;
  yield GZIP_HEADER;
  for (let at = 0; at < entry.compressedSize; at += PIECE_BYTES) {
    const piece = readAt(at, Math.min(PIECE_BYTES, entry.compressedSize - at));
    if (isStored) yield storedBlockHeader(piece.length, false);
    yield piece;
  }
  if (isStored) yield storedBlockHeader(0, true);
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32);
  trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
  yield trailer;
}

/** RFC 1951, section 3.2.4. */
function storedBlockHeader(length: number, isLast: boolean): Uint8Array {
  return Uint8Array.of(Number(isLast), length, length >> 8, ~length, ~length >> 8);
}

async function listMembers(zip: ZipFile, archive: string): Promise<Member[]> {
  if (zip.entryCount > MAX_MEMBERS) {
    throw new InputError(`${archive}: found ${zip.entryCount} zip members, expected at most ${MAX_MEMBERS}`);
  }
  const members: Member[] = [];
  for await (const entry of zip.eachEntry()) {
    const name = entry.fileNameRaw.toString();
    if (NO_CONTENT.test(name)) continue;
    const method = entry.compressionMethod;
    if (entry.isEncrypted() || (method !== Method.Stored && method !== Method.Deflated)) {
      const how = entry.isEncrypted() ? 'encrypted' : `packed by zip's method ${method}`;
      throw new InputError(
        `${archive}: found ${quote(name)} ${how}, expected it stored or deflated; unpack it first`,
      );
    }
    members.push({ name, entry });
  }
  return members;
}

/** The one file of an archive, or all its chunks in their order. */
function chooseMembers(members: Member[], archive: string): Member[] {
  if (members.length === 0 || !members.every(({ name }) => CHUNK.test(name))) {
    if (members.length === 1) return members;
    const first = members.length > 0 ? `, such as ${quote(members[0].name)}` : '';
    throw new InputError(
      `${archive}: found a zip archive of ${members.length} files${first}, expected one trace; unpack it first`,
    );
  }
  const numberOf = ({ name }: Member): number => Number(CHUNK.exec(name)?.[1]);
  members.sort((a, b) => numberOf(a) - numberOf(b));
  const gap = members.findIndex((member, index) => numberOf(member) !== index);
  if (gap < 0) return members;
  throw new InputError(
    `${archive}: found the zip member ${quote(members[gap].name)}, expected chunk ${gap} before it`,
  );
}

export const codec: Codec = {
  decompress: async (input, signal, origin) => decompress(input, signal, origin),
  compress: async () => undefined,
};
