import { type Dirent, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../support/errors.js';
import { describeSystemError } from '../../support/system-error.js';
import { isFolder } from '../bytes/input.js';
import { plainName } from '../compression/index.js';
import type { FormatName } from '../formats/index.js';
import { CS4223_NAME } from '../formats/text-signatures.js';
import { quote } from '../quote.js';
import { MAX_TRACE_THREADS } from '../thread-counter.js';

/** The formats that have a file for each thread, and the names of those files, in lower case and uncompressed. */
const FILE_NAMES: ReadonlyMap<FormatName, RegExp> = new Map([
  // With packings that cannot be read, so that the message names them.
  ['drmemtrace', /\.(trace|memtrace)(\.sz|\.lz4)?$/],
  ['cs4223', CS4223_NAME],
] as const);

export const EXPECTED_FOLDER =
  'expected a trace file, or the folder of a drmemtrace (*.trace.zip and the like) or cs4223 trace (NAME_0.data, ...)';

export interface TraceListing {
  readonly format: FormatName;
  /** In the order of their names, with numbers by their value. */
  readonly files: readonly string[];
}

/** The files of the trace in a folder. drmemtrace's own folder, which has them in `trace/`, will do as well. */
export function listTraceFolder(path: string): TraceListing {
  const folder = isFolder(join(path, 'trace')) ? join(path, 'trace') : path;
  const entries = entriesOf(folder).filter(({ name }) => !name.startsWith('.'));
  const { compare } = new Intl.Collator('en', { numeric: true });
  const listings = [...FILE_NAMES].flatMap(([format, pattern]) => {
    const names = entries.flatMap((entry) =>
      !entry.isDirectory() && pattern.test(plainName(entry.name)) ? [entry.name] : [],
    );
    return names.length > 0 ? [{ format, names: names.sort(compare) }] : [];
  });
  if (listings.length === 0) throw new InputError(`${folder}: ${describeWithoutTrace(folder, entries)}`);
  const [{ format, names }, other] = listings;
  const stranger = other?.names[0] ?? (format === 'cs4223' ? fileOfAnotherProgram(names) : undefined);
  if (stranger !== undefined) {
    throw new InputError(
      `${folder}: found ${quote(names[0])} and ${quote(stranger)}, expected the files of one program`,
    );
  }
  checkEachOnce(folder, names);
  return { format, files: names.map((name) => join(folder, name)) };
}

/** What reading a path as a trace would read: the files of a trace's folder, or else the path itself. */
export function filesBehind(path: string): readonly string[] {
  try {
    return isFolder(path) ? listTraceFolder(path).files : [path];
  } catch (error) {
    if (error instanceof InputError) return [path];
    throw error;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot be read: ${describeSystemError(error)}`);
  }
}

function describeWithoutTrace(folder: string, entries: readonly Dirent[]): string {
  if (existsSync(join(folder, 'raw')) || entries.some(({ name }) => /\.raw(\.\w+)?$/.test(name))) {
    return (
      "found drmemtrace's raw files alone, expected the folder trace/ beside raw/; " +
      '`drrun -t drmemtrace -indir FOLDER` makes it'
    );
  }
  const window = entries.find(({ name }) => /^window\.\d+$/.test(name));
  if (window)
    return `found a folder for each window of tracing, expected one of them, such as ${window.name}`;
  return `found a folder without a trace, ${EXPECTED_FOLDER}`;
}

function fileOfAnotherProgram(names: readonly string[]): string | undefined {
  const programOf = (name: string): string => plainName(name).replace(CS4223_NAME, '');
  return names.find((name) => programOf(name) !== programOf(names[0]));
}

/** A file that was unpacked beside its archive would run as a thread of its own. */
function checkEachOnce(folder: string, names: readonly string[]): void {
  if (names.length > MAX_TRACE_THREADS) {
    throw new InputError(
      `${folder}: found ${names.length} files of threads, expected at most ${MAX_TRACE_THREADS}`,
    );
  }
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.size === seen.add(plainName(name)).size) {
      throw new InputError(
        `${join(folder, name)}: found this thread's file twice, packed in two ways; expected it once`,
      );
    }
  }
}
