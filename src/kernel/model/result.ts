import { InputError } from '../../support/errors.js';
import { formatNumber, formatSize } from '../../support/units.js';
import type { ArrayShape, Program } from '../program.js';
import { lineCountOf } from './plan.js';
import type { Tally } from './tally.js';

interface MissRow {
  /** Bytes. */
  readonly size: number;
  /** The misses that are not compulsory. */
  readonly capacity: number;
  readonly misses: number;
  /** 0 where there is no access. */
  readonly missRate: number;
}

export interface MissCounts {
  readonly accesses: number;
  /** First touches of a line, which miss in a cache of any size. */
  readonly compulsory: number;
  /** One for each cache size, in the order asked for. */
  readonly rows: readonly MissRow[];
  /** How many of the accesses were put through the caches one by one. The counts are exact whatever this is. */
  readonly enumerated: number;
}

interface ReferenceMisses extends MissCounts {
  /** Such as `A[i][k]`. */
  readonly text: string;
  readonly array: string;
  readonly access: 'read' | 'write';
  /** Its place in the source, counted from 1. */
  readonly sourceLine: number;
  readonly column: number;
}

/** The misses of a kernel in fully associative LRU caches. */
export interface KernelMisses extends MissCounts {
  readonly version: 1;
  readonly input: string;
  readonly line: number;
  readonly arrays: readonly ArrayShape[];
  /** In textual order of statements, and access order within each. */
  readonly references: readonly ReferenceMisses[];
}

const MAX_LINES = 2 ** 28;
const MAX_CACHE_LINES = 2 ** 24;
const MAX_SIZES = 64;

/** The distinct sizes in lines, rising. Refuses what the model cannot hold. */
export function cacheLinesOf(program: Program, sizes: readonly number[]): Int32Array {
  const { file, lineBytes } = program;
  if (sizes.length === 0 || sizes.length > MAX_SIZES) {
    throw new InputError(`found ${sizes.length} cache sizes, expected 1 to ${MAX_SIZES}`);
  }
  for (const size of sizes) {
    const lines = size / lineBytes;
    if (!Number.isInteger(lines) || lines < 1 || lines > MAX_CACHE_LINES) {
      throw new InputError(
        `found a cache size of ${formatNumber(size)} bytes, expected a whole number of ${lineBytes}-byte lines, ` +
          `up to ${formatSize(MAX_CACHE_LINES * lineBytes)}`,
      );
    }
  }
  if (lineCountOf(program) > MAX_LINES) {
    throw new InputError(
      `${file}: the arrays take ${formatNumber(lineCountOf(program))} lines, expected at most ` +
        `${formatNumber(MAX_LINES)} (${formatSize(MAX_LINES * lineBytes)})`,
    );
  }
  return Int32Array.from(new Set(sizes), (size) => size / lineBytes).sort();
}

/** A size that is not among `cacheLines` must hold every line that the kernel touches. */
export function resultOf(
  program: Program,
  sizes: readonly number[],
  cacheLines: Int32Array,
  tally: Tally,
  compulsory: Float64Array,
): KernelMisses {
  const { file, lineBytes } = program;
  const references = program.references.map(
    ({ id, text, array, isWrite, line, column }): ReferenceMisses => ({
      text,
      array: program.arrays[array].name,
      access: isWrite ? 'write' : 'read',
      sourceLine: line,
      column,
      accesses: tally.accesses(id),
      compulsory: compulsory[id],
      rows: sizes.map((size) => {
        const cache = cacheLines.indexOf(size / lineBytes);
        return rowOf(
          size,
          cache < 0 ? compulsory[id] : tally.misses(id, cache),
          compulsory[id],
          tally.accesses(id),
        );
      }),
      enumerated: tally.enumerated[id],
    }),
  );
  const total = (part: (reference: MissCounts) => number): number =>
    references.reduce((sum, reference) => sum + part(reference), 0);
  const accesses = total((reference) => reference.accesses);
  if (!Number.isSafeInteger(accesses)) {
    throw new InputError(`${file}: the kernel makes 2^53 accesses or more, which cannot be counted exactly`);
  }
  const firstTouches = total((reference) => reference.compulsory);
  return {
    version: 1,
    input: file,
    line: lineBytes,
    accesses,
    compulsory: firstTouches,
    rows: sizes.map((size, row) =>
      rowOf(
        size,
        total((reference) => reference.rows[row].misses),
        firstTouches,
        accesses,
      ),
    ),
    enumerated: total((reference) => reference.enumerated),
    arrays: program.arrays.map(({ name, elementBytes, dimensions }) => ({ name, elementBytes, dimensions })),
    references,
  };
}

function rowOf(size: number, misses: number, compulsory: number, accesses: number): MissRow {
  return { size, capacity: misses - compulsory, misses, missRate: accesses === 0 ? 0 : misses / accesses };
}
