import { presetNames } from '../experiment/presets.js';
import { InputError } from '../support/errors.js';
import { checkWritable } from '../support/writable.js';
import { checkDistinct } from '../trace/distinct-files.js';
import { formatNamedBy, namesUnwrittenFormat } from '../trace/writers/index.js';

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
