import { bytes, choice, either, type Field, field, whole } from '../support/fields.js';
import { formatSize } from '../support/units.js';
import type { Settings } from './generator.js';
import { WORD_BYTES } from './threads/emitter.js';

// What the generators have in common: keys, and where their code and data lie.

const MAX_THREADS = 1024;
export const MAX_BYTES = 2 ** 40;
export const MAX_COUNT = 1e12;
export const MAX_INSTRUCTIONS = 1e9;

/** `threads: all`, where there is no machine. */
const THREADS_WITHOUT_MACHINE = 4;

const FIRST_PC = 0x40_1000;
const PC_STEP = 0x40;

/** Arrays start at multiples of this, and none at 0. */
export const REGION_BYTES = 0x1000_0000;

/** Data is laid out for lines of this size and not the machine's, so that a sweep of lines compares one program. */
export const USUAL_LINE = 64;

/** The address of a generator's instruction of this number. */
export function pcOf(instruction: number): number {
  return FIRST_PC + PC_STEP * instruction;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export type Threads = number | 'all';

/** A generator's options as they may be written. */
export type Parsed<Options> = {
  readonly [Key in keyof Options]: Key extends 'threads' ? Threads : Options[Key];
};

export function threadsKey(fallback: Threads): Field<Threads> {
  const kind = either(whole(1, MAX_THREADS), choice(['all']));
  return field(kind, 'How many threads; all is one for each core').default(fallback);
}

export function withThreads<Options extends { readonly threads: Threads }>(
  parsed: Options,
  { cores = THREADS_WITHOUT_MACHINE }: Settings,
): Options & { readonly threads: number } {
  return { ...parsed, threads: parsed.threads === 'all' ? cores : parsed.threads };
}

export function countKey(description: string, fallback: number): Field<number> {
  return field(whole(1, MAX_COUNT), description).default(fallback);
}

export function instructionsKey(description: string, fallback: number): Field<number> {
  return field(whole(0, MAX_INSTRUCTIONS), description).default(fallback);
}

export function sizeKey(description: string, fallback: number): Field<number> {
  return field(bytes(1, MAX_BYTES), description).default(fallback);
}

export const computeKey = instructionsKey('Instructions that touch no memory, after each access', 0);

export const elementKey = field(bytes(1, 2 ** 30), 'Bytes from one element to the next').default(USUAL_LINE);

/** An array must hold a whole number of elements: no size is ever rounded. */
export function checkWholeElements(
  { size, element }: { size?: number; element?: number },
  settings: Settings,
): void {
  if (size === undefined || element === undefined || size % element === 0) return;
  const what = settings.has(['element']) ? 'the element' : 'the default element';
  throw settings.refuse(
    ['size'],
    `found ${formatSize(size)}, expected a multiple of ${formatSize(element)} (${what})`,
  );
}

/** The widest access, up to a word, that is aligned at every multiple of these steps: it never spans lines. */
export function accessBytes(...steps: readonly number[]): number {
  const bits = steps.reduce((all, step) => all | step, WORD_BYTES);
  return bits & -bits;
}
