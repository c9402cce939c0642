import { streamFileAtomically } from '../support/atomic-file.js';
import { InputError } from '../support/errors.js';
import type { Chunks } from '../trace/bytes/chunks.js';
import { compressByEnding } from '../trace/compression/by-ending.js';
import { plainName } from '../trace/compression/index.js';
import { formatNamedBy, namesUnwrittenFormat } from '../trace/writers/index.js';
import type { WrittenFormat } from './formats/names.js';
import type { RequestSource } from './requests.js';
import { CsvEncoder, TwitterEncoder } from './writers/csv.js';
import { encodeOracleGeneral } from './writers/oracle-general.js';

/**
 * Writes requests to a file, all or nothing; `-` is standard output. The path's ending chooses the compression
 * and, unless one is given, the format.
 */
export async function writeRequests(
  path: string,
  source: RequestSource,
  format?: WrittenFormat,
): Promise<void> {
  const controller = new AbortController();
  try {
    const content = await compressByEnding(
      path,
      encode(source, format ?? formatOfName(path)),
      controller.signal,
    );
    await streamFileAtomically(path === '-' ? '/dev/stdout' : path, content);
  } finally {
    controller.abort();
  }
}

function formatOfName(path: string): WrittenFormat {
  if (formatNamedBy(path) || namesUnwrittenFormat(path)) {
    throw new InputError(
      `${path}: found the name of a memory trace, expected .csv, .twitter or .oracleGeneral for key-value requests`,
    );
  }
  const name = plainName(path);
  if (/\.(oracle-?general|bin)$/.test(name)) return 'oracle-general';
  return /\.twitter(\.csv)?$/.test(name) ? 'twitter' : 'csv';
}

async function* encode(source: RequestSource, format: WrittenFormat): Chunks {
  if (format === 'oracle-general') return yield* encodeOracleGeneral(source);
  const encoder = format === 'csv' ? new CsvEncoder() : new TwitterEncoder();
  for await (const batch of source.batches()) yield* encoder.encode(batch);
}
