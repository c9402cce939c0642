import { stat } from 'node:fs/promises';
import { presetNames } from '../experiment/presets.js';
import { checkDistinct as checkDistinctFiles } from '../support/distinct-files.js';
import { InputError } from '../support/errors.js';
import { checkWritable } from '../support/writable.js';
import { formatNamedBy, namesUnwrittenFormat, type WrittenFormat } from '../trace/writers/index.js';

type Paths = readonly (string | undefined)[];

/** Refuses a `--json` that cannot be written, or would replace one of `others`. It changes no file. */
export async function checkJsonPath(path: string | undefined, others: Paths): Promise<void> {
  if (path === undefined || path === '-') return;
  if (/\.ya?ml$/i.test(path)) {
    throw new InputError(`--json: found ${path}, expected a file for JSON, or - for standard output`);
  }
  await checkOptionPath('--json', 'JSON', path, others);
}

/** As `checkJsonPath`, for `--html`. */
export async function checkHtmlPath(path: string | undefined, others: Paths): Promise<void> {
  if (path === undefined) return;
  if (path === '' || path === '-')
    throw new InputError(`--html: found "${path}", expected the name of a file`);
  if (/\.(ya?ml|json)$/i.test(path)) throw new InputError(`--html: found ${path}, expected a file for HTML`);
  await checkOptionPath('--html', 'HTML', path, others);
}

/** Refuses to write a trace onto its input or, unless its format is named, under the name of one that is only read. */
export async function checkTracePath(path: string, input: string, format?: WrittenFormat): Promise<void> {
  if (path === '-') return;
  await checkDistinct('the output', path, [input]);
  if (format === undefined && namesUnwrittenFormat(path)) {
    throw new InputError(
      `the output: found ${path}, the name of a format that is only read; expected .swt, .trace, .xdin or .champsim`,
    );
  }
}

/** Refuses an output that is one of `others`, or a file of a trace's folder among them. */
export async function checkDistinct(subject: string, path: string, others: Paths): Promise<void> {
  const files = await Promise.all(others.map((other) => (other === undefined ? [] : filesAt(other))));
  await checkDistinctFiles(subject, path, files.flat());
}

/** In `setway run --json tiled-16` the option takes for its value what was meant as an input. */
async function checkOptionPath(option: string, content: string, path: string, others: Paths): Promise<void> {
  await checkDistinct(option, path, others);
  if (formatNamedBy(path) !== undefined || namesUnwrittenFormat(path)) {
    throw new InputError(`${option}: found ${path}, the name of a trace; expected a file for ${content}`);
  }
  if (presetNames().includes(path.toLowerCase())) {
    throw new InputError(
      `${option}: found ${path}, the name of a preset; expected a file for ${content}, with the preset before ${option}`,
    );
  }
  await checkWritable(path);
}

async function filesAt(path: string): Promise<readonly string[]> {
  const status = await stat(path).catch(() => undefined);
  return status?.isDirectory() ? (await import('../trace/folder/listing.js')).filesBehind(path) : [path];
}
