import { fstatSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';

/** The same for all links to a file; `-` is standard input. Undefined for a device or a pipe, which has no content to lose. */
export async function identityOf(path: string): Promise<string | undefined> {
  const status =
    path === '-' ? fstatSync(0, { bigint: true }) : await stat(path, { bigint: true }).catch(() => undefined);
  if (status) return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  return join(await realpath(dirname(path)).catch(() => resolve(dirname(path))), basename(path));
}
