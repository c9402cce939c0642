import { InputError } from '../../support/errors.js';
import type { Chunks } from '../bytes/chunks.js';
import { compressionNamedBy } from './index.js';

/** The content of a file, compressed as the ending of its path says. */
export async function compressByEnding(path: string, content: Chunks, signal: AbortSignal): Promise<Chunks> {
  const compression = compressionNamedBy(path);
  if (!compression) return content;
  const compressed = await (await compression.load()).codec.compress(content, signal);
  if (compressed) return compressed;
  const { name, ending } = compression;
  throw new InputError(
    name === 'zip'
      ? `${path}: found the ending .zip, expected no compression or one of .gz, .xz, .zst, .bz2`
      : `${path}: writing ${ending} needs the ${name} program, which is not on PATH; install it, or use the ending .gz`,
  );
}
