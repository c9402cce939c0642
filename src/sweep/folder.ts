import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, rmdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { streamFileAtomically } from '../support/atomic-file.js';
import { InputError } from '../support/errors.js';
import { describeSystemError } from '../support/system-error.js';
import { digestOf } from './digest.js';
import { withLock } from './lock.js';
import type { Outcome } from './outcome.js';

const FOLDER_VERSION = 1;
const MARKER = 'setway-sweep.json';
const LOCK = 'setway-sweep.lock';
const POINTS = 'points';
const DECODED = 'decoded';
export const OUTPUTS = ['results.json', 'results.csv', 'report.html'] as const;

const TEMPORARY = /^\.setway-[0-9a-f-]{36}\.tmp$/;
const DECODED_TRACE = /^setway-[0-9a-f-]{36}\.swt$/;
/** A younger temporary may be one that a Slurm task is writing. */
const ABANDONED_MILLISECONDS = 3_600_000;

/** The files of a sweep. A point's file is named by its key, a digest of all that decides its result. */
export class SweepFolder {
  readonly path: string;

  /** `name` is the path as the user wrote it. */
  constructor(readonly name: string) {
    if (name === '') throw new InputError('found an empty path, expected a folder for the results');
    this.path = resolve(name);
  }

  /** Where traces are kept in the native format while the sweep runs. */
  get decoded(): string {
    return join(this.path, DECODED);
  }

  get exists(): boolean {
    return existsSync(join(this.path, MARKER));
  }

  /** Refuses a folder of a newer version, and one in which somebody else's results would be replaced. */
  async check(): Promise<void> {
    const marker = join(this.name, MARKER);
    if (!this.exists) {
      const foreign = OUTPUTS.find((output) => existsSync(join(this.path, output)));
      if (foreign === undefined) return;
      const problem = `found ${foreign} but no ${MARKER}, expected a sweep's folder or one without results`;
      throw new InputError(`${this.name}: ${problem}`);
    }
    const { version } = ((await readIntactJson(marker)) ?? {}) as { version?: unknown };
    // A damaged marker is written anew: each point's file vouches for itself.
    if (version === undefined || version === FOLDER_VERSION) return;
    const problem = `found a sweep folder of version ${version}, expected version ${FOLDER_VERSION}`;
    throw new InputError(`${marker}: ${problem}; use a newer setway, or another folder`);
  }

  /** Makes the folder if need be, and keeps other sweeps out of it during `work`. */
  async occupy<T>(work: () => Promise<T>): Promise<T> {
    await this.check();
    await mkdir(join(this.path, POINTS), { recursive: true }).catch((error) => {
      throw new InputError(`${this.name}: cannot be made a folder: ${describeSystemError(error)}`);
    });
    return withLock(join(this.path, LOCK), async () => {
      await this.removeLeftovers();
      await this.write(MARKER, [`${JSON.stringify({ version: FOLDER_VERSION })}\n`]);
      try {
        return await work();
      } finally {
        await this.removeLeftovers();
      }
    });
  }

  /** Undefined where the point has no file, or a damaged one. */
  async readPoint(key: string): Promise<Outcome | undefined> {
    const file = await readIntactJson(join(this.path, pointFile(key)));
    const { checksum, ...outcome } = (file ?? {}) as Outcome & { checksum?: string };
    return checksum === digestOf([key, outcome]) ? outcome : undefined;
  }

  async writePoint(key: string, outcome: Outcome): Promise<void> {
    // A Slurm task may fail at a point that has since been run elsewhere.
    if (outcome.error !== undefined && (await this.readPoint(key))?.result) return;
    await this.write(pointFile(key), [
      `${JSON.stringify({ checksum: digestOf([key, outcome]), ...outcome })}\n`,
    ]);
  }

  /** Removes the files of points that are about to run, and the tables that they make out of date. */
  async forget(keys: readonly string[]): Promise<void> {
    if (keys.length === 0) return;
    for (const file of [...OUTPUTS, ...keys.map(pointFile)]) await rm(join(this.path, file), { force: true });
  }

  /** Replaces a file atomically. A failure, such as a full disk, is no fault of the input. */
  async write(file: string, content: Iterable<string>): Promise<void> {
    await streamFileAtomically(join(this.path, file), content).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      throw new Error(`${error.message}. Finished points are kept, and the same command resumes`);
    });
  }

  private async removeLeftovers(): Promise<void> {
    await removeMatching(this.decoded, [TEMPORARY, DECODED_TRACE], 0);
    await removeMatching(this.path, [TEMPORARY], ABANDONED_MILLISECONDS);
    await removeMatching(join(this.path, POINTS), [TEMPORARY], ABANDONED_MILLISECONDS);
    await rmdir(this.decoded).catch(() => {});
  }
}

/** Undefined for a file that is missing or damaged. */
export async function readIntactJson(path: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch {
    return undefined;
  }
}

function pointFile(key: string): string {
  return join(POINTS, `${key}.json`);
}

async function removeMatching(
  folder: string,
  patterns: readonly RegExp[],
  minimumAge: number,
): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (!patterns.some((pattern) => pattern.test(name))) continue;
    const status = await stat(join(folder, name)).catch(() => undefined);
    const isOld = minimumAge === 0 || Date.now() - Number(status?.mtimeMs) > minimumAge;
    if (status?.isFile() && isOld) await rm(join(folder, name), { force: true });
  }
}
