import { streamFileAtomically } from '../support/atomic-file.js';
import { InputError } from '../support/errors.js';
import type { Chunks } from './bytes/chunks.js';
import { compressByEnding } from './compression/by-ending.js';
import { plainName } from './compression/index.js';
import type { BatchStream } from './source.js';
import type { Encoder } from './writers/encoder.js';
import { formatNamedBy, namesUnwrittenFormat, WRITERS, type WrittenFormat } from './writers/index.js';

export interface WriteOptions {
  /** By default that of the path's ending, or else native. */
  readonly format?: WrittenFormat;
  /** Hears what the format could not hold. Without it, such a trace is refused. */
  warn?(message: string): void;
}

/**
 * Writes a stream's records to a file, all or nothing, and closes the stream. The path's ending chooses the
 * compression, and what comes before it the format: `.trace` and `.txt` are text, and `.xdin` and `.champsim` are those.
 */
export async function writeTrace(
  path: string,
  records: BatchStream,
  options: WriteOptions = {},
): Promise<void> {
  const controller = new AbortController();
  try {
    const format = options.format ?? formatFor(path);
    const encoder: Encoder = await WRITERS[format].create(path);
    const content = encode(records, encoder, `${path}: ${format}`, options.warn);
    await streamFileAtomically(path, await compressByEnding(path, content, controller.signal));
  } finally {
    controller.abort();
    await records.close();
  }
}

const EXPECTED_ENDING = 'expected .swt, .trace, .xdin or .champsim';
/** No command would read a file of such a name as a trace. */
const EXPERIMENT_OR_KERNEL = /\.(ya?ml|json|c)$/i;

function formatFor(path: string): WrittenFormat {
  if (EXPERIMENT_OR_KERNEL.test(path))
    throw new InputError(`${path}: found the name of an experiment or a kernel, ${EXPECTED_ENDING}`);
  if (/\.csv$/.test(plainName(path)))
    throw new InputError(
      `${path}: found the name of a CSV file, which no memory trace is; ${EXPECTED_ENDING}`,
    );
  if (!namesUnwrittenFormat(path)) return formatNamedBy(path) ?? 'native';
  throw new InputError(`${path}: found the name of a format that is only read, ${EXPECTED_ENDING}`);
}

async function* encode(
  records: BatchStream,
  encoder: Encoder,
  subject: string,
  warn: WriteOptions['warn'],
): Chunks {
  for (let batch = await records.next(); batch; batch = await records.next()) {
    yield* encoder.encode(batch);
    // Refused at once, and not after hours of recording or simulating.
    if (!warn && encoder.losses?.describe().length) break;
  }
  const rest = [...encoder.finish()];
  const losses = encoder.losses?.describe() ?? [];
  if (losses.length > 0) {
    const message = `${subject} cannot hold all of this trace: ${losses.join(', ')}`;
    if (!warn)
      throw new InputError(`${message}; write .swt, from which \`setway trace convert\` makes the rest`);
    warn(message);
  }
  yield* rest;
}
