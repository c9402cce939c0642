import { pcOf, REGION_BYTES, roundUp, USUAL_LINE } from '../keys.js';
import type { Pattern, PatternProgram, Simple } from './pattern.js';

/** Where a simple pattern's code and data lie. */
export interface Place {
  /** Its key within the program, such as `parts.1`. */
  readonly key: string;
  readonly pc: number;
  readonly start: number;
  readonly size: number;
  /** From one thread's array to the next's; 0 if they share one. */
  readonly spacing: number;
  readonly end: number;
}

/** Gives each simple pattern of a program an instruction and, unless it has a `start`, addresses of its own. */
export function layOut(program: PatternProgram): Map<Simple, Place> {
  const simple = simplePatternsOf(program, []);
  const placeAt = ([pattern, key]: (typeof simple)[number], index: number, start: number): Place => {
    const size = sizeOf(pattern, program.accesses);
    const spacing = pattern.shared ? 0 : roundUp(size, USUAL_LINE);
    return {
      key,
      pc: pcOf(index),
      start,
      size,
      spacing,
      end: start + spacing * (program.threads - 1) + size,
    };
  };
  const given = simple.map((each, index) =>
    each[0].start === undefined ? undefined : placeAt(each, index, each[0].start),
  );
  let free = Math.max(REGION_BYTES, ...given.map((place) => place?.end ?? 0));
  return new Map(
    simple.map((each, index) => {
      const place = given[index] ?? placeAt(each, index, roundUp(free, REGION_BYTES));
      free = Math.max(free, place.end);
      return [each[0], place];
    }),
  );
}

function simplePatternsOf(pattern: Pattern, key: readonly (string | number)[]): [Simple, string][] {
  if (!('parts' in pattern)) return [[pattern, key.join('.')]];
  return pattern.parts.flatMap((part, index) => simplePatternsOf(part, [...key, 'parts', index]));
}

/** A pattern without a size has room for all the accesses of the program, so it never comes round. */
function sizeOf(pattern: Simple, accesses: number): number {
  if (pattern.generator === 'stream') return accesses * pattern.element;
  return pattern.generator === 'stride'
    ? (pattern.size ?? accesses * Math.abs(pattern.stride))
    : pattern.size;
}
