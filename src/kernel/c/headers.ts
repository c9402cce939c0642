import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import type { SourceText, Span } from './source-text.js';

const COMPILERS = ['cc', 'gcc', 'clang'];
const MAIN_FILE = '<stdin>';
const MAX_OUTPUT_BYTES = 16 << 20;

/** What the system's preprocessor made of the headers: expanded text, with their `#define`s and `#undef`s. */
export interface Headers {
  /** The compiler's own macros. */
  readonly predefined: string;
  /** By the line on which the `#include` ends. A header that was skipped as a repeat has no entry. */
  readonly included: ReadonlyMap<number, string>;
  /** Whether the name occurs in any of the headers as written. */
  mention(name: string): boolean;
}

/** `at` is the first `#include`; `defines` are NAME=VALUE. */
export function readHeaders(
  source: SourceText,
  at: Span,
  defines: readonly string[],
  includeDirs: readonly string[],
): Headers {
  const folder = existsSync(dirname(source.name)) ? dirname(source.name) : '.';
  const flags = [...defines.map((define) => `-D${define}`), ...includeDirs.map((dir) => `-I${resolve(dir)}`)];
  const included = new Map<number, string>();
  const files = new Set<string>();
  let predefined: string | undefined;
  let pending: string[] = [];
  let file = '';
  for (const line of runPreprocessor(source, at, folder, flags).split('\n')) {
    const marker = /^# (\d+) "(.*)"( \d)*$/.exec(line);
    if (!marker) {
      if (file !== MAIN_FILE) pending.push(line);
      continue;
    }
    file = marker[2];
    if (file !== MAIN_FILE) files.add(file);
    else if (pending.length > 0) {
      if (predefined === undefined) predefined = pending.join('\n');
      else included.set(Number(marker[1]) - 1, pending.join('\n'));
      pending = [];
    }
  }
  const mention = (name: string): boolean =>
    [...files]
      .map((path) => resolve(folder, path))
      .some((path) => existsSync(path) && new RegExp(`\\b${name}\\b`).test(readFileSync(path, 'latin1')));
  return { predefined: predefined ?? '', included, mention };
}

/** The text goes in by a pipe, since it may have been decoded from UTF-16. */
function runPreprocessor(source: SourceText, at: Span, folder: string, flags: readonly string[]): string {
  for (const compiler of COMPILERS) {
    const { error, status, stdout, stderr } = spawnSync(
      compiler,
      ['-E', '-dD', '-w', ...flags, '-x', 'c', '-'],
      {
        cwd: folder,
        env: { ...process.env, LC_ALL: 'C' },
        input: source.text,
        encoding: 'utf8',
        timeout: LIMITS.preprocessorSeconds * 1000,
        maxBuffer: MAX_OUTPUT_BYTES,
      },
    );
    const code = (error as NodeJS.ErrnoException | undefined)?.code;
    if (code === 'ENOENT') continue;
    if (code === 'ETIMEDOUT' || code === 'ENOBUFS') {
      throw source.error(at, `found headers beyond the limits of ${LIMITS.preprocessorSeconds} s and 16 MiB`);
    }
    if (status === 0) return stdout;
    const complaint = stderr?.split('\n').find((line) => line.includes('error')) ?? `${compiler} -E failed`;
    const text = complaint.replace(MAIN_FILE, () => source.name).replace(/(fatal )?error: /, '');
    const advice = /No such file|not found/.test(text) ? '; name its folder with -I' : '';
    throw new InputError(`${text.startsWith(source.name) ? '' : `${source.name}: `}${text}${advice}`);
  }
  throw source.error(at, `found #include, which takes a C compiler; expected cc, gcc or clang on the PATH`);
}
