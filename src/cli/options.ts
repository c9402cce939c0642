import { InvalidArgumentError, Option } from 'commander';
import { expandList } from '../support/range.js';
import { parseCount, parseSize } from '../support/units.js';
import { TRACE_FORMATS } from '../trace/formats/index.js';

export const INPUT_HELP =
  'a trace (- is standard input), a kernel (my.c, gemm:N=512), a generator (zipf:size=1MiB), or an experiment';

/** An option that may be given many times; its value is the list of them all. */
export function repeatableOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier: string[] = []) => [...earlier, value]);
}

export function setOption(): Option {
  return repeatableOption('--set <key=value>', 'change a key of the experiment, as in machine.cores=4');
}

export function formatOption(): Option {
  const names = TRACE_FORMATS.map(({ name }) => name);
  return new Option('--format <name>', "the input's format, where it cannot be detected").choices(names);
}

export function htmlOption(): Option {
  return new Option('--html <file>', 'also write a report with charts');
}

export function seedOption(): Option {
  return new Option('--seed <number>', 'seeds every random choice (default: 1)').argParser(
    countFrom(0, 2 ** 32 - 1),
  );
}

/** Reads an option's value such as `10k` or `1e9`. */
export function countFrom(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return (text) => within(parseCount(text), min, max, `a whole number ${range}, such as 64 or 10k`);
}

/** Reads an option's value such as `32KiB`. */
export function size(text: string): number {
  return within(parseSize(text), 1, Number.MAX_SAFE_INTEGER, 'a number of bytes, such as 64 or 32KiB');
}

/** Reads a list with commas. The option may also be given many times. */
export function listOf<Item>(item: (text: string) => Item): (text: string, earlier?: Item[]) => Item[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map((each) => item(each.trim()))];
}

/** The items of a list with commas, in which a range such as `4KiB..64KiB` stands for its values. */
export function itemsWithRanges(text: string): string[] {
  return expandList(text, (expected) => new InvalidArgumentError(`Expected ${expected}.`));
}

/** Reads sizes such as `1KiB,4KiB..64KiB`. The option may also be given many times. */
export function sizeList(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...itemsWithRanges(text).map(size)];
}

function within(value: number | undefined, min: number, max: number, expected: string): number {
  if (value === undefined || value < min || value > max)
    throw new InvalidArgumentError(`Expected ${expected}.`);
  return value;
}
