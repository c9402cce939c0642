import type * as z from 'zod';
import { InputError } from './errors.js';
import { readTextFile } from './text-file.js';

/** Just under the longest string that V8 can hold. */
const MAX_BYTES = 500 * 2 ** 20;
const MAX_QUOTED = 40;

export async function readJson(path: string, expected = 'what --json or a sweep writes'): Promise<unknown> {
  const text = await readTextFile(path, path, MAX_BYTES);
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/\s+/g, ' ');
    throw new InputError(`${path}: found broken JSON (${reason}), expected ${expected}`);
  }
}

/** Refuses a stored value of another version or shape. */
export function checkStored(
  value: unknown,
  place: string,
  kind: { what: string; version: number; shape: z.ZodType },
): void {
  const version = (value as { version?: unknown } | null | undefined)?.version;
  if (version === undefined) throw new InputError(`${place}: found no version, expected ${kind.what}`);
  if (version !== kind.version) {
    const advice = typeof version === 'number' && version > kind.version ? '; a newer setway wrote it' : '';
    throw new InputError(`${place}: found version ${describe(version)}, expected ${kind.version}${advice}`);
  }
  const issue = kind.shape.safeParse(value, { reportInput: true }).error?.issues[0];
  if (issue === undefined) return;
  const expected =
    issue.code === 'invalid_type'
      ? `the type ${issue.expected.replace('record', 'object')}`
      : `what ${kind.what} has there`;
  throw new InputError(
    `${place}: ${issue.path.join('.')}: found ${describe(issue.input)}, expected ${expected}`,
  );
}

export function describe(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
}
