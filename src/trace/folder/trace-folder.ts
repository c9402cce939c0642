import { basename } from 'node:path';
import { InputError } from '../../support/errors.js';
import { Batch } from '../batch.js';
import type { FormatReader } from '../formats/format.js';
import { loadFormat, noRecords } from '../reading/detect.js';
import { MIN_BATCH_RECORDS, type RecordReader } from '../reading/record-reader.js';
import { type DecodedTrace, type TraceFacts, TraceFile } from '../reading/trace-file.js';
import { Interleaver } from './interleaver.js';
import { EXPECTED_FOLDER, listTraceFolder, type TraceListing } from './listing.js';
import { type ThreadFile, ThreadReader } from './thread-file.js';

/** What a file says before its first record. */
interface Opening {
  readonly path: string;
  start: number | undefined;
  process: number | undefined;
}

/** A trace with a file for each thread. No thread's reading waits for another's, and none has to be looked for. */
class TraceFolder implements DecodedTrace {
  constructor(
    readonly facts: TraceFacts,
    private readonly files: readonly ThreadFile[],
  ) {}

  async threads(): Promise<number[]> {
    return this.files.map(({ thread }) => thread);
  }

  inOrder(): RecordReader {
    return new Interleaver(this.files);
  }

  byThread(): RecordReader[] {
    return this.files.map((file) => new ThreadReader(file));
  }

  /** Only its readers hold anything. */
  close(): void {}
}

/** Threads are numbered from 0 in the order in which they start, or else in that of the files' names. */
export async function openTraceFolder(path: string, named: string | undefined): Promise<DecodedTrace> {
  const listing = listTraceFolder(path);
  await checkFormats(path, listing, named);
  // An old drmemtrace has one file with all threads.
  if (listing.files.length === 1) return TraceFile.open(listing.files[0], listing.format);
  const { reader: format } = await loadFormat(listing.format, path);
  const openings: Opening[] = [];
  for (const file of listing.files) openings.push(...(await readOpening(file, format)));
  if (openings.length === 0) throw noRecords(path);
  checkOneProcess(path, openings);
  openings.sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
  const files = openings.map((opening, thread) => ({ ...opening, format, thread }));
  return new TraceFolder({ name: path, format: listing.format, repeatable: true }, files);
}

/** Traces of many formats have names that end in `.trace`, and a folder of those is no one program. */
async function checkFormats(
  path: string,
  { format, files }: TraceListing,
  named: string | undefined,
): Promise<void> {
  if (named !== undefined && named !== format)
    throw new InputError(`${path}: found a folder with the format ${named}, ${EXPECTED_FOLDER}`);
  const first = await TraceFile.open(files[0], format === 'drmemtrace' ? named : format);
  first.close();
  if (first.facts.format === format) return;
  throw new InputError(
    `${path}: found the ${first.facts.format} trace ${basename(files[0])}, ${EXPECTED_FOLDER}; ` +
      'an experiment takes other files of one program as a list, `trace: [A, B]`',
  );
}

/** Gives nothing for a file without records. */
async function readOpening(path: string, format: FormatReader): Promise<Opening[]> {
  const opening: Opening = { path, start: undefined, process: undefined };
  const reader = new ThreadReader(
    { path, format, thread: 0 },
    {
      noteTime: (index, time) => {
        if (index === 0 || opening.start === undefined) opening.start = time;
      },
      noteProcess: (id) => {
        opening.process = id;
      },
    },
  );
  try {
    const batch = new Batch(MIN_BATCH_RECORDS);
    await reader.fill(batch);
    return batch.length > 0 ? [opening] : [];
  } finally {
    reader.close();
  }
}

function checkOneProcess(path: string, openings: readonly Opening[]): void {
  const [first, ...rest] = openings.filter(({ process }) => process !== undefined);
  const other = rest.find(({ process }) => process !== first.process);
  if (!other) return;
  throw new InputError(
    `${path}: found process ${first.process} in ${basename(first.path)} and ${other.process} in ` +
      `${basename(other.path)}, expected one process; give each its own folder, as a program of its own`,
  );
}
