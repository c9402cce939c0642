import { fstatSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { filesBehind } from './folder/listing.js';

/**
 * Refuses an output that is one of `others` under any name, or a file of a trace's folder among them. Among those,
 * `-` is standard input.
 */
export async function checkDistinct(
  subject: string,
  path: string,
  others: readonly (string | undefined)[],
): Promise<void> {
  const own = await identityOf(path);
  if (own === undefined) return;
  for (const other of others.flatMap((each) => (each === undefined ? [] : filesBehind(each)))) {
    if ((await identityOf(other)) === own) {
      throw new InputError(
        `${subject}: found ${path}, which this command also uses; expected a file of its own`,
      );
    }
  }
}

/** The same for all links to a file. Undefined for a device or a pipe, which has no content to lose. */
async function identityOf(path: string): Promise<string | undefined> {
  const status =
    path === '-' ? fstatSync(0, { bigint: true }) : await stat(path, { bigint: true }).catch(() => undefined);
  if (status) return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  return join(await realpath(dirname(path)).catch(() => resolve(dirname(path))), basename(path));
}
