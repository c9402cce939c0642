import { Option } from 'commander';
import { writeFileAtomically } from '../support/atomic-file.js';

/** The `--json` option of every command that computes; its value goes to `emit`. */
export function jsonOption(): Option {
  return new Option(
    '--json [file]',
    'write JSON in place of the table; - or no file is standard output',
  ).preset('-');
}

/** Prints the table, or with a path writes `data` as JSON in its place. `-` is standard output. */
export async function emit(jsonPath: string | undefined, data: unknown, table: () => string): Promise<void> {
  const text = `${jsonPath === undefined ? table().trimEnd() : JSON.stringify(data, null, 2)}\n`;
  if (jsonPath === undefined || jsonPath === '-') process.stdout.write(text);
  else await writeFileAtomically(jsonPath, text);
}
