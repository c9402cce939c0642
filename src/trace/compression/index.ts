import type { Codec } from './codec.js';

export interface Compression {
  readonly name: string;
  readonly ending: string;
  /** Matches the first bytes, written in hexadecimal. */
  readonly magic: RegExp;
  load(): Promise<{ readonly codec: Codec }>;
}

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', ending: '.gz', magic: /^1f8b08[01]/, load: () => import('./gzip.js') },
  { name: 'xz', ending: '.xz', magic: /^fd377a585a00/, load: () => import('./xz.js') },
  // A zstd file may open with a skippable frame, as those of pzstd do.
  { name: 'zstd', ending: '.zst', magic: /^(28b52ffd|5.2a4d18)/, load: () => import('./zstd.js') },
  { name: 'bzip2', ending: '.bz2', magic: /^425a683[1-9](3141|1772)/, load: () => import('./bzip2.js') },
  { name: 'zip', ending: '.zip', magic: /^504b0(304|506)/, load: () => import('./zip.js') },
];

/** How many bytes `compressionOf` needs. */
export const MAGIC_BYTES = 6;

export function compressionOf(head: Buffer): Compression | undefined {
  const hex = head.toString('hex', 0, MAGIC_BYTES);
  return COMPRESSIONS.find(({ magic }) => magic.test(hex));
}

/** A file's name in lower case, without the ending of a compression. */
export function plainName(path: string): string {
  const name = path.toLowerCase();
  return name.slice(0, name.length - (compressionNamedBy(name)?.ending.length ?? 0));
}

export function compressionNamedBy(path: string): Compression | undefined {
  return COMPRESSIONS.find(({ ending }) => path.toLowerCase().endsWith(ending));
}
