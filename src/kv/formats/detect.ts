import { InputError } from '../../support/errors.js';
import { ByteReader } from '../../trace/bytes/chunks.js';
import { asUtf8 } from '../../trace/bytes/encoding.js';
import { MAX_LINE_BYTES } from '../../trace/formats/line-decoder.js';
import type { RequestBatch } from '../requests.js';
import { Role } from './columns.js';
import { findLayout, type LayoutOptions, refuseTimeUnit } from './layout.js';
import type { KvFormat } from './names.js';
import { looksLikeOracleGeneral, readOracleGeneral } from './oracle-general.js';
import { lineTooLong, readText } from './text.js';

const BINARY_SAMPLE_BYTES = 4096;
/** Holds the longest line that is allowed. */
const TEXT_SAMPLE_BYTES = 2 * MAX_LINE_BYTES;

/** One reading of a trace, of which only the start has been looked at. */
export interface Reading {
  readonly format: KvFormat;
  readonly lacksSizes: boolean;
  readonly onlyGets: boolean;
  readonly batches: AsyncIterable<RequestBatch>;
}

/** Reads decompressed bytes in the format that the user named, or else in the one that they show. */
export async function startReading(bytes: ByteReader, options: LayoutOptions): Promise<Reading> {
  const { name, format, warn } = options;
  const head = Buffer.from(await bytes.peek(BINARY_SAMPLE_BYTES));
  if (format === 'oracle-general' || (format === undefined && looksLikeOracleGeneral(head))) {
    if (!head.includes(0) && !looksLikeOracleGeneral(head)) {
      throw new InputError(`${name}, byte 0: found text, expected the binary records of oracleGeneral`);
    }
    refuseTimeUnit(options, 'oracleGeneral counts seconds');
    return {
      format: 'oracle-general',
      lacksSizes: false,
      onlyGets: true,
      batches: readOracleGeneral(bytes, name, warn),
    };
  }
  const text = new ByteReader(asUtf8(bytes, name));
  const sample = (await text.peek(TEXT_SAMPLE_BYTES)).toString('latin1');
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  if (/[\0-\x08]/.test(sample.slice(0, BINARY_SAMPLE_BYTES))) {
    const found = head.toString('hex', 0, 16).replace(/..\B/g, '$& ');
    const expected = format ?? 'text or oracleGeneral; if it is the latter, say --format oracle-general';
    throw new InputError(`${name}, byte 0: found binary data (${found}), expected ${expected}`);
  }
  const lines = sample.split(/\r\n?|\n/);
  const long = lines.findIndex((line) => line.length > MAX_LINE_BYTES);
  if (long >= 0) throw lineTooLong(name, long + 1);
  // The sample's end may cut its last line.
  const layout = findLayout(sample.length < TEXT_SAMPLE_BYTES ? lines : lines.slice(0, -1), options);
  const lacksSizes = !layout.roles.includes(Role.ValueSize);
  const onlyGets = !layout.roles.includes(Role.Op) && !layout.roles.includes(Role.Ttl);
  return { format: layout.format, lacksSizes, onlyGets, batches: readText(text, name, layout) };
}
