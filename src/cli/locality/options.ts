import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Page } from '../../report/html/page.js';
import { writeFileAtomically } from '../../support/atomic-file.js';
import { countFrom, formatOption, htmlOption, seedOption, size } from '../options.js';
import { emit, jsonOption } from '../output.js';
import { checkHtmlPath, checkJsonPath } from '../output-paths.js';

/** What `addCommonOptions` adds. */
export interface CommonFlags {
  readonly format?: string;
  readonly seed?: number;
  readonly json?: string;
  readonly html?: string;
}

export function addCommonOptions(command: Command): Command {
  return command
    .addOption(formatOption())
    .addOption(seedOption())
    .addOption(jsonOption())
    .addOption(htmlOption());
}

export function lineOption(): Option {
  return new Option('--line <bytes>', "the line size (default: 64, or an experiment's own)").argParser(size);
}

export function sizeOption(): Option {
  return new Option('--size <bytes>', 'the capacity, such as 32KiB').argParser(size).makeOptionMandatory();
}

/** `full` is the same as leaving it out: `waysOf` makes it so. */
export function waysOption(description: string): Option {
  return new Option('--ways <count>', description).argParser((text) =>
    text.toLowerCase() === 'full' ? 'full' : countFrom(1, 2 ** 26)(text),
  );
}

export function waysOf(flag: number | 'full' | undefined): number | undefined {
  return flag === 'full' ? undefined : flag;
}

/** Reads `0.05` or `5%`, from 0 to 1. An end that is `without` is refused. */
export function share(...without: (0 | 1)[]): (text: string) => number {
  const ends = `${without.includes(0) ? 'above' : 'from'} 0 ${without.includes(1) ? 'and below' : 'up to'} 1`;
  return (text) => {
    const [, digits, percent] = /^(\d*\.?\d+(?:e-\d+)?)\s*(%?)$/i.exec(text.trim()) ?? [];
    const value = Number((Number(digits) / (percent ? 100 : 1)).toPrecision(15));
    if (value <= 1 && !without.some((end) => end === value)) return value;
    throw new InvalidArgumentError(`Expected a share ${ends}, such as 0.05 or 5%.`);
  };
}

/** Refuses a `--json` or an `--html` that cannot be written, or would replace one of `others`. */
export async function checkOutputs(
  { json, html }: CommonFlags,
  others: readonly (string | undefined)[],
): Promise<void> {
  await checkJsonPath(json, others);
  await checkHtmlPath(html, [json === '-' ? undefined : json, ...others]);
}

export async function deliver(
  { json, html }: CommonFlags,
  result: { readonly warnings: readonly string[] },
  table: () => string,
  page: () => Page,
): Promise<void> {
  await emit(json, result, table);
  for (const warning of result.warnings) console.error(`warning: ${warning}`);
  if (html === undefined) return;
  const { renderPage } = await import('../../report/html/document.js');
  await writeFileAtomically(html, await renderPage(page()));
}
