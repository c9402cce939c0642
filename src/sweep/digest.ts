import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package-path.js';
import { describeSystemError } from '../support/system-error.js';
import { VERSION } from '../support/version.js';
import { isFolder } from '../trace/bytes/input.js';
import { listTraceFolder } from '../trace/folder/listing.js';

const ALGORITHM = 'sha256';
const DIGITS = 32;
const CHUNK_BYTES = 1 << 20;

/** A file, or the folder of a trace, as it was when a sweep began. */
export interface InputFile {
  readonly path: string;
  readonly digest: string;
  /** Changes with every write, and is cheap to compare. */
  readonly stamp: string;
}

/** Of plain data. */
export function digestOf(data: unknown): string {
  return createHash(ALGORITHM).update(JSON.stringify(data)).digest('hex').slice(0, DIGITS);
}

let build: string | undefined;

/** Of setway's version and compiled code, so that a change between releases is noticed too. */
export function buildDigest(): string {
  if (build !== undefined) return build;
  const root = packagePath('dist');
  const hash = createHash(ALGORITHM).update(VERSION);
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.js'),
  );
  for (const file of files.sort()) hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  build = hash.digest('hex').slice(0, DIGITS);
  return build;
}

export async function readInputFile(path: string, signal?: AbortSignal): Promise<InputFile> {
  const hash = createHash(ALGORITHM);
  try {
    const stamp = await stampOf(path);
    for (const file of filesOf(path)) {
      if (file !== path) hash.update(`\0${basename(file)}\0`);
      for await (const chunk of createReadStream(file, { highWaterMark: CHUNK_BYTES, signal }))
        hash.update(chunk);
    }
    return { path, stamp, digest: hash.digest('hex').slice(0, DIGITS) };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new InputError(`${path}: cannot be read: ${describeSystemError(error)}`);
  }
}

/** Rejects unless the content is still the same. */
export async function requireUnchanged({ path, digest, stamp }: InputFile): Promise<void> {
  if ((await stampOf(path).catch(() => undefined)) === stamp) return;
  if ((await readInputFile(path)).digest === digest) return;
  throw new Error(`${path} has changed since the sweep began; run the sweep again`);
}

async function stampOf(path: string): Promise<string> {
  const stamps: string[] = [];
  for (const file of filesOf(path)) {
    const { size, mtimeNs, ctimeNs } = await stat(file, { bigint: true });
    stamps.push(`${size} ${mtimeNs} ${ctimeNs}`);
  }
  return stamps.length === 1 ? stamps[0] : digestOf(stamps);
}

function filesOf(path: string): readonly string[] {
  return isFolder(path) ? listTraceFolder(path).files : [path];
}
